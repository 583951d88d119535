// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

/// @notice Lists of words, for the loops that run once for each participant and slot. Solidity checks every index and
/// encodes a list word by word; these do neither.
library Words {
    /// @dev `index` must be in the list.
    function get(uint256[] memory list, uint256 index) internal pure returns (uint256 word) {
        assembly ("memory-safe") {
            word := mload(add(add(list, 32), shl(5, index)))
        }
    }

    /// @dev `index` must be in the list.
    function set(uint256[] memory list, uint256 index, uint256 word) internal pure {
        assembly ("memory-safe") {
            mstore(add(add(list, 32), shl(5, index)), word)
        }
    }

    /// @notice The same list, not a copy.
    function unsigned(int256[] memory list) internal pure returns (uint256[] memory words) {
        assembly ("memory-safe") {
            words := list
        }
    }

    function shorten(uint256[] memory list, uint256 length) internal pure {
        assembly ("memory-safe") {
            mstore(list, length)
        }
    }

    /// @notice Calls a view of one of the market's own contracts that takes a list and returns one.
    /// @param encoded The call with `none()` for the list, which must be its only argument of no fixed size.
    function ask(uint256[] memory list, address target, bytes memory encoded)
        internal
        view
        returns (uint256[] memory answer)
    {
        (uint256 start, uint256 size) = _encode(list, encoded);
        assembly ("memory-safe") {
            let done := staticcall(gas(), target, start, size, 0, 0)
            returndatacopy(start, 0, returndatasize())
            if iszero(done) { revert(start, returndatasize()) }
            answer := add(start, 32)
            mstore(0x40, add(start, returndatasize()))
        }
    }

    /// @notice As `ask`, for a function that changes state and returns nothing.
    function tell(uint256[] memory list, address target, bytes memory encoded) internal {
        (uint256 start, uint256 size) = _encode(list, encoded);
        assembly ("memory-safe") {
            if iszero(call(gas(), target, 0, start, size, 0, 0)) {
                returndatacopy(start, 0, returndatasize())
                revert(start, returndatasize())
            }
        }
    }

    /// @notice Ends the external call, with the list as its only result.
    function reply(uint256[] memory list) internal pure {
        assembly ("memory-safe") {
            let start := mload(0x40)
            let size := shl(5, add(mload(list), 1))
            mstore(start, 32)
            mcopy(add(start, 32), list, size)
            return(start, add(size, 32))
        }
    }

    function none() internal pure returns (uint256[] memory list) {
        return list;
    }

    /// @dev Writes the call to free memory, with the list in place of its last word: the empty list's length.
    function _encode(uint256[] memory list, bytes memory encoded) private pure returns (uint256 start, uint256 size) {
        assembly ("memory-safe") {
            start := mload(0x40)
            let head := sub(mload(encoded), 32)
            let tail := shl(5, add(mload(list), 1))
            mcopy(start, add(encoded, 32), head)
            mcopy(add(start, head), list, tail)
            size := add(head, tail)
        }
    }
}
