// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {IBills} from "../../src/billing/IBills.sol";
import {IClearing} from "../../src/clearing/IClearing.sol";
import {IForwards} from "../../src/instruments/IForwards.sol";
import {Reserves} from "../../src/instruments/Reserves.sol";
import {AccountState, IExchange} from "../../src/ledger/IExchange.sol";
import {IOutages} from "../../src/outages/IOutages.sol";
import {Rate} from "../../src/registry/IRegistry.sol";
import {ISharing} from "../../src/sharing/ISharing.sol";
import {IVm, VM} from "../support/Vm.sol";
import {MEMBERS} from "./Town.sol";
import {BoundedExposure} from "./judges/BoundedExposure.sol";
import {FairSharing} from "./judges/FairSharing.sol";
import {NoGainWithoutEnergy} from "./judges/NoGainWithoutEnergy.sol";
import {NoStrangersPrice} from "./judges/NoStrangersPrice.sol";
import {NoWayOutEarly} from "./judges/NoWayOutEarly.sol";
import {TrueReadingWins} from "./judges/TrueReadingWins.sol";
import {TwoSides} from "./judges/TwoSides.sol";
import {BillLogs} from "./model/BillLogs.sol";
import {Place} from "./model/Journal.sol";
import {Sheet} from "./model/Sheet.sol";

/// @notice Sends the actors' transactions, enters their logs into the journal, and has each changed bill judged.
abstract contract Referee is
    BillLogs,
    TwoSides,
    NoStrangersPrice,
    NoGainWithoutEnergy,
    BoundedExposure,
    NoWayOutEarly,
    TrueReadingWins,
    FairSharing
{
    uint32[] private _touchedSlots;
    /// One bit for each member.
    mapping(uint32 slot => uint256) private _touchedMembers;

    /// @notice The contracts refused something for a reason that the actor had no cause to expect.
    error UnexpectedRefusal(bytes4 call, bytes reason);

    function _openJournal() internal {
        for (uint32 member; member < MEMBERS; ++member) {
            wealth[members[member].owner] = _account(member).balance;
        }
        for (uint256 i; i < 3; ++i) {
            wealth[_houses()[i]] = exchange.houseBalance(_houses()[i]);
        }
    }

    /// @param refusals The selectors of the errors that may come, packed. Any other revert fails the run.
    function _send(address sender, address target, bytes memory data, bytes memory refusals) internal returns (bool) {
        VM.recordLogs();
        VM.prank(sender);
        // solhint-disable-next-line avoid-low-level-calls
        (bool done, bytes memory reason) = target.call(data);
        IVm.Log[] memory logs = VM.getRecordedLogs();
        if (!done) {
            require(_isAmong(bytes4(reason), refusals), UnexpectedRefusal(bytes4(data), reason));
            return false;
        }

        for (uint256 i; i < logs.length; ++i) {
            _read(logs[i]);
        }
        for (; _touchedSlots.length > 0; _touchedSlots.pop()) {
            _judgeSlot(_touchedSlots[_touchedSlots.length - 1]);
        }
        return true;
    }

    /// @notice Sends as the operator.
    function _send(address target, bytes memory data, bytes memory refusals) internal returns (bool) {
        return _send(address(this), target, data, refusals);
    }

    function _judgeAccounts() internal {
        AccountState[] memory accounts = _accounts();
        _judgeMoney(accounts);
        _judgeHoldings(accounts);
    }

    function _touch(uint32 slot, uint32 member) internal override {
        if (_touchedMembers[slot] == 0) _touchedSlots.push(slot);
        _touchedMembers[slot] |= 1 << member;
    }

    function _noteAnswer(Place memory provider, int256 answered) internal override {
        _judgeAnswer(provider, answered);
    }

    function _accounts() internal view returns (AccountState[] memory) {
        uint32[] memory everyone = new uint32[](MEMBERS);
        for (uint32 member; member < MEMBERS; ++member) {
            everyone[member] = member;
        }
        return exchange.accounts(everyone);
    }

    function _read(IVm.Log memory log) private {
        bytes32 name = log.topics[0];
        if (name == IClearing.Cleared.selector) _readCleared(log);
        else if (name == IForwards.Delivered.selector) _readDelivered(log);
        else if (name == Reserves.ReservePaid.selector) _readReservePaid(log);
        else if (name == IExchange.Settled.selector) _readSettled(log);
        else if (name == IExchange.Resettled.selector) _readResettled(log);
        else if (name == IBills.Corrected.selector) _readCorrected(log);
        else if (name == IBills.Provisional.selector) _sheetOf(log).marked = true;
        else if (name == Reserves.CallLodged.selector) _sheetOf(log).hasLodgedCall = true;
        else if (name == IOutages.TradesStopped.selector) _readTradesStopped(log);
        else if (name == IOutages.OutageReported.selector) isReported[_topic(log, 1)] = true;
        else if (name == ISharing.Shared.selector) _judgeShared(log);
        else if (name == IExchange.Leaving.selector) leavesAt[_topic(log, 1)] = abi.decode(log.data, (uint32));
    }

    function _judgeSlot(uint32 slot) private {
        Sheet[] memory all = new Sheet[](MEMBERS);
        bool hasBills;
        for (uint32 member; member < MEMBERS; ++member) {
            all[member] = sheets[slot][member];
            if ((_touchedMembers[slot] >> member) & 1 == 0) continue;
            (Place memory place, Sheet memory sheet) = (Place(slot, member), all[member]);
            _judgeTrades(place, sheet);
            if (!sheet.isSettled()) continue;

            Rate memory rate = _rateOf(member, slot);
            _judgeResidual(place, sheet);
            _judgeBill(place, sheet, rate);
            _judgeShares(place, sheet, rate);
            _judgeMark(place, sheet);
            hasBills = true;
        }
        delete _touchedMembers[slot];
        _judgeEnergy(slot, all);
        if (hasBills) _judgeIdleGroups(slot, all);
    }

    function _isAmong(bytes4 reason, bytes memory refusals) private pure returns (bool) {
        for (uint256 i; i < refusals.length; i += 4) {
            bytes memory one = abi.encodePacked(refusals[i], refusals[i + 1], refusals[i + 2], refusals[i + 3]);
            if (bytes4(one) == reason) return true;
        }
        return false;
    }
}
