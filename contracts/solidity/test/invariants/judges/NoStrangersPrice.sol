// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {abs, max, min} from "../../../src/Units.sol";
import {Rate} from "../../../src/registry/IRegistry.sol";
import {EMERGENCY_CAP} from "../Town.sol";
import {Journal, Place} from "../model/Journal.sol";
import {Sheet, Traded, Via, atTariff} from "../model/Sheet.sol";

/// @notice Promise 2: a bill is never worse than each fill at its signed limit and the residual at the own tariff.
/// @dev A trade that an outage stopped costs nothing, but for what a fill's limit has above the highest price that is
/// refunded. Where an outage covers part of a slot, the residuals on the grid and in the island each count at the
/// tariff. A forward's limit includes the link fees published at its recording.
abstract contract NoStrangersPrice is Journal {
    function _judgeBill(Place memory place, Sheet memory sheet, Rate memory rate) internal {
        int256 residual = atTariff(sheet.residual(), rate);
        int256 time = _secondsShown(place.slot, place.member);
        if (time > 0) {
            residual = max(residual, atTariff(sheet.residual() - sheet.island, rate) + atTariff(sheet.island, rate));
        }
        int256 worst = _atLimits(sheet, rate) + residual + _fixedCharges(place.member, rate);
        string memory what = "a bill exceeds its limits";
        if (sheet.stoppedPurchases + sheet.stoppedSales > 0) what = "a bill with a stopped trade exceeds its limits";
        if (sheet.hasCalls()) what = "a bill with a call exceeds its limits";
        _atMost(2, what, place, sheet.bill(), worst);
    }

    function _atLimits(Sheet memory sheet, Rate memory rate) private pure returns (int256 money) {
        for (uint256 i; i < sheet.trades.length; ++i) {
            money += abs(sheet.trades[i].energy) * _worstCost(sheet.trades[i], rate);
        }
        return money - _stopped(sheet, rate, 1, sheet.stoppedPurchases) - _stopped(sheet, rate, -1, sheet.stoppedSales);
    }

    /// @dev What the stopped energy of one side would have cost. The logs do not say which trades it came from, so it
    /// is taken from the cheapest.
    function _stopped(Sheet memory sheet, Rate memory rate, int256 side, int256 energy)
        private
        pure
        returns (int256 money)
    {
        for (uint256 taken; energy > 0;) {
            (uint256 cheapest, int256 cost) = (0, type(int256).max);
            for (uint256 i; i < sheet.trades.length; ++i) {
                Traded memory trade = sheet.trades[i];
                if ((taken >> i) & 1 == 1 || trade.via == Via.Call || trade.energy * side <= 0) continue;
                if (_refund(trade, rate) < cost) (cheapest, cost) = (i, _refund(trade, rate));
            }
            int256 part = min(energy, abs(sheet.trades[cheapest].energy));
            (money, energy, taken) = (money + part * cost, energy - part, taken | 1 << cheapest);
        }
    }

    function _refund(Traded memory trade, Rate memory rate) private pure returns (int256) {
        int256 highest = max(max(abs(rate.importPrice), abs(rate.exportPrice)), EMERGENCY_CAP);
        return trade.via == Via.Auction ? min(_worstCost(trade, rate), highest) : _worstCost(trade, rate);
    }

    /// @dev An ask above the import price counts as that price, and a bid below the export price likewise.
    function _worstCost(Traded memory trade, Rate memory rate) private pure returns (int256) {
        return trade.energy > 0 ? max(trade.limit, rate.exportPrice) : -min(trade.limit, rate.importPrice);
    }
}
