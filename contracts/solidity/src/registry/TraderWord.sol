// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {Member} from "./IRegistry.sol";

/// @notice All that an order needs of its owner, in one word. It is zero for an unknown participant.
type TraderWord is uint256;

using TraderWords for TraderWord global;

library TraderWords {
    // The owner's address fills the low 160 bits.
    uint256 private constant ZONE = 160;
    uint256 private constant TIER = 176;
    uint256 private constant CARRIER = 184;
    uint256 private constant CONNECTION_LIMIT = 192;
    uint256 private constant EMERGENCY_LIMIT = 224;

    function pack(Member calldata member, uint256 carrier_) internal pure returns (TraderWord) {
        return TraderWord.wrap(
            uint160(member.owner) | uint256(member.zone) << ZONE | uint256(member.tier) << TIER | carrier_ << CARRIER
                | uint256(member.connectionLimit) << CONNECTION_LIMIT | uint256(member.emergencyLimit)
                << EMERGENCY_LIMIT
        );
    }

    function owner(TraderWord word) internal pure returns (address) {
        return address(uint160(TraderWord.unwrap(word)));
    }

    function zone(TraderWord word) internal pure returns (uint16) {
        return uint16(TraderWord.unwrap(word) >> ZONE);
    }

    function tier(TraderWord word) internal pure returns (uint8) {
        return uint8(TraderWord.unwrap(word) >> TIER);
    }

    function carrier(TraderWord word) internal pure returns (uint8) {
        return uint8(TraderWord.unwrap(word) >> CARRIER);
    }

    function connectionLimit(TraderWord word) internal pure returns (uint32) {
        return uint32(TraderWord.unwrap(word) >> CONNECTION_LIMIT);
    }

    function emergencyLimit(TraderWord word) internal pure returns (uint32) {
        return uint32(TraderWord.unwrap(word) >> EMERGENCY_LIMIT);
    }
}
