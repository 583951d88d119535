// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {Member} from "./IRegistry.sol";

/// @notice All that settlement needs of a member, in one word. It is zero for an unknown participant.
type MeterWord is uint256;

using MeterWords for MeterWord global;

library MeterWords {
    // The meter's address fills the low 160 bits.
    uint256 private constant ZONE = 160;
    uint256 private constant TARIFF = 176;
    uint256 private constant DEFAULT_READING = 192;
    uint256 private constant STANDS_BY = 1 << 224;
    uint256 private constant WAS_REPLACED = 1 << 225;
    uint256 private constant COUNTS_HEAT = 1 << 226;

    function pack(Member calldata member, uint8 carrier) internal pure returns (MeterWord) {
        return MeterWord.wrap(
            uint160(member.meter) | uint256(member.zone) << ZONE | uint256(member.tariff) << TARIFF
                | uint256(member.defaultReading) << DEFAULT_READING | (member.standbyPerDay > 0 ? STANDS_BY : 0)
                | (carrier != 0 ? COUNTS_HEAT : 0)
        );
    }

    function meter(MeterWord word) internal pure returns (address) {
        return address(uint160(MeterWord.unwrap(word)));
    }

    function zone(MeterWord word) internal pure returns (uint16) {
        return uint16(MeterWord.unwrap(word) >> ZONE);
    }

    function tariff(MeterWord word) internal pure returns (uint16) {
        return uint16(MeterWord.unwrap(word) >> TARIFF);
    }

    function defaultReading(MeterWord word) internal pure returns (uint32) {
        return uint32(MeterWord.unwrap(word) >> DEFAULT_READING);
    }

    /// @notice Whether the operator pays the member for keeping a reserve.
    function standsBy(MeterWord word) internal pure returns (bool) {
        return MeterWord.unwrap(word) & STANDS_BY != 0;
    }

    function countsHeat(MeterWord word) internal pure returns (bool) {
        return MeterWord.unwrap(word) & COUNTS_HEAT != 0;
    }

    /// @notice Whether the meter's key depends on the slot.
    function wasReplaced(MeterWord word) internal pure returns (bool) {
        return MeterWord.unwrap(word) & WAS_REPLACED != 0;
    }

    function replacedBy(MeterWord word, address meter_) internal pure returns (MeterWord) {
        return MeterWord.wrap(MeterWord.unwrap(word) >> ZONE << ZONE | WAS_REPLACED | uint160(meter_));
    }
}
