// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

/// @notice All of a member's account that changes in every slot, in one storage word. It is zero until it is opened.
/// @dev It holds two spot positions, for an even and an odd slot. Two are enough, because an order is void unless the
/// reading of two slots before is settled.
type Account is uint256;

using AccountWords for Account global;

library AccountWords {
    uint256 internal constant OPEN = 1;
    /// The account has changes that the slot being cleared must not see.
    uint256 internal constant HAS_HIDDEN = 2;
    /// An unsettled slot has more than a spot position: forwards, calls for reserve, or prices that matter.
    uint256 internal constant HAS_DETAILS = 4;
    uint256 internal constant LEAVING = 8;

    /// In place of a deferred amount that does not fit, and is stored elsewhere.
    int256 internal constant TOO_LARGE = type(int64).min;

    uint256 private constant DEFERRED_SLOT = 6; // 2 bits: the slot's number modulo 4
    uint256 private constant NEXT_READING = 8; // 32 bits
    uint256 private constant POSITIONS = 40; // 2 x 32 bits
    uint256 private constant DEFERRED = 104; // 64 bits
    uint256 private constant BALANCE = 168; // 88 bits

    function opened(uint32 firstSlot) internal pure returns (Account) {
        return withDeferred(Account.wrap(uint256(firstSlot) << NEXT_READING | OPEN), firstSlot, 0);
    }

    /// @notice Whether it has any of these flags.
    function has(Account account, uint256 flags) internal pure returns (bool) {
        return Account.unwrap(account) & flags != 0;
    }

    function with(Account account, uint256 flags) internal pure returns (Account) {
        return Account.wrap(Account.unwrap(account) | flags);
    }

    function without(Account account, uint256 flags) internal pure returns (Account) {
        return Account.wrap(Account.unwrap(account) & ~flags);
    }

    function balance(Account account) internal pure returns (int256) {
        return int256(Account.unwrap(account)) >> BALANCE;
    }

    /// @dev The amount must fit in 88 bits.
    function withBalance(Account account, int256 amount) internal pure returns (Account) {
        return _set(account, BALANCE, type(uint88).max, uint256(amount));
    }

    function nextReading(Account account) internal pure returns (uint32) {
        return uint32(Account.unwrap(account) >> NEXT_READING);
    }

    /// @notice The spot position in the slot of the next reading, or in the one after it.
    function position(Account account, uint256 slot) internal pure returns (int256) {
        return int32(uint32(Account.unwrap(account) >> _positionOffset(slot)));
    }

    /// @dev The connection limit keeps a position within 32 bits.
    function withPosition(Account account, uint256 slot, int256 energy) internal pure returns (Account) {
        return _set(account, _positionOffset(slot), type(uint32).max, uint256(energy));
    }

    /// @notice Drops the position of the slot that has been settled, and moves on to the next reading.
    function afterReading(Account account, uint256 slot) internal pure returns (Account) {
        unchecked {
            return _set(withPosition(account, slot, 0), NEXT_READING, type(uint32).max, slot + 1);
        }
    }

    /// @notice The part of the balance that does not count for the orders of one slot, or `TOO_LARGE`.
    function deferred(Account account) internal pure returns (int256) {
        return int64(uint64(Account.unwrap(account) >> DEFERRED));
    }

    /// @notice Whether `deferred` concerns this slot. The slot must be within two of the next reading's.
    function defersFor(Account account, uint256 slot) internal pure returns (bool) {
        return (Account.unwrap(account) >> DEFERRED_SLOT) & 3 == slot & 3;
    }

    function withDeferred(Account account, uint256 slot, int256 amount) internal pure returns (Account) {
        return _set(_set(account, DEFERRED_SLOT, 3, slot), DEFERRED, type(uint64).max, uint256(amount));
    }

    function _positionOffset(uint256 slot) private pure returns (uint256) {
        return slot & 1 == 0 ? POSITIONS : POSITIONS + 32;
    }

    function _set(Account account, uint256 offset, uint256 mask, uint256 value) private pure returns (Account) {
        return Account.wrap(Account.unwrap(account) & ~(mask << offset) | (value & mask) << offset);
    }
}
