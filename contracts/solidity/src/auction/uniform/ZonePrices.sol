// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {ZoneTerms} from "../IAuction.sol";
import {LinkOverloaded, TieBrokenWrongly, Unbalanced, WelfareNotBest} from "../Refusals.sol";
import {Outcome} from "../Outcome.sol";
import {Side} from "./Side.sol";

/// @notice Proves a round's fills the best by finding prices that support them, and sets each zone's price.
/// @dev Why that is enough. On the hill, 10 kWh are offered at 0.05 and 2 bid at 0.30. In town, 10 are offered at 0.20
/// and 6 bid at 0.30. The link carries 3 kWh for a fee of 0.02. The clearer claims that both bids are filled, 5 kWh by
/// the hill and 3 by the town. A partly filled offer pins its zone's price, so the hill is at 0.05, the town at 0.20.
/// The link is full, which asks only that 0.20 >= 0.05 + 0.02.
///
/// At those prices the bids gain 2 * 0.25 + 6 * 0.10, the offers nothing, and the link 3 * 0.13: 1.49 in all, and each
/// gains the most that it could. Payments cancel, so the welfare of any balanced fills is the sum of these same gains.
/// None can beat 1.49. Had the hill sold 4.999 and the town 3.001, the link would have room, which asks that
/// 0.20 <= 0.05 + 0.02: no prices exist, and the claim is refused.
///
/// Ties are settled by the same proof, on prices with terms added below their last digit. Any change of fills is a sum
/// of moves between two steps. Such a move changes the volume, or else the flows, or else swaps two zones of different
/// rank, or else stays within one price of one zone. So with these terms only one solution is best, up to the shares of
/// a tie, which `UniformCheck` fixes. The terms sum to under half a digit, so rounding gives the true prices back.
library ZonePrices {
    struct Range {
        int256 lowest;
        int256 highest;
        int256 flow;
        bool passes;
    }

    int256 private constant MAX_ZONES = 1024;
    int256 private constant FLOW_TERM = 2 * MAX_ZONES;
    int256 private constant TRADE_TERM = 2 * MAX_ZONES * FLOW_TERM;
    uint256 private constant TERM_BITS = 32;
    int256 private constant UNBOUNDED = 1 << 200;

    function prove(Side[] memory sides, Outcome memory outcome, uint256 tier, uint256 slot) internal pure {
        Range[] memory ranges = _boundBySteps(sides, slot);
        _findFlows(ranges, outcome.links, tier);
        _boundByChildren(ranges, outcome.links, tier);
        _boundByParents(ranges, outcome.links);
        for (uint256 zone = 0; zone < ranges.length; ++zone) {
            _commit(outcome, zone, ranges[zone], sides[2 * zone], sides[2 * zone + 1]);
        }
    }

    /// @dev The price is at least any filled ask or unfilled bid, and at most any filled bid or unfilled ask.
    function _boundBySteps(Side[] memory sides, uint256 slot) private pure returns (Range[] memory ranges) {
        ranges = new Range[](sides.length / 2);
        for (uint256 zone = 0; zone < ranges.length; ++zone) {
            (Side memory bids, Side memory offers) = (sides[2 * zone], sides[2 * zone + 1]);
            int256 term = int256((zone + slot) % ranges.length) - TRADE_TERM;
            Range memory range = ranges[zone];
            range.lowest = (offers.dearestFilled << TERM_BITS) + term;
            range.highest = (offers.cheapestLeft << TERM_BITS) + term;
            _narrow(range, -(bids.cheapestLeft << TERM_BITS) - term, -(bids.dearestFilled << TERM_BITS) - term);
            range.flow = int256(offers.traded) - int256(bids.traded);
        }
    }

    function _findFlows(Range[] memory ranges, ZoneTerms[] memory links, uint256 tier) private pure {
        for (uint256 zone = ranges.length; zone > 0;) {
            --zone;
            (ZoneTerms memory link, int256 flow) = (links[zone], ranges[zone].flow);
            if (flow == 0) continue;
            if (link.parent == zone) revert Unbalanced(tier, zone, flow);
            if (flow > 0 ? uint256(flow) > link.up : uint256(-flow) > link.down) revert LinkOverloaded(tier, zone);
            ranges[link.parent].flow += flow;
            ranges[link.parent].passes = true;
        }
    }

    function _boundByChildren(Range[] memory ranges, ZoneTerms[] memory links, uint256 tier) private pure {
        for (uint256 zone = ranges.length; zone > 0;) {
            Range memory range = ranges[--zone];
            if (range.lowest > range.highest) {
                if (_withoutTerms(range.lowest) > _withoutTerms(range.highest)) revert WelfareNotBest(tier, zone);
                revert TieBrokenWrongly(tier, zone);
            }
            if (links[zone].parent == zone) continue;
            (int256 least, int256 most) = _rise(links[zone], range.flow);
            _narrow(ranges[links[zone].parent], range.lowest + least, range.highest + most);
        }
    }

    function _boundByParents(Range[] memory ranges, ZoneTerms[] memory links) private pure {
        for (uint256 zone = 1; zone < ranges.length; ++zone) {
            if (links[zone].parent == zone) continue;
            Range memory parent = ranges[links[zone].parent];
            (int256 least, int256 most) = _rise(links[zone], ranges[zone].flow);
            _narrow(ranges[zone], parent.lowest - most, parent.highest - least);
        }
    }

    /// @dev A flow one way makes no room the other way for later rounds, since it may not be delivered.
    function _commit(Outcome memory outcome, uint256 zone, Range memory range, Side memory bids, Side memory offers)
        private
        pure
    {
        if (!range.passes && bids.traded == 0 && offers.traded == 0) return;
        int256 price = (_withoutTerms(range.lowest) + _withoutTerms(range.highest)) >> 1;
        (bids.pays, offers.pays) = (price, -price);
        outcome.record(zone, price, price, bids.traded, range.flow);
        outcome.fees += (int256(bids.traded) - int256(offers.traded)) * price;
        if (range.flow > 0) outcome.links[zone].up -= uint256(range.flow);
        else outcome.links[zone].down -= uint256(-range.flow);
    }

    /// @dev The least and the most by which the parent's price may exceed the zone's. Where energy flows, the
    /// receiver's price is at least the sender's plus the fee; where more could flow, it is at most that.
    function _rise(ZoneTerms memory link, int256 flow) private pure returns (int256 least, int256 most) {
        int256 fee = (link.fee << TERM_BITS) + FLOW_TERM;
        if (flow > 0) return (fee, uint256(flow) < link.up ? fee : UNBOUNDED);
        if (flow < 0) return (uint256(-flow) < link.down ? -fee : -UNBOUNDED, -fee);
        return (link.down > 0 ? -fee : -UNBOUNDED, link.up > 0 ? fee : UNBOUNDED);
    }

    function _narrow(Range memory range, int256 lowest, int256 highest) private pure {
        if (lowest > range.lowest) range.lowest = lowest;
        if (highest < range.highest) range.highest = highest;
    }

    function _withoutTerms(int256 price) private pure returns (int256) {
        return (price + int256(1 << (TERM_BITS - 1))) >> TERM_BITS;
    }
}
