// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

/// @notice All of an account that changes in every slot, in one storage word. From the low end: flags (8 bits), next
/// reading (32), spot position in an even slot (32) and in an odd one (32), last settlement (64), balance (88).
/// @dev Two positions are enough, because an order is void unless the reading of two slots before is settled.
library AccountWord {
    uint256 internal constant OPEN = 1;
    uint256 internal constant HAS_HIDDEN = 2;
    uint256 internal constant HAS_CONTRACTS = 4;
    uint256 internal constant LEAVING = 8;

    uint256 private constant BELOW_BALANCE = (1 << 168) - 1;

    function opened(uint256 firstSlot) internal pure returns (uint256) {
        return firstSlot << 8 | OPEN;
    }

    function balance(uint256 word) internal pure returns (int256) {
        return int256(word) >> 168;
    }

    /// @dev The amount must fit in 88 bits.
    function withBalance(uint256 word, int256 amount) internal pure returns (uint256) {
        return uint256(amount) << 168 | (word & BELOW_BALANCE);
    }

    function nextReading(uint256 word) internal pure returns (uint256) {
        return uint32(word >> 8);
    }

    function lastSettlement(uint256 word) internal pure returns (int256) {
        return int64(uint64(word >> 104));
    }

    function position(uint256 word, uint256 slot) internal pure returns (int256) {
        return int32(uint32(word >> shiftOf(slot)));
    }

    /// @dev The connection limit keeps a position within 32 bits.
    function withPosition(uint256 word, uint256 slot, int256 energy) internal pure returns (uint256) {
        uint256 shift = shiftOf(slot);
        return (word & ~(uint256(type(uint32).max) << shift)) | uint256(uint32(int32(energy))) << shift;
    }

    /// @notice Moves on to the next reading. The balance is changed apart.
    /// @dev The amount must fit in 64 bits.
    function settled(uint256 word, uint256 slot, int256 amount) internal pure returns (uint256) {
        word &= ~(uint256(type(uint32).max) << shiftOf(slot) | uint256(type(uint64).max) << 104);
        unchecked {
            return (word | uint256(uint64(int64(amount))) << 104) + (1 << 8);
        }
    }

    /// @notice Where a slot's position lies.
    function shiftOf(uint256 slot) internal pure returns (uint256 shift) {
        assembly ("memory-safe") {
            shift := add(40, shl(5, and(slot, 1)))
        }
    }
}
