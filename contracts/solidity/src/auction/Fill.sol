// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

/// @notice What a step has traded: `paid << 32 | watt-hours`, with `paid` signed and negative if earned.
type Fill is int256;

using Fills for Fill global;

/// @dev A step trades under 2^32 watt-hours, so the two fields never carry into each other.
library Fills {
    uint256 private constant PAID = 32;

    function energy(Fill fill) internal pure returns (uint256) {
        return uint32(uint256(Fill.unwrap(fill)));
    }

    function paid(Fill fill) internal pure returns (int256) {
        return Fill.unwrap(fill) >> PAID;
    }

    function plus(Fill fill, uint256 energy_, int256 paid_) internal pure returns (Fill) {
        unchecked {
            return Fill.wrap(Fill.unwrap(fill) + (paid_ << PAID) + int256(energy_));
        }
    }

    /// @notice What was added to an earlier state of the same fill.
    function since(Fill fill, Fill earlier) internal pure returns (Fill) {
        unchecked {
            return Fill.wrap(Fill.unwrap(fill) - Fill.unwrap(earlier));
        }
    }
}
