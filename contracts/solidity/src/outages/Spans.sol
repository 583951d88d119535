// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";
import {proRata} from "../ProRata.sol";
import {Cut, IOutages, Volume} from "./IOutages.sol";

/// @notice A stretch of a slot in which no link fails or comes back.
struct Span {
    uint256 length;
    /// For each zone, the highest zone that it is still joined to, and whether it is cut off from the grid.
    uint256[] tops;
    bool[] islanded;
}

/// @notice What becomes of the energy on one side of a zone's auction. The rest of `total` stood on the grid.
struct Split {
    uint256 total;
    uint256 stopped;
    uint256 islanded;
}

/// @notice Works out from a slot's cuts how much of each zone's trade stood. `OutageSplit.cs` is its twin.
/// @dev Sides are numbered `2 * zone` for purchases and `2 * zone + 1` for sales. Every share rounds a running total,
/// so the purchases and the sales that stood are equal to the watt-hour, on the grid and in each island.
library Spans {
    /// @param parents For each zone; a root is its own parent.
    function from(Cut[] calldata cuts, uint256[] memory parents, uint256 slotSeconds)
        internal
        pure
        returns (Span[] memory spans)
    {
        for (uint256 i; i < cuts.length; ++i) {
            Cut calldata cut = cuts[i];
            require(cut.zone < parents.length && cut.from < cut.to && cut.to <= slotSeconds, IOutages.MalformedCut());
        }
        uint256 count;
        for (uint256 second; second < slotSeconds; second = _nextChange(cuts, second, slotSeconds)) {
            ++count;
        }

        spans = new Span[](count);
        uint256 start;
        for (uint256 i; i < count; ++i) {
            spans[i] = _spanAt(cuts, parents, start);
            spans[i].length = _nextChange(cuts, start, slotSeconds) - start;
            start += spans[i].length;
        }
    }

    /// @notice Deals each side's volume out over the spans by time, and in each span matches what is joined.
    function split(Span[] memory spans, uint256[] memory parents, Volume[] calldata volumes, uint256 slotSeconds)
        internal
        pure
        returns (Split[] memory splits)
    {
        splits = new Split[](2 * volumes.length);
        uint256[] memory left = new uint256[](splits.length);
        uint256[] memory roots = new uint256[](volumes.length);
        for (uint256 zone; zone < volumes.length; ++zone) {
            (left[2 * zone], left[2 * zone + 1]) = (volumes[zone].bought, volumes[zone].sold);
            (splits[2 * zone].total, splits[2 * zone + 1].total) = (left[2 * zone], left[2 * zone + 1]);
            roots[zone] = parents[zone] == zone ? zone : roots[parents[zone]];
        }

        for (uint256 i; i < spans.length; ++i) {
            uint256[] memory due = _deal(left, roots, spans[i].length, slotSeconds);
            uint256[] memory stood = _match(due, spans[i].tops);
            for (uint256 side; side < splits.length; ++side) {
                left[side] -= due[side];
                splits[side].stopped += due[side] - stood[side];
                if (spans[i].islanded[side / 2]) splits[side].islanded += stood[side];
            }
            slotSeconds -= spans[i].length;
        }
    }

    /// @notice For how long two zones were apart, and for how long they were together in an island.
    function between(Span[] memory spans, uint256 a, uint256 b)
        internal
        pure
        returns (uint256 apart, uint256 islanded)
    {
        for (uint256 i; i < spans.length; ++i) {
            if (spans[i].tops[a] != spans[i].tops[b]) apart += spans[i].length;
            else if (spans[i].islanded[a]) islanded += spans[i].length;
        }
    }

    /// @dev What each side has in the next `length` of the `remaining` seconds. A tree's two sides get the same.
    function _deal(uint256[] memory left, uint256[] memory roots, uint256 length, uint256 remaining)
        private
        pure
        returns (uint256[] memory)
    {
        uint256[] memory totals = _sumByGroup(left, roots);
        uint256[] memory amounts = new uint256[](totals.length);
        for (uint256 side; side < totals.length; ++side) {
            amounts[side] = totals[side] * length / remaining;
        }
        return _shareByGroup(left, roots, amounts, totals);
    }

    /// @dev What stands of each side, where only the zones with the same top can trade with each other.
    function _match(uint256[] memory due, uint256[] memory tops) private pure returns (uint256[] memory) {
        uint256[] memory totals = _sumByGroup(due, tops);
        uint256[] memory amounts = new uint256[](totals.length);
        for (uint256 side; side < totals.length; ++side) {
            amounts[side] = Math.min(totals[side], totals[side ^ 1]);
        }
        return _shareByGroup(due, tops, amounts, totals);
    }

    /// @dev A group is named by one of its zones, and its sums stand at that zone's sides.
    function _sumByGroup(uint256[] memory claims, uint256[] memory groups)
        private
        pure
        returns (uint256[] memory sums)
    {
        sums = new uint256[](claims.length);
        for (uint256 side; side < claims.length; ++side) {
            sums[2 * groups[side / 2] + side % 2] += claims[side];
        }
    }

    function _shareByGroup(
        uint256[] memory claims,
        uint256[] memory groups,
        uint256[] memory amounts,
        uint256[] memory totals
    ) private pure returns (uint256[] memory shares) {
        shares = new uint256[](claims.length);
        uint256[] memory before = new uint256[](claims.length);
        for (uint256 side; side < claims.length; ++side) {
            uint256 group = 2 * groups[side / 2] + side % 2;
            shares[side] = proRata(before[group], claims[side], amounts[group], totals[group]);
            before[group] += claims[side];
        }
    }

    function _spanAt(Cut[] calldata cuts, uint256[] memory parents, uint256 second)
        private
        pure
        returns (Span memory span)
    {
        (span.tops, span.islanded) = (new uint256[](parents.length), new bool[](parents.length));
        for (uint256 i; i < cuts.length; ++i) {
            if (cuts[i].from <= second && second < cuts[i].to) span.islanded[cuts[i].zone] = true;
        }
        for (uint256 zone; zone < parents.length; ++zone) {
            bool isTop = span.islanded[zone] || parents[zone] == zone;
            span.tops[zone] = isTop ? zone : span.tops[parents[zone]];
            span.islanded[zone] = span.islanded[span.tops[zone]];
        }
    }

    function _nextChange(Cut[] calldata cuts, uint256 second, uint256 slotSeconds) private pure returns (uint256 next) {
        next = slotSeconds;
        for (uint256 i; i < cuts.length; ++i) {
            if (cuts[i].from > second) next = Math.min(next, cuts[i].from);
            else if (cuts[i].to > second) next = Math.min(next, cuts[i].to);
        }
    }
}
