// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {Member} from "./IRegistry.sol";

/// @notice All that an order needs of its owner, in one word. From the low end: owner (160 bits), zone (16),
/// tier (8), carrier (8), connection limit (32), emergency limit (32).
library TraderWord {
    function pack(Member calldata member, uint256 carrier_) internal pure returns (uint256) {
        return uint160(member.owner) | uint256(member.zone) << 160 | uint256(member.tier) << 176 | carrier_ << 184
            | uint256(member.connectionLimit) << 192 | uint256(member.emergencyLimit) << 224;
    }

    function owner(uint256 word) internal pure returns (address) {
        return address(uint160(word));
    }

    function zone(uint256 word) internal pure returns (uint16) {
        return uint16(word >> 160);
    }

    function tier(uint256 word) internal pure returns (uint8) {
        return uint8(word >> 176);
    }

    function carrier(uint256 word) internal pure returns (uint8) {
        return uint8(word >> 184);
    }

    function connectionLimit(uint256 word) internal pure returns (uint32) {
        return uint32(word >> 192);
    }

    function emergencyLimit(uint256 word) internal pure returns (uint32) {
        return uint32(word >> 224);
    }
}
