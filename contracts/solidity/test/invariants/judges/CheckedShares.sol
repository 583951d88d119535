// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {abs, max, min} from "../../../src/Units.sol";
import {Rate} from "../../../src/registry/IRegistry.sol";
import {SLOT_SECONDS} from "../Town.sol";
import {Journal, Place} from "../model/Journal.sol";
import {Sheet, Traded, Via, atTariff} from "../model/Sheet.sol";

/// @notice Promise 6: a reading's shares count only as far as the chain shows an outage or a funded call.
abstract contract CheckedShares is Journal {
    /// Splitting a trade over the spans of an outage rounds by less than this many watt-hours.
    int256 private constant ROUNDING = 8;

    /// The part of each reserve share that calls have been paid for.
    mapping(uint32 slot => mapping(uint32 member => int256)) internal answeredOf;

    function _judgeShares(Place memory place, Sheet memory sheet, Rate memory rate) internal {
        _judgeOutageShare(place, sheet);
        for (uint256 i; i < sheet.trades.length; ++i) {
            Traded memory call = sheet.trades[i];
            if (call.via != Via.Call) continue;
            _equal(6, "a call counts beyond what its buyer paid", place, call.paid, int256(call.energy) * call.limit);
        }

        // The best that an island's price can be is the other tariff.
        int256 least = atTariff(sheet.residual() - sheet.island, rate)
            + min(int256(sheet.island) * rate.importPrice, int256(sheet.island) * rate.exportPrice);
        int256 paid = sheet.bill() - sheet.tradesCost() - _fixedCharges(place.member, rate);
        string memory what = sheet.hasCalls()
            ? "a residual with a call is billed below its tariff"
            : "a residual is billed below its tariff";
        _atMost(6, what, place, least, paid);
    }

    function _judgeAnswer(Place memory provider, int256 answered) internal {
        answeredOf[provider.slot][provider.member] += answered;
        _atMost(6, "calls are paid beyond the reserve share", provider, _beyondShare(provider), 0);
    }

    /// @notice By how much the paid calls exceed the reserve share of the reading that is billed.
    function _beyondShare(Place memory provider) internal view returns (int256) {
        int256 share = sheets[provider.slot][provider.member].billed.reserve;
        int256 answered = answeredOf[provider.slot][provider.member];
        return max(answered - max(share, 0), min(share, 0) - answered);
    }

    /// @dev In part of a slot, the island's residual is at most the share and the trades of that time. A reading that
    /// knows of no outage has its share by time. A meter may round by a watt-hour each second.
    function _judgeOutageShare(Place memory place, Sheet memory sheet) private {
        int256 time = _secondsShown(place.slot, place.member);
        if (time == 0) return _equal(6, "an outage share counts without an outage", place, sheet.island, 0);
        if (time == int32(SLOT_SECONDS)) return;

        int256 whole = int32(SLOT_SECONDS);
        int256 share = sheet.billed.outageSeconds > 0 ? sheet.billed.outage : sheet.billed.net * time / whole;
        int256 most = min(abs(share), _capacity(place.member) * time / whole + time);
        for (uint256 i; i < sheet.trades.length; ++i) {
            most += abs(sheet.trades[i].energy) * time / whole + ROUNDING;
        }
        _atMost(6, "an outage share counts beyond the outage", place, abs(sheet.island), most);
    }
}
