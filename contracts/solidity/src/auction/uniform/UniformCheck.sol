// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {BookEntry} from "../BookEntry.sol";
import {AuctionTerms} from "../IAuction.sol";
import {Overfilled, UnfairShare} from "../Refusals.sol";
import {Round, Rounds} from "../Round.sol";
import {Tally} from "../Tally.sol";
import {Side, Sides} from "./Side.sol";
import {ZonePrices} from "./ZonePrices.sol";

/// @notice Checks one round of the uniform auction in two passes over the book and two over the zones.
library UniformCheck {
    function check(AuctionTerms calldata terms, uint256[] calldata book, Round memory round, Tally memory tally)
        internal
        pure
    {
        Side[] memory sides = Sides.open(tally.links.length);
        _summarise(book, round, tally, sides);
        ZonePrices.prove(sides, tally, round.tier, terms.slot);
        _shareAndPay(book, round, tally, sides, terms.equalTies);
    }

    function _summarise(uint256[] calldata book, Round memory round, Tally memory tally, Side[] memory sides)
        private
        pure
    {
        unchecked {
            for (uint256 step = 0; step < book.length; ++step) {
                uint256 entry = Rounds.entryAt(book, step);
                uint256 energy = round.admits(entry) ? BookEntry.energy(entry) - tally.filled(step) : 0;
                uint256 filled = round.claim(step);
                if (filled > energy) revert Overfilled(round.tier, step);
                (Side memory side, int256 cost) = Sides.find(sides, entry);
                side.add(cost, filled, energy - filled);
            }
        }
    }

    function _shareAndPay(
        uint256[] calldata book,
        Round memory round,
        Tally memory tally,
        Side[] memory sides,
        bool equalTies
    ) private pure {
        unchecked {
            for (uint256 step = 0; step < book.length; ++step) {
                uint256 entry = Rounds.entryAt(book, step);
                uint256 filled = round.claim(step);
                (Side memory side, int256 cost) = Sides.find(sides, entry);
                if (side.ties(cost) && round.admits(entry)) {
                    uint256 energy = BookEntry.energy(entry) - tally.filled(step);
                    if (!(equalTies ? side.isEqual(energy, filled) : side.isProRata(energy, filled))) {
                        revert UnfairShare(round.tier, step);
                    }
                }
                tally.fill(step, filled, side.pays);
            }
        }
    }
}
