// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

/// @notice One step of the book with what it won, in a word. From the low end: price (64 bits, signed), energy (32),
/// kind (8), owner (32), filled (32), paid (88, signed; negative if earned).
library TradeLine {
    /// @notice Turns words of `BookEntry` into lines, in place.
    /// @param fills For each entry `paid << 32 | filled`, as the auction gives it.
    function packAll(uint256[] memory book, uint256[] memory fills) internal pure {
        assembly ("memory-safe") {
            for { let place := shl(5, mload(book)) } place { place := sub(place, 32) } {
                let entry := mload(add(book, place))
                entry := or(shl(104, shr(128, entry)), shr(152, shl(152, entry)))
                mstore(add(book, place), or(shl(136, mload(add(fills, place))), entry))
            }
        }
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
