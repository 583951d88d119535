// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {Fill} from "./Fill.sol";
import {AuctionTerms, ZoneOutcome, ZoneTerms} from "./IAuction.sol";

/// @notice A clearing as it builds up, round after round.
/// @param links The zones, with what earlier rounds have left of their links.
/// @param fills One for each step of the book.
struct Outcome {
    ZoneTerms[] links;
    Fill[] fills;
    ZoneOutcome[] zones;
    int256 fees;
}

using Outcomes for Outcome global;

library Outcomes {
    function open(AuctionTerms calldata terms, uint256 steps) internal pure returns (Outcome memory outcome) {
        outcome.links = terms.zones;
        outcome.fills = new Fill[](steps);
        outcome.zones = new ZoneOutcome[](terms.zones.length);
    }

    /// @notice Adds a round's result in a zone where energy traded or passed.
    function record(Outcome memory outcome, uint256 zone, int256 lowest, int256 highest, uint256 bought, int256 flow)
        internal
        pure
    {
        ZoneOutcome memory result = outcome.zones[zone];
        if (!result.priced || lowest < result.lowest) result.lowest = lowest;
        if (!result.priced || highest > result.highest) result.highest = highest;
        result.priced = true;
        result.price = highest;
        result.bought += bought;
        result.flow += flow;
    }
}
