// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {BookEntry, EMERGENCY_BUY} from "./BookEntry.sol";

/// @notice One run of the auction, with the fills that the clearer claims for it.
/// @param tier The tier whose emergency bids it serves, or 0 for the ordinary round.
/// @param claims Where its fills start in the call data: four big-endian bytes for each step of the book.
/// @param admitted One bit for each value of `tier * 4 + kind` that takes part.
struct Round {
    uint256 tier;
    uint256 claims;
    uint256 admitted;
}

using Rounds for Round global;

library Rounds {
    uint256 internal constant LOWEST_TIER = 3;
    uint256 internal constant CLAIM_BYTES = 4;

    uint256 private constant BUYS_AND_SELLS = 0x3333;
    uint256 private constant SELLS_AND_RESERVES = 0xaaaa;

    function open(uint256 tier, bytes calldata claims) internal pure returns (Round memory round) {
        uint256 offset;
        assembly ("memory-safe") {
            offset := claims.offset
        }
        uint256 admitted = tier == 0 ? BUYS_AND_SELLS : SELLS_AND_RESERVES | 1 << (tier * 4 + EMERGENCY_BUY);
        return Round(tier, offset, admitted);
    }

    /// @notice One bit for each tier that has an emergency bid in the book.
    function tiersOf(uint256[] calldata book) internal pure returns (uint256 tiers) {
        assembly ("memory-safe") {
            let end := add(book.offset, shl(5, book.length))
            for { let place := book.offset } lt(place, end) { place := add(place, 0x20) } {
                // From the high end, byte 18 of an entry is its tier and byte 19 its kind.
                if eq(byte(19, calldataload(place)), EMERGENCY_BUY) {
                    tiers := or(tiers, shl(byte(18, calldataload(place)), 1))
                }
            }
        }
    }

    function offsetOf(uint256[] calldata book) internal pure returns (uint256 offset) {
        assembly ("memory-safe") {
            offset := book.offset
        }
    }

    function admits(Round memory round, uint256 entry) internal pure returns (bool) {
        return (round.admitted >> (BookEntry.tier(entry) * 4 + BookEntry.kind(entry))) & 1 != 0;
    }

    /// @notice The watt-hours claimed for a step, which must be in the book.
    function claim(Round memory round, uint256 step) internal pure returns (uint256 energy) {
        assembly ("memory-safe") {
            energy := shr(224, calldataload(add(mload(add(round, 0x20)), shl(2, step))))
        }
    }
}
