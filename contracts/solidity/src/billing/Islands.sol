// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {clamp, max, min} from "../Units.sol";
import {Rate} from "../registry/IRegistry.sol";
import {Billing, Charge} from "./Billing.sol";
import {Amount, Position} from "./Position.sol";
import {Reading} from "./Reading.sol";

/// @notice What the chain knows of a member's outage in a slot.
struct Island {
    /// For how many of the slot's `slotSeconds` it was cut off.
    int256 cutSeconds;
    int256 slotSeconds;
    /// The zone's price, if it has one.
    bool priced;
    int256 price;
    /// The most that the member's connection carries in a whole slot.
    int256 capacity;
}

/// @notice The rule for a residual in an island, where there is no supplier. `IslandBilling.cs` is its twin.
/// @dev The operator settles it at the zone's price. Others set that price, so it is held between the member's own two
/// tariffs. Energies stay under 2^35 and prices under 2^45, so nothing here can overflow.
library Islands {
    /// @notice Moves the island's part of the residual in `due` from the supplier to the operator.
    function adjust(
        Charge memory due,
        Reading reading,
        Position memory position,
        Rate memory rate,
        Island memory island
    ) internal pure {
        if (island.cutSeconds == 0) return;
        unchecked {
            (int256 metered, int256 traded) = _inIsland(reading, position, island);
            due.island = metered - traded;
            int256 atTariff = Billing.atTariff(due.grid, rate) - Billing.atTariff(due.grid - due.island, rate);
            due.grid -= due.island;
            due.toSupplier -= atTariff;

            // Where export pays more than import, no price lies between the two, so the member's total stays the same.
            if (rate.exportPrice > rate.importPrice) {
                due.toOperator += atTariff;
                return;
            }

            int256 price = _priceIn(island, rate);
            due.toOperator += due.island * price;
            due.toSupplier += _unkept(due.island, traded, position, rate, price);
        }
    }

    /// @notice The part of the meter's net that passed while the member was not cut off.
    function netOnGrid(Reading reading, Position memory position, Island memory island) internal pure returns (int256) {
        int256 net = reading.net();
        if (island.cutSeconds == 0) return net;
        (int256 metered,) = _inIsland(reading, position, island);
        return clamp(net - metered, min(net, 0), max(net, 0));
    }

    /// @notice The price of the residual that a call leaves to a member who does not use it. A call counts in the
    /// island only if the member was cut off for the whole slot.
    function residualPrice(int256 residual, Rate memory rate, Island memory island) internal pure returns (int256) {
        if (island.cutSeconds == island.slotSeconds && rate.exportPrice <= rate.importPrice) {
            return _priceIn(island, rate);
        }
        return residual > 0 ? rate.importPrice : rate.exportPrice;
    }

    function _priceIn(Island memory island, Rate memory rate) private pure returns (int256) {
        if (island.priced) return clamp(island.price, rate.exportPrice, rate.importPrice);
        unchecked {
            return (int256(rate.importPrice) + rate.exportPrice) >> 1;
        }
    }

    /// @dev What the meter counted while the member was cut off, and what it had traded for that time. The chain alone
    /// says how long that was. A reading that claims longer is scaled down, and one that knows of no outage is split by
    /// time, as far as calls do not account for it.
    function _inIsland(Reading reading, Position memory position, Island memory island)
        private
        pure
        returns (int256 metered, int256 traded)
    {
        unchecked {
            (int256 time, int256 whole) = (island.cutSeconds, island.slotSeconds);
            if (time == whole) return (reading.net(), int256(position.net) + position.reserve);

            int256 claimed = min(int256(uint256(reading.outageSeconds())), whole);
            int256 net = reading.net();
            metered = claimed == 0
                ? clamp(net - position.reserve, min(net, 0), max(net, 0)) * time / whole
                : reading.outage() * min(time, claimed) / claimed;

            // A watt-hour for each second allows for a meter's rounding.
            int256 most = island.capacity * time / whole + time;
            return (clamp(metered, -most, most), position.islanded);
        }
    }

    /// @dev In an island too, an undelivered sale costs what the member's sales earned on average, and an unused
    /// purchase earns only what its purchases cost. Beyond the tariffs, `Billing` has already seen to that.
    function _unkept(int256 residual, int256 traded, Position memory position, Rate memory rate, int256 price)
        private
        pure
        returns (int256)
    {
        unchecked {
            if (residual > 0 && traded < 0) {
                int256 earned = _meanPrice(position.sales, price, 1);
                return min(residual, -traded) * (clamp(earned, price, rate.importPrice) - price);
            }
            if (residual < 0 && traded > 0) {
                int256 cost = _meanPrice(position.purchases, price, -1);
                return min(-residual, traded) * (price - clamp(cost, rate.exportPrice, price));
            }
            return 0;
        }
    }

    /// @dev Rounded up if `direction` is 1 and down if it is -1; `otherwise` if there are no trades.
    function _meanPrice(Amount memory trades, int256 otherwise, int256 direction) private pure returns (int256 price) {
        if (trades.energy == 0) return otherwise;
        unchecked {
            price = trades.money / trades.energy;
            if ((trades.money % trades.energy) * direction > 0) price += direction;
        }
    }
}
