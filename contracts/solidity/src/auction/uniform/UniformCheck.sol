// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {AuctionTerms} from "../IAuction.sol";
import {Overfilled, UnfairShare} from "../Refusals.sol";
import {Round, Rounds} from "../Round.sol";
import {Tally} from "../Tally.sol";
import {Side, Sides} from "./Side.sol";
import {ZonePrices} from "./ZonePrices.sol";

/// @notice Checks one round of the uniform auction in two passes over the book and two over the zones.
library UniformCheck {
    /// @dev All that `_read` needs, side by side; it relies on this order.
    /// @param book Where the book's words start in the call data.
    /// @param side The side of the step last read. To return it would build an empty one on every call.
    /// @param notes For `_recall`. From the low end: side, filled and energy (32 bits each), cost.
    struct Pass {
        uint256 book;
        uint256 claims;
        uint256 admitted;
        int256[] fills;
        Side[] sides;
        Side side;
        uint256[] notes;
    }

    function check(AuctionTerms calldata terms, uint256[] calldata book, Round memory round, Tally memory tally)
        internal
        pure
    {
        Side[] memory sides = Sides.open(tally.links.length);
        Pass memory pass = Pass(
            Rounds.offsetOf(book),
            round.claims,
            round.admitted,
            tally.fills,
            sides,
            sides[0],
            new uint256[](book.length)
        );
        _summarise(pass, book.length, round.tier);
        ZonePrices.prove(sides, tally, round.tier, terms.slot);
        _shareAndPay(pass, tally, round.tier, terms.equalTies);
    }

    function _summarise(Pass memory pass, uint256 steps, uint256 tier) private pure {
        unchecked {
            for (uint256 step = 0; step < steps; ++step) {
                (int256 cost, uint256 energy, uint256 filled) = _read(pass, step);
                if (filled > energy) revert Overfilled(tier, step);
                pass.side.add(cost, filled, energy - filled);
            }
        }
    }

    function _shareAndPay(Pass memory pass, Tally memory tally, uint256 tier, bool equalTies) private pure {
        uint256 steps = tally.fills.length;
        for (uint256 step = 0; step < steps; ++step) {
            (int256 cost, uint256 energy, uint256 filled) = _recall(pass, step);
            Side memory side = pass.side;
            bool tied = cost == side.cheapestLeft && cost == side.dearestFilled;
            if (tied && !(equalTies ? side.isEqual(energy, filled) : side.isProRata(energy, filled))) {
                revert UnfairShare(tier, step);
            }
            tally.fill(step, filled, side.pays);
        }
    }

    /// @dev Unpacks a `BookEntry` and its claim at once, which halves the gas of the whole check. The caller of the
    /// auction vouches that the entry's zone exists.
    /// @return cost Its ask, or minus its bid.
    /// @return energy What it has left for this round: nothing, if the round is not open to it.
    /// @return filled What the clearer claims for it.
    function _read(Pass memory pass, uint256 step) private pure returns (int256 cost, uint256 energy, uint256 filled) {
        assembly ("memory-safe") {
            let entry := calldataload(add(mload(pass), shl(5, step)))
            let sells := and(shr(96, entry), 1)
            let place := or(and(shr(111, entry), 0x1fffe), sells)
            place := mload(add(mload(add(pass, 0x80)), shl(5, add(place, 1))))
            mstore(add(pass, 0xa0), place)
            cost := mul(signextend(7, entry), sub(shl(1, sells), 1))

            let tierAndKind := or(and(shr(102, entry), 0xc), and(shr(96, entry), 3))
            let admitted := and(shr(tierAndKind, mload(add(pass, 0x40))), 1)
            let earlier := mload(add(mload(add(pass, 0x60)), shl(5, add(step, 1))))
            energy := mul(admitted, and(sub(shr(64, entry), earlier), 0xffffffff))
            filled := shr(224, calldataload(add(mload(add(pass, 0x20)), shl(2, step))))

            place := or(or(place, shl(32, filled)), or(shl(64, energy), shl(96, cost)))
            mstore(add(mload(add(pass, 0xc0)), shl(5, add(step, 1))), place)
        }
    }

    /// @dev What `_read` gave for a step.
    function _recall(Pass memory pass, uint256 step)
        private
        pure
        returns (int256 cost, uint256 energy, uint256 filled)
    {
        assembly ("memory-safe") {
            let note := mload(add(mload(add(pass, 0xc0)), shl(5, add(step, 1))))
            mstore(add(pass, 0xa0), and(note, 0xffffffff))
            filled := and(shr(32, note), 0xffffffff)
            energy := and(shr(64, note), 0xffffffff)
            cost := sar(96, note)
        }
    }
}
