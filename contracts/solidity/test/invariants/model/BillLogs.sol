// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {Charge} from "../../../src/billing/Billing.sol";
import {Source} from "../../../src/billing/Reading.sol";
import {IVm} from "../../support/Vm.sol";
import {Place} from "./Journal.sol";
import {Metered, Sheet, isProvisional} from "./Sheet.sol";
import {TradeLogs} from "./TradeLogs.sol";

/// @notice Enters logged settlements, and their revisions, into the journal.
abstract contract BillLogs is TradeLogs {
    /// @dev `IExchange.Settled` gives the layout of the lines.
    function _readSettled(IVm.Log memory log) internal {
        (bool byDefault,, uint256[] memory lines) = abi.decode(log.data, (bool, uint32, uint256[]));
        for (uint256 i; i < lines.length; ++i) {
            uint256 first = lines[i];
            uint256 second = first & 1 == 1 ? lines[++i] : 0;
            Place memory place = Place(_topic(log, 1), uint32(first >> 224));
            _bill(place, int32(uint32(first >> 192)), byDefault);

            Charge memory due;
            (due.grid, due.toSupplier) = (int64(uint64(first >> 128)), int120(uint120(first >> 8)));
            (due.island, due.toOperator) = (int64(uint64(second >> 192)), int128(uint128(second)));
            _charge(place, due, int64(uint64(second >> 128)));
            if (due.island != 0) ++counted.islands;
        }
    }

    function _readResettled(IVm.Log memory log) internal {
        _charge(Place(_topic(log, 1), _topic(log, 2)), abi.decode(log.data, (Charge)), 0);
    }

    function _readCorrected(IVm.Log memory log) internal {
        Sheet storage sheet = _sheetOf(log);
        sheet.billed = sheet.sent;
        ++counted.corrections;
    }

    function _readTradesStopped(IVm.Log memory log) internal {
        Sheet storage sheet = _sheetOf(log);
        (sheet.stoppedPurchases, sheet.stoppedSales, sheet.refund) = abi.decode(log.data, (int64, int64, int128));
        ++counted.stoppedTrades;
    }

    function _sheetOf(IVm.Log memory log) internal view returns (Sheet storage) {
        return sheets[_topic(log, 1)][_topic(log, 2)];
    }

    function _bill(Place memory place, int32 net, bool byDefault) private {
        Sheet storage sheet = sheets[place.slot][place.member];
        _holds(7, "a slot is settled twice", place, sheet.billed.source == Source.None);
        if (byDefault) (sheet.billed, sheet.marked) = (Metered(Source.Default, net, 0, 0, 0), true);
        else sheet.billed = sheet.sent;
        sheet.billedAt = uint40(block.timestamp);
        if (isProvisional(sheet.billed.source)) provisionals.push(place);
    }

    function _charge(Place memory place, Charge memory due, int64 standby) private {
        Sheet storage sheet = sheets[place.slot][place.member];
        sheet.grid += int64(due.grid);
        sheet.island += int64(due.island);
        sheet.toSupplier += int128(due.toSupplier);
        sheet.toOperator += int128(due.toOperator);
        sheet.standby += standby;
        wealth[members[place.member].owner] += standby - due.toSupplier - due.toOperator;
        wealth[_supplierOf(place.member)] += due.toSupplier;
        wealth[address(this)] += due.toOperator - standby;
        _touch(place.slot, place.member);
    }
}
