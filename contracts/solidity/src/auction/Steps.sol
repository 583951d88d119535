// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {BookEntry} from "./BookEntry.sol";
import {Fill} from "./Fill.sol";

/// @notice Reads and writes lists that have one word for each step of a book. The step must be in the book.
/// @dev A book is checked in one transaction. Solidity's test of every index would take a fifth of that gas, and so a
/// fifth off the largest book.
library Steps {
    function get(BookEntry[] calldata book, uint256 step) internal pure returns (BookEntry entry) {
        assembly ("memory-safe") {
            entry := calldataload(add(book.offset, mul(32, step)))
        }
    }

    function read(BookEntry[] memory book, uint256 step) internal pure returns (BookEntry entry) {
        assembly ("memory-safe") {
            entry := mload(add(add(book, 32), mul(32, step)))
        }
    }

    function get(Fill[] memory fills, uint256 step) internal pure returns (Fill fill) {
        assembly ("memory-safe") {
            fill := mload(add(add(fills, 32), mul(32, step)))
        }
    }

    function set(Fill[] memory fills, uint256 step, Fill fill) internal pure {
        assembly ("memory-safe") {
            mstore(add(add(fills, 32), mul(32, step)), fill)
        }
    }
}
