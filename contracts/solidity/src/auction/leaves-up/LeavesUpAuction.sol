// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {Auction} from "../Auction.sol";
import {BookEntry} from "../BookEntry.sol";
import {AuctionTerms, ZoneTerms} from "../IAuction.sol";
import {WrongFill} from "../Refusals.sol";
import {Rounds} from "../Round.sol";
import {Outcome} from "../Outcome.sol";
import {Climb, Climbs} from "./Climb.sol";
import {Lot} from "./Lot.sol";

/// @notice A mechanism that clears zone by zone from the leaves up. What is left in a zone moves to its parent as far
/// as the link allows. It is a procedure and not an optimum, so the check is to follow it and compare.
abstract contract LeavesUpAuction is Auction {
    function _checkOrdinary(
        AuctionTerms calldata terms,
        BookEntry[] calldata book,
        bytes calldata claims,
        Outcome memory outcome
    ) internal pure override {
        Climb memory climb = Climbs.open(book, outcome);
        for (uint256 zone = outcome.links.length; zone > 0;) {
            climb.zone = --zone;
            _clearZone(terms, climb);
        }
        for (uint256 step = 0; step < book.length; ++step) {
            uint256 expected = climb.lots[step].filled;
            if (Rounds.claimOf(claims, step) != expected) revert WrongFill(step, expected);
        }
    }

    /// @dev Trades one zone's lots, which come in book order.
    function _trade(AuctionTerms calldata terms, Lot[] memory bids, Lot[] memory offers) internal pure virtual;

    /// @dev Cuts one side's lots, which come in book order and already bear the link's fee, to what it can carry.
    function _ration(AuctionTerms calldata terms, Lot[] memory lots, bool buys, uint256 capacity) internal pure virtual;

    function _clearZone(AuctionTerms calldata terms, Climb memory climb) private pure {
        (Lot[] memory bids, Lot[] memory offers) = (climb.gather(true), climb.gather(false));
        _trade(terms, bids, offers);
        climb.commit(bids);
        climb.commit(offers);
        if (climb.outcome.links[climb.zone].parent == climb.zone) return;
        _lift(terms, climb, bids, true);
        _lift(terms, climb, offers, false);
    }

    function _lift(AuctionTerms calldata terms, Climb memory climb, Lot[] memory lots, bool buys) private pure {
        ZoneTerms memory link = climb.outcome.links[climb.zone];
        for (uint256 i = 0; i < lots.length; ++i) {
            lots[i].cost += link.fee;
        }
        _ration(terms, lots, buys, buys ? link.down : link.up);
        for (uint256 i = lots.length; i > 0;) {
            climb.queue(link.parent, lots[--i]);
        }
    }
}
