// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

// How many members have their claims, or their shares, in one storage word.
uint256 constant PAGE_MEMBERS = 7;

/// @notice The claims of seven members, 32 bits each from the low end, below the number of their slot. A claim is
/// stored with an offset, so that one of no energy differs from a reading that has not settled.
type ClaimPage is uint256;

using ClaimPages for ClaimPage global;

library ClaimPages {
    uint256 private constant BITS = 32;
    uint256 private constant SLOT = 224;
    int256 private constant OFFSET = 1 << 31;

    /// @notice The page if it belongs to this slot. One that an earlier slot left behind is empty.
    function ofSlot(ClaimPage page, uint32 slot) internal pure returns (ClaimPage) {
        return ClaimPage.unwrap(page) >> SLOT == slot ? page : ClaimPage.wrap(uint256(slot) << SLOT);
    }

    /// @dev A member settles once in a slot, so its place is still empty.
    function with(ClaimPage page, uint256 participant, int32 energy) internal pure returns (ClaimPage) {
        unchecked {
            return ClaimPage.wrap(ClaimPage.unwrap(page) | uint256(energy + OFFSET) << _offsetOf(participant));
        }
    }

    function claimOf(ClaimPage page, uint256 participant) internal pure returns (bool isSettled, int256 energy) {
        uint256 stored = uint32(ClaimPage.unwrap(page) >> _offsetOf(participant));
        unchecked {
            return stored == 0 ? (false, int256(0)) : (true, int256(stored) - OFFSET);
        }
    }

    function _offsetOf(uint256 participant) private pure returns (uint256) {
        unchecked {
            return participant % PAGE_MEMBERS * BITS;
        }
    }
}
