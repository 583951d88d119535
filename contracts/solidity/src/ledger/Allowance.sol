// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

/// @notice Whether an account can order in a slot at all.
enum Standing {
    UpToDate,
    /// A reading from before the last slot was not settled by the gate.
    ReadingsMissing,
    /// The account has had no deposit, was opened for a later slot, or has left.
    NotOpen
}

/// @notice What a member's order may commit in one slot. From the high end: its funds (128 bits, signed), the net
/// energy that its forwards and options bring (64, signed), and its `Standing` (64).
type Allowance is uint256;

using Allowances for Allowance global;

library Allowances {
    uint256 private constant CONTRACTED = 64;
    uint256 private constant FUNDS = 128;

    function pack(int256 funds_, int256 contracted_) internal pure returns (Allowance) {
        return Allowance.wrap(uint256(funds_) << FUNDS | uint256(uint64(int64(contracted_))) << CONTRACTED);
    }

    /// @notice For an account that cannot order. Its funds are -1.
    function none(Standing reason) internal pure returns (Allowance) {
        return Allowance.wrap(Allowance.unwrap(pack(-1, 0)) | uint256(reason));
    }

    function standing(Allowance allowance) internal pure returns (Standing) {
        return Standing(uint8(Allowance.unwrap(allowance)));
    }

    function contracted(Allowance allowance) internal pure returns (int256) {
        return int64(uint64(Allowance.unwrap(allowance) >> CONTRACTED));
    }

    function funds(Allowance allowance) internal pure returns (int256) {
        return int256(Allowance.unwrap(allowance)) >> FUNDS;
    }
}
