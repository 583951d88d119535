// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

/// @notice What a meter signed for one slot, as the 16 bytes that are sent. Energy taken from the network is positive.
type Reading is uint128;

using Readings for Reading global;

/// @notice Where a billed reading came from. A reading can be replaced by one from a source later in this list.
enum Source {
    None,
    /// The member's registered default, for a reading that was missing.
    Default,
    /// The meter's key signed it as an `Estimate`, because the meter did not cover the whole slot.
    Estimate,
    /// The operator took it from the grid operator's meter data.
    Operator,
    /// The meter's key signed it as a `Reading`. It is final.
    Meter
}

library Readings {
    uint8 private constant NET = 96;
    uint8 private constant OUTAGE = 64;
    uint8 private constant OUTAGE_SECONDS = 32;

    Reading internal constant ZERO = Reading.wrap(0);

    /// @notice All the energy that passed the meter.
    function net(Reading reading) internal pure returns (int32) {
        return int32(uint32(Reading.unwrap(reading) >> NET));
    }

    /// @notice The share of `net` that passed while the member was cut off, calls for reserve aside.
    function outage(Reading reading) internal pure returns (int32) {
        return int32(uint32(Reading.unwrap(reading) >> OUTAGE));
    }

    function outageSeconds(Reading reading) internal pure returns (uint32) {
        return uint32(Reading.unwrap(reading) >> OUTAGE_SECONDS);
    }

    /// @notice The share of `net` that answered calls for reserve.
    function reserve(Reading reading) internal pure returns (int32) {
        return int32(uint32(Reading.unwrap(reading)));
    }

    /// @notice Whether it claims an outage or an answer to a call for reserve.
    function hasShares(Reading reading) internal pure returns (bool) {
        return uint96(Reading.unwrap(reading)) != 0;
    }

    function withNet(Reading reading, int32 net_) internal pure returns (Reading) {
        return Reading.wrap(uint128(uint32(net_)) << NET | uint96(Reading.unwrap(reading)));
    }
}
