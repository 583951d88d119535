// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

/// @notice What sharing saves one member: the amount (224 bits) above the member (32).
type Saving is uint256;

using Savings for Saving global;

/// @notice What a supplier gains, or loses if negative, because shared energy was not its own.
struct SupplierChange {
    address supplier;
    int256 amount;
}

library Savings {
    uint256 private constant AMOUNT = 32;

    function pack(uint32 participant_, uint256 amount_) internal pure returns (Saving) {
        return Saving.wrap(amount_ << AMOUNT | participant_);
    }

    function participant(Saving saving) internal pure returns (uint32) {
        return uint32(Saving.unwrap(saving));
    }

    /// @notice It is never negative, so sharing cannot take from a member.
    function amount(Saving saving) internal pure returns (int256) {
        return int256(Saving.unwrap(saving) >> AMOUNT);
    }
}
