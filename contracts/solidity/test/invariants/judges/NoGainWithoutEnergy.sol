// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {max} from "../../../src/Units.sol";
import {Rate} from "../../../src/registry/IRegistry.sol";
import {MEMBERS, SLOT_SECONDS} from "../Town.sol";
import {Journal, Place} from "../model/Journal.sol";
import {Sheet, Traded, Via} from "../model/Sheet.sol";

/// @notice Promise 3: a group with idle meters that buys from nobody outside it gains nothing, with or without the
/// operator. Every such group of a slot is tried, and a breach names the group by one bit for each member.
/// @dev Promise 2 lets a member that both buys and sells keep the margin between its limits. So a group with such a
/// member is judged only outside islands, and only on one tariff or as a pair. Link fees and congestion rent are fees.
/// A meter with an outage share is not idle. One with a reserve share is, if the group has both parties to its calls.
/// But a share that passed in an island, on a meter that was also on the grid and nets to zero, says that energy passed
/// both ways, as an outage share does.
abstract contract NoGainWithoutEnergy is Journal {
    /// One idle member, or the sum of several. Sets have one bit for each member or tariff.
    struct Group {
        uint256 size;
        uint256 sellers;
        uint256 buyers;
        uint256 tariffs;
        bool resells;
        bool islanded;
        bool islandedThroughout;
        bool partlyIslanded;
        bool calls;
        /// What it paid in all, for its trades, and to its suppliers; each without fixed charges.
        int256 bill;
        int256 trades;
        int256 toSuppliers;
    }

    function _judgeIdleGroups(uint32 slot, Sheet[] memory all) internal {
        Group[MEMBERS] memory singles;
        uint256 idle;
        for (uint32 member; member < MEMBERS; ++member) {
            Sheet memory sheet = all[member];
            if (!sheet.isSettled() || sheet.billed.net != 0 || sheet.billed.outage != 0) continue;
            singles[member] = _single(slot, member, all);
            if (sheet.trades.length > 0) idle |= 1 << member;
            else _judgeGroup(slot, 1 << member, singles[member]);
        }
        for (uint256 set = idle; set != 0; set = (set - 1) & idle) {
            Group memory group;
            for (uint256 member; member < MEMBERS; ++member) {
                if ((set >> member) & 1 == 1) _add(group, singles[member]);
            }
            _judgeGroup(slot, set, group);
        }
    }

    function _judgeGroup(uint32 slot, uint256 set, Group memory group) private {
        if (group.sellers & ~set != 0) return;
        bool hasOneTariff = group.tariffs & (group.tariffs - 1) == 0;
        bool isClosed = group.buyers & ~set == 0;
        if (group.resells && (group.islanded || !(hasOneTariff || (group.size == 2 && isClosed)))) return;
        if (group.sellers != 0) ++counted.idleGroups;

        Place memory place = Place(slot, uint32(set));
        _atMost(3, group.calls ? "an idle group gains by a call" : "an idle group gains", place, -group.bill, 0);

        // What the operator earns on a sale to an outsider in an island, it owes to whoever supplied that outsider.
        if (group.islanded && !isClosed) return;
        if (group.calls && group.islandedThroughout && group.partlyIslanded) return;
        int256 gain = -group.toSuppliers - (isClosed ? max(group.trades, 0) : group.trades);
        string memory what = group.islanded
            ? "an idle group gains with the operator in an island"
            : "an idle group gains with the operator";
        _atMost(3, what, place, gain, 0);
    }

    function _single(uint32 slot, uint32 member, Sheet[] memory all) private view returns (Group memory one) {
        Sheet memory sheet = all[member];
        (bool buys, bool sells) = (false, false);
        for (uint256 i; i < sheet.trades.length; ++i) {
            Traded memory trade = sheet.trades[i];
            uint256 others = trade.via == Via.Auction ? _otherSide(all, trade.energy) : 1 << trade.other;
            if (trade.energy > 0 || trade.via == Via.Call) one.sellers |= others;
            else one.buyers |= others;
            (buys, sells) = (buys || trade.energy > 0, sells || trade.energy < 0);
        }

        Rate memory rate = _rateOf(member, slot);
        (one.size, one.tariffs, one.resells) = (1, 1 << members[member].tariff, buys && sells);
        (one.islanded, one.calls) = (_secondsShown(slot, member) > 0, sheet.hasCalls());
        one.islandedThroughout = _secondsShown(slot, member) == int32(SLOT_SECONDS);
        one.partlyIslanded = one.islanded && !one.islandedThroughout;
        (one.bill, one.trades) = (sheet.bill() - _fixedCharges(member, rate), sheet.tradesCost());
        one.toSuppliers = sheet.toSupplier - _standingCharge(rate);
    }

    /// @dev A fill has no counterparty, so it counts as a trade with everyone on the other side of the auction.
    function _otherSide(Sheet[] memory all, int256 energy) private pure returns (uint256 set) {
        for (uint256 member; member < MEMBERS; ++member) {
            Traded[] memory trades = all[member].trades;
            for (uint256 i; i < trades.length; ++i) {
                if (trades[i].via == Via.Auction && trades[i].energy * energy < 0) set |= 1 << member;
            }
        }
    }

    function _add(Group memory group, Group memory one) private pure {
        group.size += one.size;
        group.sellers |= one.sellers;
        group.buyers |= one.buyers;
        group.tariffs |= one.tariffs;
        group.resells = group.resells || one.resells;
        group.islanded = group.islanded || one.islanded;
        group.islandedThroughout = group.islandedThroughout || one.islandedThroughout;
        group.partlyIslanded = group.partlyIslanded || one.partlyIslanded;
        group.calls = group.calls || one.calls;
        group.bill += one.bill;
        group.trades += one.trades;
        group.toSuppliers += one.toSuppliers;
    }
}
