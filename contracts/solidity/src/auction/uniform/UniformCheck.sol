// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {BookEntry} from "../BookEntry.sol";
import {Fill} from "../Fill.sol";
import {AuctionTerms} from "../IAuction.sol";
import {Outcome} from "../Outcome.sol";
import {Overfilled, UnfairShare} from "../Refusals.sol";
import {Rounds} from "../Round.sol";
import {Steps} from "../Steps.sol";
import {Side, Sides} from "./Side.sol";
import {ZonePrices} from "./ZonePrices.sol";

/// @notice Checks one round of the uniform auction in two passes over the book and two over the zones.
/// @dev The caller of the auction vouches that each entry's zone exists.
library UniformCheck {
    using Steps for BookEntry[];
    using Steps for Fill[];

    /// What the two passes over the book share.
    struct Pass {
        uint256 tier;
        bool equalTies;
        Side[] sides;
        Fill[] fills;
    }

    function check(
        AuctionTerms calldata terms,
        BookEntry[] calldata book,
        uint256 tier,
        bytes calldata claims,
        Outcome memory outcome
    ) internal pure {
        Pass memory pass = Pass(tier, terms.equalTies, Sides.open(outcome.links.length), outcome.fills);
        _summarise(pass, book, claims);
        ZonePrices.prove(pass.sides, outcome, tier, terms.slot);
        _shareAndPay(pass, book, claims);
    }

    function _summarise(Pass memory pass, BookEntry[] calldata book, bytes calldata claims) private pure {
        for (uint256 step; step < book.length; ++step) {
            BookEntry entry = book.get(step);
            (uint256 left, uint256 filled) = (_left(pass, entry, step), Rounds.claimOf(claims, step));
            if (filled > left) revert Overfilled(pass.tier, step);
            unchecked {
                pass.sides[entry.side()].add(entry.cost(), filled, left - filled);
            }
        }
    }

    function _shareAndPay(Pass memory pass, BookEntry[] calldata book, bytes calldata claims) private pure {
        for (uint256 step; step < book.length; ++step) {
            BookEntry entry = book.get(step);
            (Side memory side, uint256 filled) = (pass.sides[entry.side()], Rounds.claimOf(claims, step));
            if (side.isTiedAt(entry.cost()) && !_isFair(pass, side, _left(pass, entry, step), filled)) {
                revert UnfairShare(pass.tier, step);
            }
            unchecked {
                pass.fills.set(step, pass.fills.get(step).plus(filled, int256(filled) * side.pays));
            }
        }
    }

    /// @dev What a step has left for this round: nothing, if the round is not open to it.
    function _left(Pass memory pass, BookEntry entry, uint256 step) private pure returns (uint256) {
        unchecked {
            return Rounds.admits(pass.tier, entry) ? entry.energy() - pass.fills.get(step).energy() : 0;
        }
    }

    function _isFair(Pass memory pass, Side memory side, uint256 energy, uint256 filled) private pure returns (bool) {
        return pass.equalTies ? side.isEqual(energy, filled) : side.isProRata(energy, filled);
    }
}
