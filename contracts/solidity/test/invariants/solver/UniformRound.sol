// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {min} from "../../../src/Units.sol";
import {BookEntry} from "../../../src/auction/BookEntry.sol";
import {AuctionTerms, ZoneTerms} from "../../../src/auction/IAuction.sol";
import {Ties} from "./Ties.sol";

/// @notice Solves one round of the uniform auction as a flow of least cost: it trades the best pair of steps, over and
/// over. Ties between zones fall by the terms that `ZonePrices` adds below the last digit.
library UniformRound {
    struct Round {
        AuctionTerms terms;
        BookEntry[] book;
        int256[] offered;
        int256[] fills;
        /// What each link carries upwards.
        int256[] flows;
    }

    struct Match {
        uint256 bid;
        uint256 offer;
        int256 cost;
        int256 energy;
    }

    int256 private constant FLOW_TERM = 2048;
    int256 private constant TRADE_TERM = 2048 * FLOW_TERM;

    /// @notice Gives the fills, and takes the round's flows off the links in `terms`.
    /// @param offered What each step has for this round.
    function solve(AuctionTerms memory terms, BookEntry[] memory book, int256[] memory offered)
        internal
        pure
        returns (int256[] memory)
    {
        Round memory round = Round(terms, book, offered, new int256[](book.length), new int256[](terms.zones.length));
        for (Match memory best = _best(round); best.cost < 0; best = _best(round)) {
            round.fills[best.bid] += best.energy;
            round.fills[best.offer] += best.energy;
            _carry(round, book[best.offer].zone(), best.energy);
            _carry(round, book[best.bid].zone(), -best.energy);
        }
        for (uint256 zone = 1; zone < round.flows.length; ++zone) {
            if (round.flows[zone] > 0) terms.zones[zone].up -= uint256(round.flows[zone]);
            else terms.zones[zone].down -= uint256(-round.flows[zone]);
        }
        Ties.share(book, offered, round.fills, terms.equalTies);
        return round.fills;
    }

    function _best(Round memory round) private pure returns (Match memory best) {
        for (uint256 bid; bid < round.book.length; ++bid) {
            if (!round.book[bid].buys() || round.fills[bid] == round.offered[bid]) continue;
            for (uint256 offer; offer < round.book.length; ++offer) {
                if (round.book[offer].buys() || round.fills[offer] == round.offered[offer]) continue;
                Match memory pair = _match(round, bid, offer);
                if (pair.energy > 0 && pair.cost < best.cost) best = pair;
            }
        }
    }

    function _match(Round memory round, uint256 bid, uint256 offer) private pure returns (Match memory pair) {
        pair = Match(bid, offer, _cost(round, bid) + _cost(round, offer), 0);
        pair.energy = min(round.offered[bid] - round.fills[bid], round.offered[offer] - round.fills[offer]);
        for ((uint256 from, uint256 to) = (round.book[offer].zone(), round.book[bid].zone()); from != to;) {
            ZoneTerms memory link = round.terms.zones[from > to ? from : to];
            if (from > to) _cross(pair, link.fee, int256(link.up), round.flows[from]);
            else _cross(pair, link.fee, int256(link.down), -round.flows[to]);
            (from, to) = from > to ? (link.parent, to) : (from, link.parent);
        }
    }

    /// @dev Energy that cancels a flow the other way saves the fee.
    function _cross(Match memory pair, int256 fee, int256 limit, int256 flow) private pure {
        int256 toll = (fee << 32) + FLOW_TERM;
        pair.cost += flow < 0 ? -toll : toll;
        pair.energy = min(pair.energy, flow < 0 ? -flow : limit - flow);
    }

    function _carry(Round memory round, uint256 zone, int256 energy) private pure {
        for (; zone != 0; zone = round.terms.zones[zone].parent) {
            round.flows[zone] += energy;
        }
    }

    function _cost(Round memory round, uint256 step) private pure returns (int256) {
        uint256 rank = (round.book[step].zone() + round.terms.slot) % round.flows.length;
        return (round.book[step].cost() << 32) + int256(rank) - TRADE_TERM;
    }
}
