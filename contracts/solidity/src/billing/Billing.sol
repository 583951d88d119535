// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {clamp} from "../Units.sol";
import {Rate} from "../registry/IRegistry.sol";
import {Amount, Position} from "./Position.sol";
import {Reading, Readings} from "./Reading.sol";

/// @notice What a reading leaves over, and what the member pays for it. Energy taken and money paid are positive.
struct Charge {
    /// The residual that the supplier settles, and the one that the operator settles in an island.
    int256 grid;
    int256 island;
    int256 toSupplier;
    int256 toOperator;
}

/// @notice The rule that prices a reading against a position. `Billing.cs` is its twin.
/// @dev A bill depends on the member's own reading, trades and tariff, and on nothing that others do. `Islands`
/// adjusts it for an outage.
///
/// A trade that is not kept never pays. With an import price of 0.30, a farm sells 2 kWh at 0.40 and exports 1 kWh. It
/// buys the other from its supplier at 0.30, which would leave it 0.10 for energy that it never had. So it keeps what
/// it earned above its import price only as far as its meter shows export, and pays that 0.10 as well. Purchases below
/// the export price are the mirror. The money goes to the supplier, whose energy it was: the operator must gain nothing
/// from trades that it could arrange itself.
///
/// Energies stay under 2^35 and prices under 2^45, so nothing here can overflow.
library Billing {
    /// @notice Sets `due` to what a reading costs on the grid. It fills in the caller's struct, so that a loop over
    /// many readings needs only one.
    function charge(Charge memory due, Reading reading, Position memory position, Rate memory rate) internal pure {
        unchecked {
            int256 net = reading.net();
            (due.island, due.toOperator) = (0, 0);
            due.grid = net - position.net - position.reserve;
            due.toSupplier = atTariff(due.grid, rate) + _unkeptGain(position.dearSales, -net)
                + _unkeptGain(position.cheapPurchases, net);
        }
    }

    function atTariff(int256 energy, Rate memory rate) internal pure returns (int256) {
        unchecked {
            return energy * (energy > 0 ? rate.importPrice : rate.exportPrice);
        }
    }

    /// @notice What a missing reading is taken to be: `amount` taken, `amount` given, or nothing, whichever costs most.
    /// @return reading That reading.
    /// @return cost What it costs on the grid.
    function defaultReading(uint32 amount, Position memory position, Rate memory rate)
        internal
        pure
        returns (Reading reading, int256 cost)
    {
        int32[3] memory nets = [int32(amount), -int32(amount), 0];
        Charge memory due;
        for (uint256 i; i < nets.length; ++i) {
            charge(due, Readings.ZERO.withNet(nets[i]), position, rate);
            if (i == 0 || due.toSupplier > cost) (reading, cost) = (Readings.ZERO.withNet(nets[i]), due.toSupplier);
        }
    }

    /// @notice One slot's share of a daily amount. The running total is rounded down, so that days add up exactly.
    function spreadDown(uint256 perDay, uint256 slot, uint256 slotSeconds) internal pure returns (int256) {
        uint256 perSlot = perDay * slotSeconds;
        return int256(perSlot * (slot + 1) / 1 days - perSlot * slot / 1 days);
    }

    /// @dev The part of the gain on some trades for which the meter shows no energy, rounded up.
    function _unkeptGain(Amount memory gain, int256 metered) private pure returns (int256) {
        if (gain.energy == 0) return 0;
        unchecked {
            return gain.money - gain.money * clamp(metered, 0, gain.energy) / gain.energy;
        }
    }
}
