// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {Rate} from "../registry/IRegistry.sol";
import {Trade} from "./Trade.sol";

/// @notice Some energy, and money that goes with it.
struct Amount {
    int128 energy;
    int128 money;
}

/// @notice What billing needs to know of one member's trades in one slot. Energy bought is positive.
struct Position {
    /// The sum of its fills and deliveries.
    int64 net;
    /// The part of `net` that fell in the time for which the member was cut off.
    int64 islanded;
    /// The sum of the paid calls for reserve.
    int64 reserve;
    /// The sales above the member's import price, with what they earned above it.
    Amount dearSales;
    /// The purchases below its export price, with what they saved below it.
    Amount cheapPurchases;
    /// All sales with their earnings, and all purchases with their cost. They are only needed in an island.
    Amount sales;
    Amount purchases;
}

using Positions for Position global;

/// @dev Energies stay under 2^33 and prices under 2^45, so sums over a slot cannot overflow.
library Positions {
    /// @notice Whether billing must know a trade's price. On the grid, one between the member's tariffs changes
    /// nothing.
    function priceMatters(Trade trade, Rate memory rate, bool mayBeIslanded) internal pure returns (bool) {
        return mayBeIslanded || _gain(trade.energy(), trade.paid(), rate) > 0;
    }

    /// @notice Adds a trade's price to the sums. The caller adds its energy to `net` or `reserve`.
    function notePrice(Position memory position, int256 energy, int256 paid, Rate memory rate) internal pure {
        int256 gain = _gain(energy, paid, rate);
        if (energy > 0) {
            _add(position.purchases, energy, paid);
            if (gain > 0) _add(position.cheapPurchases, energy, gain);
        } else if (energy < 0) {
            _add(position.sales, -energy, -paid);
            if (gain > 0) _add(position.dearSales, -energy, gain);
        }
    }

    /// @notice Adds the calls for reserve that were paid before the rest of the position was known.
    function addCalls(Position memory position, Position memory calls) internal pure {
        position.reserve += calls.reserve;
        _add(position.dearSales, calls.dearSales.energy, calls.dearSales.money);
        _add(position.cheapPurchases, calls.cheapPurchases.energy, calls.cheapPurchases.money);
        _add(position.sales, calls.sales.energy, calls.sales.money);
        _add(position.purchases, calls.purchases.energy, calls.purchases.money);
    }

    /// @dev What a trade would gain if the supplier stood in for the member's own energy.
    function _gain(int256 energy, int256 paid, Rate memory rate) private pure returns (int256) {
        unchecked {
            return energy * (energy > 0 ? rate.exportPrice : rate.importPrice) - paid;
        }
    }

    function _add(Amount memory amount, int256 energy, int256 money) private pure {
        unchecked {
            amount.energy += int128(energy);
            amount.money += int128(money);
        }
    }
}
