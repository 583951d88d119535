// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {ENERGY_LIMIT, PRICE_LIMIT} from "../Units.sol";
import {Words} from "../Words.sol";
import {BUY, BookEntry, EMERGENCY_BUY, RESERVE, SELL} from "../auction/BookEntry.sol";
import {TraderWord} from "../registry/TraderWord.sol";
// solhint-disable-next-line no-unused-import
import {HEADER_BYTES, STEP_BYTES, SignedOrder} from "./SignedOrder.sol";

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

    /// @notice Adds the usual orders in one pass each: sound bids and offers of the right carrier, funded, and together
    /// within the connection limit. It stops at any other, about which `survey` and `admit` decide.
    /// @dev Sorted and not crossed, such an order's prices rise from its first bid to its last offer.
    /// @param index The place of `order` in `traders` and `funds`.
    /// @return The first order that it did not add, and its place.
    function admitPlain(
        Screen memory screen,
        SignedOrder order,
        uint256 index,
        uint256[] memory traders,
        uint256[] memory funds
    ) internal pure returns (SignedOrder, uint256) {
        assembly ("memory-safe") {
            // Copies an order's steps behind the entry at `last`, and gives where the book then ends; zero if the order
            // is not plain. `left` starts as its funds. The book has room for the steps of void orders too.
            function copy(from, trader, left, last) -> written {
                let header := calldataload(from)
                let end := add(add(from, HEADER_BYTES), mul(byte(7, header), STEP_BYTES))
                let faults := or(gt(byte(7, header), MAX_STEPS), xor(byte(6, header), byte(8, trader)))
                // From here `header` is the owner and zone of a `BookEntry`, and `trader` the connection's room.
                header := or(shl(128, shr(224, header)), shl(112, and(shr(160, trader), 0xffff)))
                trader := and(shr(192, trader), 0xffffffff)
                // A bid just below the lowest price, so that the first step is checked like any other.
                let before := and(not(PRICE_LIMIT), 0xffffffffffffffff)
                for { from := add(from, HEADER_BYTES) } lt(from, end) { from := add(from, STEP_BYTES) } {
                    let step := shr(152, calldataload(from))
                    last := add(last, 32)
                    mstore(last, or(header, step))
                    // The price must rise, and the kind must not fall.
                    let rises := sgt(signextend(7, step), signextend(7, before))
                    faults := or(faults, iszero(gt(rises, lt(shr(96, step), shr(96, before)))))
                    before := step
                    // `step` is its energy next, and then what it costs if filled at its limit.
                    step := and(shr(64, step), 0xffffffff)
                    faults := or(faults, iszero(step))
                    trader := sub(trader, step)
                    step := mul(mul(signextend(7, before), step), sub(1, shl(1, shr(96, before))))
                    left := sub(left, mul(step, sgt(step, 0)))
                }
                // The last step has the highest kind and price, so it alone is held to `SELL` and the limit.
                faults := or(or(faults, shr(97, before)), sgt(signextend(7, before), PRICE_LIMIT))
                written := mul(last, iszero(or(faults, slt(or(trader, left), 0))))
            }

            let last := add(mload(screen), shl(5, mload(add(screen, 32))))
            for {} lt(index, mload(traders)) { index := add(index, 1) } {
                let place := shl(5, add(index, 1))
                place := copy(order, mload(add(traders, place)), mload(add(funds, place)), last)
                if iszero(place) { break }
                last := place
                order := add(add(order, HEADER_BYTES), mul(byte(7, calldataload(order)), STEP_BYTES))
            }
            mstore(add(screen, 32), shr(5, sub(last, mload(screen))))
        }
        return (order, index);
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
