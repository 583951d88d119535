// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {BookEntry} from "../auction/BookEntry.sol";
import {Fill} from "../auction/Fill.sol";
import {Steps} from "../auction/Steps.sol";
import {TradeLine, TradeLines} from "../ledger/TradeLine.sol";

/// @notice Turns a checked book into the lines that are logged and posted.
library BookLines {
    /// @param fills For each round, the fills as they stood after it.
    function from(BookEntry[] memory book, Fill[][] memory fills) internal pure returns (TradeLine[] memory lines) {
        if (fills.length > 1) return _byRound(book, fills);
        lines = new TradeLine[](book.length);
        Fill[] memory only = fills[0];
        for (uint256 i; i < book.length; ++i) {
            lines[i] = TradeLines.pack(Steps.read(book, i), Steps.get(only, i));
        }
    }

    /// @notice The hash of `count` lines from `first`, or of all that are left, as `abi.encodePacked` would pack them.
    function hashOf(TradeLine[] memory lines, uint256 first, uint256 count) internal pure returns (bytes32 hash) {
        if (count > lines.length - first) count = lines.length - first;
        assembly ("memory-safe") {
            hash := keccak256(add(lines, mul(32, add(first, 1))), mul(32, count))
        }
    }

    /// @dev A step's own line has the first round in which it traded. Each later round adds a line behind the book.
    function _byRound(BookEntry[] memory book, Fill[][] memory fills) private pure returns (TradeLine[] memory lines) {
        lines = new TradeLine[](book.length * fills.length);
        uint256 count = book.length;
        for (uint256 i; i < book.length; ++i) {
            Fill before;
            for (uint256 round; round < fills.length; ++round) {
                Fill added = fills[round][i].since(before);
                if (before.energy() == 0) lines[i] = TradeLines.pack(book[i], added);
                else if (added.energy() > 0) lines[count++] = TradeLines.pack(book[i].withEnergy(0), added);
                before = fills[round][i];
            }
        }
        assembly ("memory-safe") {
            mstore(lines, count)
        }
    }
}
