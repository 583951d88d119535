// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {BookEntry} from "../BookEntry.sol";
import {ZoneOutcome} from "../IAuction.sol";
import {Rounds} from "../Round.sol";
import {Outcome} from "../Outcome.sol";
import {Lot, Lots} from "./Lot.sol";

/// @notice The ordinary round as it moves from the leaves up.
/// @param zone The zone that is clearing.
/// @param lots One for each step of the book.
/// @param queues For the bids and then the offers of each zone, one more than the place of the first that waits, or 0.
/// @param lengths How many wait in each queue.
/// @param priced Whether this round has set a price in each zone.
struct Climb {
    Outcome outcome;
    uint256 zone;
    Lot[] lots;
    uint256[] queues;
    uint256[] lengths;
    bool[] priced;
}

using Climbs for Climb global;

library Climbs {
    function open(BookEntry[] calldata book, Outcome memory outcome) internal pure returns (Climb memory climb) {
        climb.outcome = outcome;
        climb.lots = Lots.allocate(book.length);
        climb.queues = new uint256[](2 * outcome.links.length);
        climb.lengths = new uint256[](2 * outcome.links.length);
        climb.priced = new bool[](outcome.links.length);
        for (uint256 step = book.length; step > 0;) {
            BookEntry entry = book[--step];
            Lot memory lot;
            (lot.step, lot.entry) = (step, entry);
            lot.energy = Rounds.admits(Rounds.ORDINARY, entry) ? entry.energy() - outcome.fills[step].energy() : 0;
            lot.cost = entry.cost();
            climb.lots[step] = lot;
            queue(climb, entry.zone(), lot);
        }
    }

    function queue(Climb memory climb, uint256 zone, Lot memory lot) internal pure {
        if (lot.energy == 0) return;
        unchecked {
            uint256 side = 2 * zone + (lot.entry.buys() ? 0 : 1);
            (lot.key, lot.next) = (0, climb.queues[side]);
            climb.queues[side] = lot.step + 1;
            ++climb.lengths[side];
        }
    }

    /// @notice The bids, or the offers, that have reached the zone, in book order.
    function gather(Climb memory climb, bool buys) internal pure returns (Lot[] memory lots) {
        uint256 side = 2 * climb.zone + (buys ? 0 : 1);
        lots = Lots.allocate(climb.lengths[side]);
        uint256 next = climb.queues[side];
        for (uint256 i = 0; i < lots.length; ++i) {
            Lot memory lot = climb.lots[next - 1];
            (lots[i], next) = (lot, lot.next);
        }
        return Lots.sorted(lots);
    }

    /// @notice Books what the lots have traded in the zone. Each pays the fees from its own zone to this one.
    function commit(Climb memory climb, Lot[] memory lots) internal pure {
        for (uint256 i = 0; i < lots.length; ++i) {
            Lot memory lot = lots[i];
            if (lot.traded == 0) continue;
            int256 sign = lot.entry.buys() ? int256(1) : -1;
            int256 toll = lot.cost + sign * lot.entry.price();
            int256 fees = int256(lot.traded) * toll;
            climb.outcome.fees += fees;
            climb.outcome.fills[lot.step] = climb.outcome.fills[lot.step].plus(lot.traded, sign * lot.turnover + fees);
            _markWay(climb, lot, sign, sign * toll);
            lot.filled += lot.traded;
            (lot.traded, lot.turnover) = (0, 0);
        }
    }

    /// @dev Notes a lot's prices and flow in each zone from its home to the one that is clearing.
    /// @param markup By how much its prices at home exceed those here.
    function _markWay(Climb memory climb, Lot memory lot, int256 sign, int256 markup) private pure {
        uint256 bought = sign > 0 ? lot.traded : 0;
        uint256 zone = lot.entry.zone();
        for (; zone != climb.zone; zone = climb.outcome.links[zone].parent) {
            _mark(climb, zone, lot, markup);
            climb.outcome.zones[zone].bought += bought;
            climb.outcome.zones[zone].flow -= sign * int256(lot.traded);
            markup -= sign * climb.outcome.links[zone].fee;
            bought = 0;
        }
        _mark(climb, zone, lot, 0);
        climb.outcome.zones[zone].bought += bought;
    }

    /// @dev A zone's price is the highest of the round.
    function _mark(Climb memory climb, uint256 zone, Lot memory lot, int256 markup) private pure {
        ZoneOutcome memory result = climb.outcome.zones[zone];
        int256 before = result.price;
        climb.outcome.record(zone, lot.lowest + markup, lot.highest + markup, 0, 0);
        if (climb.priced[zone] && before > result.price) result.price = before;
        climb.priced[zone] = true;
    }
}
