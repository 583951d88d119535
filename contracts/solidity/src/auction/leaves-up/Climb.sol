// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {BookEntry} from "../BookEntry.sol";
import {Round} from "../Round.sol";
import {Tally} from "../Tally.sol";
import {Lot, Lots} from "./Lot.sol";

/// @notice The ordinary round as it moves from the leaves up.
/// @param zone The zone that is clearing.
/// @param lots One for each step of the book.
/// @param queues For the bids and then the offers of each zone, one more than the place of the first that waits, or 0.
/// @param lengths How many wait in each queue.
/// @param priced Whether this round has set a price in each zone.
struct Climb {
    Tally tally;
    uint256 zone;
    Lot[] lots;
    uint256[] queues;
    uint256[] lengths;
    bool[] priced;
}

using Climbs for Climb global;

library Climbs {
    function open(uint256[] calldata book, Round memory round, Tally memory tally)
        internal
        pure
        returns (Climb memory climb)
    {
        climb.tally = tally;
        climb.lots = Lots.allocate(book.length);
        climb.queues = new uint256[](2 * tally.links.length);
        climb.lengths = new uint256[](2 * tally.links.length);
        climb.priced = new bool[](tally.links.length);
        for (uint256 step = book.length; step > 0;) {
            uint256 entry = book[--step];
            Lot memory lot;
            (lot.step, lot.entry) = (step, entry);
            lot.energy = round.admits(entry) ? BookEntry.energy(entry) - tally.filled(step) : 0;
            lot.cost = BookEntry.buys(entry) ? -BookEntry.price(entry) : BookEntry.price(entry);
            climb.lots[step] = lot;
            queue(climb, BookEntry.zone(entry), lot);
        }
    }

    function queue(Climb memory climb, uint256 zone, Lot memory lot) internal pure {
        if (lot.energy == 0) return;
        unchecked {
            uint256 side = 2 * zone + (BookEntry.buys(lot.entry) ? 0 : 1);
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

    /// @notice Trades each lot's share at the zone's price. Each pays the fees from its own zone to this one.
    function fillShares(Climb memory climb, Lot[] memory lots, int256 price) internal pure {
        uint256 boughtHere;
        bool traded;
        unchecked {
            for (uint256 i = 0; i < lots.length; ++i) {
                Lot memory lot = lots[i];
                if (lot.share == 0) continue;
                traded = true;
                lot.energy -= lot.share;
                lot.filled += lot.share;
                int256 pays = BookEntry.buys(lot.entry) ? price : -price;
                if (BookEntry.zone(lot.entry) != climb.zone) pays += _carry(climb, lot, price);
                else if (BookEntry.buys(lot.entry)) boughtHere += lot.share;
                climb.tally.fill(lot.step, lot.share, pays);
            }
        }
        if (traded) _mark(climb, climb.zone, price, boughtHere, 0);
    }

    /// @dev Takes a share over the links between its home and the zone, and returns their fees for each kWh.
    function _carry(Climb memory climb, Lot memory lot, int256 price) private pure returns (int256 toll) {
        int256 sign = BookEntry.buys(lot.entry) ? int256(1) : -1;
        toll = lot.cost + sign * BookEntry.price(lot.entry);
        climb.tally.fees += int256(lot.share) * toll;
        price += sign * toll;
        uint256 bought = sign > 0 ? lot.share : 0;
        for (uint256 zone = BookEntry.zone(lot.entry); zone != climb.zone; zone = climb.tally.links[zone].parent) {
            _mark(climb, zone, price, bought, -sign * int256(lot.share));
            price -= sign * climb.tally.links[zone].fee;
            bought = 0;
        }
    }

    /// @dev A zone's price is the highest of the round.
    function _mark(Climb memory climb, uint256 zone, int256 price, uint256 bought, int256 flow) private pure {
        int256 before = climb.tally.zones[zone].price;
        climb.tally.record(zone, price, price, bought, flow);
        if (climb.priced[zone] && before > price) climb.tally.zones[zone].price = before;
        climb.priced[zone] = true;
    }
}
