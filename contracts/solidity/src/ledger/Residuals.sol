// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {Rate} from "../registry/IRegistry.sol";
import {PriceWord} from "./PriceWord.sol";

/// @notice One participant's slot on its way through settlement. A batch reuses one.
struct Bill {
    // What the meter signed.
    int256 net;
    int256 outage;
    int256 outageSeconds;
    int256 reserve;
    // What was traded, and the zone's word of `PriceWord`.
    int256 spot;
    int256 contracted;
    uint256 prices;
    // What `Residuals.charge` makes of it.
    int256 grid;
    int256 island;
    int256 toSupplier;
    int256 toOperator;
}

/// @notice Prices what a reading leaves over, exactly as `Settlement.cs` does.
/// @dev Energies stay under 2^64 and prices under 2^44, so nothing here can overflow.
library Residuals {
    function charge(Bill memory bill, Rate memory rate, int256 slotSeconds) internal pure {
        unchecked {
            int256 spot = bill.spot;
            int256 grid = bill.net - bill.reserve - spot - bill.contracted;
            int256 island;
            int256 toOperator;
            if (bill.outageSeconds > 0) {
                int256 time = _min(bill.outageSeconds, slotSeconds);
                island = time == slotSeconds ? grid : bill.outage - (spot + bill.contracted) * time / slotSeconds;
                grid -= island;
                spot -= spot * time / slotSeconds;
                toOperator = island * _islandPrice(bill.prices, rate);
            }

            // Passing the supplier's energy through the spot market must not pay; the gain goes to the operator.
            if (grid > 0 && spot < 0) {
                toOperator += _min(grid, -spot) * _positive(PriceWord.highest(bill.prices) - rate.importPrice);
            } else if (grid < 0 && spot > 0) {
                toOperator += _min(-grid, spot) * _positive(rate.exportPrice - PriceWord.lowest(bill.prices));
            }

            bill.grid = grid;
            bill.island = island;
            bill.toSupplier = grid * (grid > 0 ? rate.importPrice : rate.exportPrice);
            bill.toOperator = toOperator;
        }
    }

    /// @notice Whether any of a zone's prices lies outside a tariff, so that `charge` can owe the operator something.
    function rewardsResale(uint256 prices, Rate memory rate) internal pure returns (bool) {
        if (prices == 0) return false;
        return PriceWord.highest(prices) > rate.importPrice || PriceWord.lowest(prices) < rate.exportPrice;
    }

    /// @notice One slot's share of a daily amount. The running total is rounded down, so that days add up exactly.
    function spreadDown(uint256 perDay, uint256 slot, uint256 slotSeconds) internal pure returns (int256) {
        uint256 perSlot = perDay * slotSeconds;
        return int256(perSlot * (slot + 1) / 1 days - perSlot * slot / 1 days);
    }

    function _islandPrice(uint256 prices, Rate memory rate) private pure returns (int256) {
        return prices != 0 ? PriceWord.price(prices) : (int256(rate.importPrice) + rate.exportPrice) >> 1;
    }

    function _min(int256 a, int256 b) private pure returns (int256) {
        return a < b ? a : b;
    }

    function _positive(int256 a) private pure returns (int256) {
        return a > 0 ? a : int256(0);
    }
}
