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

    /// @notice Calls a view of one of the market's own contracts whose last argument is the list.
    /// @param encoded The call with `none()` for the list.
    function query(uint256[] memory list, address target, bytes memory encoded)
        internal
        view
        returns (bytes memory answer)
    {
        (uint256 start, uint256 size) = _encode(list, encoded);
        assembly ("memory-safe") {
            let done := staticcall(gas(), target, start, size, 0, 0)
            answer := start
            mstore(answer, returndatasize())
            start := add(start, 32)
            returndatacopy(start, 0, returndatasize())
            if iszero(done) { revert(start, returndatasize()) }
            mstore(0x40, add(start, returndatasize()))
        }
    }

    /// @notice The list that is the first result of a `query`, not a copy.
    function firstIn(bytes memory answer) internal pure returns (uint256[] memory list) {
        assembly ("memory-safe") {
            list := add(add(answer, 32), mload(add(answer, 32)))
        }
    }

    /// @notice `query` for a view that returns a list.
    function ask(uint256[] memory list, address target, bytes memory encoded) internal view returns (uint256[] memory) {
        return firstIn(query(list, target, encoded));
    }

    /// @notice As `query`, for a function that changes state and returns nothing.
    function tell(uint256[] memory list, address target, bytes memory encoded) internal {
        (uint256 start, uint256 size) = _encode(list, encoded);
        assembly ("memory-safe") {
            if iszero(call(gas(), target, 0, start, size, 0, 0)) {
                returndatacopy(start, 0, returndatasize())
                revert(start, returndatasize())
            }
        }
    }

    /// @notice Emits an event with one indexed field, whose data end in the list.
    /// @param encoded Its data with `none()` for the list.
    function log(uint256[] memory list, bytes32 selector, uint256 topic, bytes memory encoded) internal {
        (uint256 start, uint256 size) = _encode(list, encoded);
        assembly ("memory-safe") {
            log2(start, size, selector, topic)
        }
    }

    /// @notice The same for an event with two.
    function log(uint256[] memory list, bytes32 selector, uint256 first, uint256 second, bytes memory encoded)
        internal
    {
        (uint256 start, uint256 size) = _encode(list, encoded);
        assembly ("memory-safe") {
            log3(start, size, selector, first, second)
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
