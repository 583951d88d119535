// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {ENERGY_LIMIT, PRICE_LIMIT} from "../Units.sol";
import {Words} from "../Words.sol";
import {BUY, BookEntry, EMERGENCY_BUY, RESERVE, SELL} from "../auction/BookEntry.sol";
import {TraderWord} from "../registry/TraderWord.sol";
import {SignedOrder} from "./SignedOrder.sol";

enum Verdict {
    Accepted,
    Malformed,
    Crossed,
    Unfunded
}

/// @notice The book as it grows, and the order that is being added to it.
struct Screen {
    uint256[] book;
    uint256 count;
    int256 emergencyCap;
    // What `Orders.survey` found, and then what `Orders.admit` has left to give out.
    uint256 bids;
    uint256 urgent;
    uint256 sellable;
}

/// @notice Turns a signed order into steps of the book, exactly as `OrderScreen.cs` does.
/// @dev Eight steps of 32-bit energies and 44-bit prices cannot overflow.
library Orders {
    using BookEntry for uint256;
    using Words for uint256[];

    uint256 internal constant MAX_STEPS = 8;

    /// @notice Adds the usual order in one pass: sound bids and offers, funded, and together within the connection
    /// limit. For any other it adds nothing and returns false, and `survey` and `admit` decide.
    /// @dev Sorted and not crossed, such an order's prices rise from its first bid to its last offer.
    function admitPlain(Screen memory screen, SignedOrder order, uint256 trader, int256 funds)
        internal
        pure
        returns (bool plain)
    {
        uint256 place = _place(order, trader);
        int256 price = -PRICE_LIMIT - 1;
        assembly ("memory-safe") {
            let room := and(shr(192, trader), 0xffffffff)
            let kind := BUY
            let count := mload(add(screen, 32))
            let steps := byte(7, calldataload(order))
            plain := iszero(gt(steps, MAX_STEPS))
            for { order := add(order, 72) } steps { steps := sub(steps, 1) } {
                let step := shr(152, calldataload(order))
                order := add(order, 13)
                count := add(count, 1)
                mstore(add(mload(screen), shl(5, count)), or(place, step))

                plain := and(plain, gt(sgt(signextend(7, step), price), lt(shr(96, step), kind)))
                price := signextend(7, step)
                kind := shr(96, step)
                let energy := and(shr(64, step), 0xffffffff)
                plain := gt(plain, iszero(energy))
                room := sub(room, energy)
                let cost := mul(mul(price, energy), sub(1, shl(1, kind)))
                funds := sub(funds, mul(cost, sgt(cost, 0)))
            }
            plain := gt(plain, or(or(gt(kind, SELL), sgt(price, PRICE_LIMIT)), slt(or(room, funds), 0)))
            if plain { mstore(add(screen, 32), count) }
        }
    }

    /// @notice Checks that the steps are in range, in order and not crossed, and sums the bids and emergency claims.
    function survey(Screen memory screen, SignedOrder order) internal pure returns (Verdict verdict) {
        if (order.stepCount() > MAX_STEPS) return Verdict.Malformed;
        (screen.bids, screen.urgent) = (0, 0);
        uint256 last;
        unchecked {
            for (uint256 i; i < order.stepCount(); ++i) {
                uint256 step = order.step(i);
                (uint256 kind, uint256 energy, int256 price) = (step.kind(), step.energy(), step.price());
                if (kind > RESERVE || energy - 1 >= ENERGY_LIMIT) return Verdict.Malformed;
                if (price < -PRICE_LIMIT || price > PRICE_LIMIT) return Verdict.Malformed;
                if (i > 0) {
                    if (kind < last.kind() || (kind == last.kind() && price <= last.price())) return Verdict.Malformed;
                    if (kind == SELL && last.kind() == BUY && price <= last.price()) verdict = Verdict.Crossed;
                }
                if (kind == BUY) screen.bids += energy;
                else if (kind == EMERGENCY_BUY) screen.urgent += energy;
                last = step;
            }
        }
    }

    /// @notice Adds surveyed steps, clipped to their owner's limits, unless the funds do not cover their worst case.
    /// @dev `screen.urgent` must have been set to zero if the owner is not in an emergency.
    function admit(Screen memory screen, SignedOrder order, uint256 trader, int256 funds)
        internal
        pure
        returns (Verdict)
    {
        _allot(screen, trader);
        uint256 count = screen.count;
        uint256 place = _place(order, trader);
        unchecked {
            for (uint256 i; i < order.stepCount(); ++i) {
                uint256 step = _clip(screen, order.step(i), trader);
                if (step.energy() == 0) continue;
                funds -= _worstCase(step);
                screen.book.set(count++, place | step);
            }
        }
        if (funds < 0) return Verdict.Unfunded;
        screen.count = count;
        return Verdict.Accepted;
    }

    /// @dev An emergency has the connection first, and the cheapest bids give way. Its owner sells nothing meanwhile.
    /// Leaves in `screen.bids` how much of the bids must go.
    function _allot(Screen memory screen, uint256 trader) private pure {
        uint256 limit = TraderWord.connectionLimit(trader);
        uint256 urgent = screen.urgent;
        if (urgent > 0) screen.urgent = urgent = _min(urgent, _min(limit, TraderWord.emergencyLimit(trader)));
        screen.sellable = urgent > 0 ? 0 : limit;
        unchecked {
            uint256 wanted = screen.bids + urgent;
            screen.bids = wanted > limit ? wanted - limit : 0;
        }
    }

    function _clip(Screen memory screen, uint256 step, uint256 trader) private pure returns (uint256) {
        uint256 energy = step.energy();
        uint256 cut;
        unchecked {
            if (step.kind() == BUY) {
                cut = _min(screen.bids, energy);
                screen.bids -= cut;
            } else if (step.kind() == EMERGENCY_BUY) {
                energy = _min(screen.urgent, energy);
                screen.urgent -= energy;
                return BookEntry.pack(0, 0, TraderWord.tier(trader), EMERGENCY_BUY, energy, screen.emergencyCap);
            } else {
                cut = energy - _min(screen.sellable, energy);
                screen.sellable -= energy - cut;
            }
            return step - (cut << 64);
        }
    }

    function _worstCase(uint256 step) private pure returns (int256) {
        unchecked {
            int256 price = step.buys() ? step.price() : -step.price();
            return price > 0 ? price * int256(step.energy()) : int256(0);
        }
    }

    /// @dev The owner and the zone of a `BookEntry`.
    function _place(SignedOrder order, uint256 trader) private pure returns (uint256) {
        return order.participant() << 128 | uint256(TraderWord.zone(trader)) << 112;
    }

    function _min(uint256 a, uint256 b) private pure returns (uint256) {
        return a < b ? a : b;
    }
}
