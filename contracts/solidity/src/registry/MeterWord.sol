// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {Member} from "./IRegistry.sol";

/// @notice All that a reading needs, in one word. From the low end: meter (160 bits), zone (16), tariff (16),
/// default reading (32), and two flags that say when more must be read.
library MeterWord {
    uint256 internal constant STANDS_BY = 1 << 224;
    uint256 internal constant REPLACED = 1 << 225;

    function pack(Member calldata member) internal pure returns (uint256) {
        return uint160(member.meter) | uint256(member.zone) << 160 | uint256(member.tariff) << 176
            | uint256(member.defaultReading) << 192 | (member.standbyPerDay > 0 ? STANDS_BY : 0);
    }

    function meter(uint256 word) internal pure returns (address) {
        return address(uint160(word));
    }

    function zone(uint256 word) internal pure returns (uint16) {
        return uint16(word >> 160);
    }

    function tariff(uint256 word) internal pure returns (uint16) {
        return uint16(word >> 176);
    }

    /// @notice The zone and the tariff together, which fix all the prices of a reading.
    function place(uint256 word) internal pure returns (uint32) {
        return uint32(word >> 160);
    }

    function defaultReading(uint256 word) internal pure returns (uint32) {
        return uint32(word >> 192);
    }
}
