// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {Rate} from "./IRegistry.sol";

/// @notice A `Rate` as the value of a timeline.
library PackedRates {
    uint8 private constant EXPORT_PRICE = 64;
    uint8 private constant STANDING = 128;

    function pack(Rate calldata rate) internal pure returns (uint224) {
        return uint64(rate.importPrice) | uint224(uint64(rate.exportPrice)) << EXPORT_PRICE
            | uint224(rate.standingPerDay) << STANDING;
    }

    function unpack(uint224 value) internal pure returns (Rate memory) {
        return Rate(importPrice(value), int64(uint64(value >> EXPORT_PRICE)), uint64(value >> STANDING));
    }

    function importPrice(uint224 value) internal pure returns (int64) {
        return int64(uint64(value));
    }
}
