// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";
import {ENERGY_LIMIT, PRICE_LIMIT} from "../Units.sol";
import {BUY, BookEntries, BookEntry, EMERGENCY_BUY, RESERVE, SELL} from "../auction/BookEntry.sol";
import {Allowance} from "../ledger/Allowance.sol";
import {TraderWord} from "../registry/TraderWord.sol";
import {SignedOrders} from "./SignedOrders.sol";

/// @notice Why an order counts or does not.
enum Verdict {
    Accepted,
    Malformed,
    Crossed,
    Unfunded,
    ReadingsMissing,
    NotOpen
}

/// @notice The book as it grows, and the order that is being added to it.
struct Screen {
    BookEntry[] book;
    uint256 count;
    int256 emergencyCap;
    // What `Orders.survey` found, and then what `Orders.admit` has left to give out.
    uint256 bids;
    uint256 urgent;
    uint256 sellable;
}

/// @notice Turns a signed order into steps of the book, exactly as `OrderScreen.cs` does.
/// @dev `order` starts with the order in question. Eight steps of 32-bit energies and 44-bit prices cannot overflow.
library Orders {
    using SignedOrders for bytes;

    uint256 internal constant MAX_STEPS = 8;

    /// @notice Checks that the steps are in range, in order and not crossed, and sums the bids and emergency claims.
    function survey(Screen memory screen, bytes calldata order) internal pure returns (Verdict verdict) {
        uint256 count = order.header().stepCount();
        if (count > MAX_STEPS) return Verdict.Malformed;
        (screen.bids, screen.urgent) = (0, 0);
        BookEntry last;
        for (uint256 i; i < count; ++i) {
            BookEntry step = order.step(i);
            if (!_isInRange(step) || (i > 0 && !_precedes(last, step))) return Verdict.Malformed;
            if (i > 0 && _crosses(last, step)) verdict = Verdict.Crossed;
            unchecked {
                if (step.kind() == BUY) screen.bids += step.energy();
                else if (step.kind() == EMERGENCY_BUY) screen.urgent += step.energy();
            }
            last = step;
        }
    }

    /// @notice Adds surveyed steps, clipped to their owner's limits, unless the funds do not cover their worst case.
    /// @dev `screen.urgent` must have been set to zero if the owner is not in an emergency.
    function admit(Screen memory screen, bytes calldata order, TraderWord trader, Allowance allowance)
        internal
        pure
        returns (Verdict)
    {
        _allot(screen, trader, allowance);
        (uint256 count, int256 funds) = (screen.count, allowance.funds());
        unchecked {
            for (uint256 i; i < order.header().stepCount(); ++i) {
                BookEntry step = _clip(screen, order.step(i), trader);
                if (step.energy() == 0) continue;
                if (step.cost() < 0) funds += step.cost() * int256(step.energy());
                screen.book[count++] = step.placed(order.header().participant(), trader.zone());
            }
        }
        if (funds < 0) return Verdict.Unfunded;
        screen.count = count;
        return Verdict.Accepted;
    }

    /// @notice The book, without the room that void orders left unused.
    function finish(Screen memory screen) internal pure returns (BookEntry[] memory book) {
        book = screen.book;
        uint256 count = screen.count;
        assembly ("memory-safe") {
            mstore(book, count)
        }
    }

    /// @dev Forwards and options have their part of the connection already. Of the rest, an emergency has the first
    /// claim, and the cheapest bids give way. Its owner sells nothing meanwhile. Leaves in `screen.bids` how much of
    /// the bids must go.
    function _allot(Screen memory screen, TraderWord trader, Allowance allowance) private pure {
        unchecked {
            uint256 buyable = trader.connectionLimit() - allowance.bought();
            uint256 sellable = trader.connectionLimit() - allowance.sold();
            uint256 urgent = screen.urgent;
            if (urgent > 0) screen.urgent = urgent = Math.min(urgent, Math.min(buyable, trader.emergencyLimit()));
            screen.sellable = urgent > 0 ? 0 : sellable;
            screen.bids = screen.bids + urgent > buyable ? screen.bids + urgent - buyable : 0;
        }
    }

    function _clip(Screen memory screen, BookEntry step, TraderWord trader) private pure returns (BookEntry) {
        uint256 energy = step.energy();
        unchecked {
            if (step.kind() == BUY) {
                uint256 cut = Math.min(screen.bids, energy);
                screen.bids -= cut;
                return step.withEnergy(energy - cut);
            }
            if (step.kind() == EMERGENCY_BUY) {
                energy = Math.min(screen.urgent, energy);
                screen.urgent -= energy;
                return BookEntries.pack(0, 0, trader.tier(), EMERGENCY_BUY, energy, screen.emergencyCap);
            }
            energy = Math.min(screen.sellable, energy);
            screen.sellable -= energy;
            return step.withEnergy(energy);
        }
    }

    function _isInRange(BookEntry step) private pure returns (bool) {
        return step.kind() <= RESERVE && step.energy() > 0 && step.energy() <= ENERGY_LIMIT
            && step.price() >= -PRICE_LIMIT && step.price() <= PRICE_LIMIT;
    }

    function _precedes(BookEntry a, BookEntry b) private pure returns (bool) {
        return a.kind() < b.kind() || (a.kind() == b.kind() && a.price() < b.price());
    }

    function _crosses(BookEntry a, BookEntry b) private pure returns (bool) {
        return a.kind() == BUY && b.kind() == SELL && a.price() >= b.price();
    }
}
