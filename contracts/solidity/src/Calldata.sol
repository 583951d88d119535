// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

/// @notice Reads packed messages from the call data.
library Calldata {
    /// @notice The 32 bytes from an offset, as a big-endian number. The caller checks the bounds of the bytes it uses.
    function wordAt(bytes calldata data, uint256 offset) internal pure returns (uint256 word) {
        assembly ("memory-safe") {
            word := calldataload(add(data.offset, offset))
        }
    }
}
