// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {BookEntry} from "../../../src/auction/BookEntry.sol";
import {AuctionTerms} from "../../../src/auction/IAuction.sol";

/// @notice Stands in for the auction during a dry run, and hands the clearer the book as the contracts screened it.
contract BookEcho {
    function check(AuctionTerms calldata terms, bytes calldata, BookEntry[] calldata book) external pure {
        _echo(abi.encode(terms, book));
    }

    function checkRounds(AuctionTerms calldata terms, bytes calldata, BookEntry[] calldata book) external pure {
        _echo(abi.encode(terms, book));
    }

    function _echo(bytes memory answer) private pure {
        assembly ("memory-safe") {
            revert(add(answer, 32), mload(answer))
        }
    }
}
