// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

/// @notice One step of the book with what it won, in a word. From the low end: price (64 bits, signed), energy (32),
/// kind (8), owner (32), filled (32), paid (88, signed; negative if earned).
library TradeLine {
    /// @param entry A word of `BookEntry`.
    /// @param fill `paid << 32 | filled`, as the auction gives it.
    function pack(uint256 entry, int256 fill) internal pure returns (uint256) {
        return uint256(fill) << 136 | entry >> 128 << 104 | uint104(entry);
    }

    function owner(uint256 line) internal pure returns (uint256) {
        return uint32(line >> 104);
    }

    /// @notice The energy won: positive if bought.
    function taken(uint256 line) internal pure returns (int256) {
        int256 filled = int256(uint256(uint32(line >> 136)));
        unchecked {
            return (line >> 96) & 1 == 0 ? filled : -filled;
        }
    }

    function paid(uint256 line) internal pure returns (int256) {
        return int256(line) >> 168;
    }
}
