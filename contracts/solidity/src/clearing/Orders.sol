// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {ENERGY_LIMIT, PRICE_LIMIT} from "../Units.sol";
import {BUY, BookEntry, EMERGENCY_BUY, RESERVE, SELL} from "../auction/BookEntry.sol";
import {TraderWord} from "../registry/TraderWord.sol";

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

    uint256 internal constant HEADER_BYTES = 72;
    uint256 internal constant STEP_BYTES = 13;
    uint256 internal constant MAX_STEPS = 8;

    /// @notice Checks that the steps are in range, in order and not crossed, and sums the bids and emergency claims.
    function survey(Screen memory screen, bytes calldata steps) internal pure returns (Verdict verdict) {
        if (steps.length > MAX_STEPS * STEP_BYTES) return Verdict.Malformed;
        (screen.bids, screen.urgent) = (0, 0);
        uint256 last;
        unchecked {
            for (uint256 cursor; cursor < steps.length; cursor += STEP_BYTES) {
                uint256 step = _stepAt(steps, cursor);
                (uint256 kind, uint256 energy, int256 price) = (step.kind(), step.energy(), step.price());
                if (kind > RESERVE || energy - 1 >= ENERGY_LIMIT) return Verdict.Malformed;
                if (price < -PRICE_LIMIT || price > PRICE_LIMIT) return Verdict.Malformed;
                if (cursor > 0) {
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
    function admit(Screen memory screen, bytes calldata steps, uint256 participant, uint256 trader, int256 funds)
        internal
        pure
        returns (Verdict)
    {
        _allot(screen, trader);
        uint256 count = screen.count;
        uint256 place = participant << 128 | uint256(TraderWord.zone(trader)) << 112;
        unchecked {
            for (uint256 cursor; cursor < steps.length; cursor += STEP_BYTES) {
                uint256 step = _clip(screen, _stepAt(steps, cursor), trader);
                if (step.energy() == 0) continue;
                funds -= _worstCase(step);
                screen.book[count++] = place | step;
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

    function _stepAt(bytes calldata steps, uint256 cursor) private pure returns (uint256 step) {
        assembly ("memory-safe") {
            step := shr(152, calldataload(add(steps.offset, cursor)))
        }
    }

    function _min(uint256 a, uint256 b) private pure returns (uint256) {
        return a < b ? a : b;
    }
}
