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

/// @notice What forwards and options deliver to a member in a slot, and what it delivers. An outage can stop one
/// without the other, so neither makes room for the other on the connection.
struct Contracted {
    uint32 bought;
    uint32 sold;
}

/// @notice What a member's order may commit in one slot. From the high end: its funds (128 bits, signed), what it has
/// bought (32) and sold (32) by forwards and options, and its `Standing` (64).
type Allowance is uint256;

using Allowances for Allowance global;

library Allowances {
    uint256 private constant SOLD = 64;
    uint256 private constant BOUGHT = 96;
    uint256 private constant FUNDS = 128;

    function pack(int256 funds_, uint256 bought_, uint256 sold_) internal pure returns (Allowance) {
        return Allowance.wrap(uint256(funds_) << FUNDS | bought_ << BOUGHT | sold_ << SOLD);
    }

    /// @notice For an account that cannot order. Its funds are -1.
    function none(Standing reason) internal pure returns (Allowance) {
        return Allowance.wrap(Allowance.unwrap(pack(-1, 0, 0)) | uint256(reason));
    }

    function standing(Allowance allowance) internal pure returns (Standing) {
        return Standing(uint8(Allowance.unwrap(allowance)));
    }

    function bought(Allowance allowance) internal pure returns (uint256) {
        return uint32(Allowance.unwrap(allowance) >> BOUGHT);
    }

    function sold(Allowance allowance) internal pure returns (uint256) {
        return uint32(Allowance.unwrap(allowance) >> SOLD);
    }

    function funds(Allowance allowance) internal pure returns (int256) {
        return int256(Allowance.unwrap(allowance)) >> FUNDS;
    }
}
