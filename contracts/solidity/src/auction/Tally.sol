// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {AuctionTerms, ZoneOutcome, ZoneTerms} from "./IAuction.sol";

/// @notice A clearing as it builds up, round after round.
/// @param links The zones, with what earlier rounds have left of their links.
/// @param fills For each step, `paid << 32 | watt-hours`.
struct Tally {
    ZoneTerms[] links;
    int256[] fills;
    ZoneOutcome[] zones;
    int256 fees;
}

using Tallies for Tally global;

library Tallies {
    function open(AuctionTerms calldata terms, uint256 steps) internal pure returns (Tally memory tally) {
        tally.links = terms.zones;
        tally.fills = new int256[](steps);
        tally.zones = new ZoneOutcome[](terms.zones.length);
    }

    /// @notice What a step has traded so far. `step` must be in the book.
    function filled(Tally memory tally, uint256 step) internal pure returns (uint256 energy) {
        assembly ("memory-safe") {
            energy := and(mload(add(mload(add(tally, 0x20)), shl(5, add(step, 1)))), 0xffffffff)
        }
    }

    /// @notice Adds to a step's trade. `step` must be in the book, and have that much energy left.
    /// @param pays What it pays for each kWh: for a seller, minus the price.
    function fill(Tally memory tally, uint256 step, uint256 energy, int256 pays) internal pure {
        assembly ("memory-safe") {
            let word := add(mload(add(tally, 0x20)), shl(5, add(step, 1)))
            mstore(word, add(mload(word), add(shl(32, mul(energy, pays)), energy)))
        }
    }

    /// @notice Adds a round's outcome in a zone where energy traded or passed.
    function record(Tally memory tally, uint256 zone, int256 lowest, int256 highest, uint256 bought, int256 flow)
        internal
        pure
    {
        ZoneOutcome memory outcome = tally.zones[zone];
        if (!outcome.priced || lowest < outcome.lowest) outcome.lowest = lowest;
        if (!outcome.priced || highest > outcome.highest) outcome.highest = highest;
        outcome.priced = true;
        outcome.price = highest;
        outcome.bought += bought;
        outcome.flow += flow;
    }
}
