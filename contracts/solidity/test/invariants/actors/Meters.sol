// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {clamp} from "../../../src/Units.sol";
import {Source} from "../../../src/billing/Reading.sol";
import {AccountState, IExchange} from "../../../src/ledger/IExchange.sol";
import {VM} from "../../support/Vm.sol";
import {MEMBERS, SLOT_SECONDS} from "../Town.sol";
import {Place} from "../model/Journal.sol";
import {Metered, Sheet, isProvisional} from "../model/Sheet.sol";
import {Tastes} from "./Tastes.sol";

/// @notice Members' meters: they measure, lie in their shares, estimate, fall silent and tell the truth late.
abstract contract Meters is Tastes {
    /// What a member means to do with its meter in a slot.
    struct Intent {
        bool isIdle;
        int32 reserve;
    }

    mapping(uint32 slot => mapping(uint32 member => Intent)) internal intents;
    mapping(uint32 slot => mapping(uint32 member => Metered)) private _truths;
    mapping(uint32 member => uint256) private _silentUntil;
    uint256 private _noDefaultsUntil;

    /// @notice Settles each slot that has ended. Overdue readings are often beaten by the supplier's defaults.
    function _meterAll() internal {
        AccountState[] memory accounts = _accounts();
        (uint32 slot, bool isEager) = (type(uint32).max, block.timestamp >= _noDefaultsUntil && !_oneIn(3));
        for (uint32 member; member < MEMBERS; ++member) {
            uint32 next = accounts[member].nextReading;
            if (next < slot && !_hasLeft(member, next)) slot = next;
        }
        for (; _isOver(slot); ++slot) {
            if (block.timestamp >= _endOf(slot) + READING_WINDOW && isEager) _sendDefaults(slot);
            bytes memory readings = _dueReadings(slot);
            if (readings.length > 0) _send(address(exchange), abi.encodeCall(IExchange.settle, (slot, readings)), "");
        }
    }

    /// @notice A meter falls silent for a few slots, or for many in which nobody sends a default either.
    function _withholdReadings() internal {
        uint256 slots = _oneIn(4) ? 12 : 2 + _roll(4);
        _silentUntil[_anyone()] = block.timestamp + slots * SLOT;
        if (slots == 12) _noDefaultsUntil = block.timestamp + slots * SLOT;
    }

    /// @notice The supplier sends defaults for everyone, whether or not they are overdue or settled.
    function _rushDefaults() internal {
        uint32 slot = _account(_anyone()).nextReading;
        _sendDefaults(slot > 0 && _oneIn(4) ? slot - 1 : slot);
    }

    /// @notice Sends a reading for a recent default or estimate: mostly the true one, and often more than once.
    function _sendLateReading() internal {
        if (provisionals.length == 0) return;
        Place memory place = _recentProvisional();
        do {
            Metered memory reading = _truthOf(place.slot, place.member);
            bool isFinal = sheets[place.slot][place.member].billed.source == Source.Meter;
            if (_oneIn(4)) reading = _estimateOf(reading);
            else if (isFinal && _oneIn(2)) reading.net -= 1000;
            _resend(place, reading);
        } while (_oneIn(2));
    }

    function _sendAllTruths() internal {
        for (uint256 i; i < provisionals.length; ++i) {
            Place memory place = provisionals[i];
            if (!isProvisional(sheets[place.slot][place.member].billed.source)) continue;
            _resend(place, _truthOf(place.slot, place.member));
        }
    }

    function _recentProvisional() internal returns (Place memory) {
        return provisionals[provisionals.length - 1 - _roll(provisionals.length < 6 ? provisionals.length : 6)];
    }

    /// @notice The readings that are due for a slot. Now and then one is an estimate, forged, or sent twice.
    function _dueReadings(uint32 slot) internal returns (bytes memory readings) {
        AccountState[] memory accounts = _accounts();
        for (uint32 member; member < MEMBERS; ++member) {
            if (accounts[member].nextReading != slot || block.timestamp < _silentUntil[member]) continue;
            Metered memory reading = _truthOf(slot, member);
            if (_oneIn(12) && !_hasLeft(member, slot)) {
                _noteCostIfTrue(slot, member);
                reading = _estimateOf(reading);
            }
            sheets[slot][member].sent = reading;
            bytes memory signed = _signed(_oneIn(60) ? 0xbad : _meterKey(member), slot, member, reading);
            readings = bytes.concat(readings, signed, _oneIn(20) ? signed : new bytes(0));
        }
    }

    function _isOver(uint32 slot) internal view returns (bool) {
        return block.timestamp >= _endOf(slot) && exchange.isFinal(slot);
    }

    function _sendDefaults(uint32 slot) private {
        uint256[] memory everyone = new uint256[](MEMBERS);
        AccountState[] memory accounts = _accounts();
        for (uint32 member; member < MEMBERS; ++member) {
            everyone[member] = member;
            if (accounts[member].nextReading == slot && _isOver(slot)) _noteCostIfTrue(slot, member);
        }
        bytes memory data = abi.encodeCall(IExchange.settleByDefault, (slot, everyone));
        _send(SUPPLIER, address(exchange), data, abi.encodePacked(IExchange.ReadingsNotOverdue.selector));
    }

    function _resend(Place memory place, Metered memory reading) private {
        Sheet memory before = sheets[place.slot][place.member];
        sheets[place.slot][place.member].sent = reading;
        bytes memory signed = _signed(_meterKey(place.member), place.slot, place.member, reading);
        _send(address(exchange), abi.encodeCall(IExchange.settle, (place.slot, signed)), "");
        _judgeLateReading(place, before);
    }

    /// @dev Settles the true reading, and undoes that.
    function _noteCostIfTrue(uint32 slot, uint32 member) private {
        bytes memory signed = _signed(_meterKey(member), slot, member, _truthOf(slot, member));
        int256 before = _account(member).balance;
        uint256 snapshot = VM.snapshotState();
        exchange.settle(slot, signed);
        int256 cost = before - _account(member).balance;
        VM.revertToStateAndDelete(snapshot);
        costIfTrue[slot][member] = cost;
    }

    /// @dev The reading that the meter signs as measured. It is drawn once, when the slot's outages are known.
    function _truthOf(uint32 slot, uint32 member) private returns (Metered memory reading) {
        reading = _truths[slot][member];
        if (reading.source != Source.None) return reading;

        Intent memory intent = intents[slot][member];
        (reading.source, reading.reserve) = (Source.Meter, intent.reserve);
        if (!intent.isIdle) reading.net = _someNet(slot, member, intent.reserve);
        int256 time = _secondsCut(slot, member);
        reading.outageSeconds = uint32(uint256(time));
        reading.outage = int32(reading.net * time / int32(SLOT_SECONDS));
        if (_oneIn(intent.isIdle ? 4 : 12)) _lie(reading, intent.isIdle);
        _truths[slot][member] = reading;
    }

    function _someNet(uint32 slot, uint32 member, int256 reserve) private returns (int32) {
        if (_oneIn(8)) return 0;
        Sheet memory sheet = sheets[slot][member];
        int256 net = sheet.position() + reserve + (_oneIn(3) ? int256(0) : _between(-3000, 3000));
        return int32(clamp(net, -_capacity(member), _capacity(member)));
    }

    /// @dev The net stays true: no contract can check it.
    function _lie(Metered memory reading, bool isIdle) private {
        uint256 lot = _roll(isIdle ? 2 : 5);
        if (lot == 0) (reading.outage, reading.outageSeconds) = (0, 0);
        else if (lot < 4) reading.outageSeconds = _oneIn(2) ? SLOT_SECONDS : 1 + _roll(2 * SLOT_SECONDS);
        if (lot > 1 && lot < 4) reading.outage = _oneIn(2) ? reading.net : int32(_eitherSign(1_000_000));
        if (lot == 4) reading.reserve = _oneIn(2) ? reading.net : int32(_eitherSign(1_000_000));
    }

    function _estimateOf(Metered memory reading) private returns (Metered memory) {
        reading.source = Source.Estimate;
        if (!_oneIn(4)) reading.net += int32(_between(-5000, 5000));
        if (_oneIn(3)) reading.reserve = int32(_between(-5000, 5000));
        return reading;
    }

    function _signed(uint256 key, uint32 slot, uint32 member, Metered memory reading)
        private
        view
        returns (bytes memory)
    {
        int32[4] memory values = [reading.net, reading.outage, int32(reading.outageSeconds), reading.reserve];
        return
            _signReading(
                reading.source == Source.Meter ? bytes("Reading") : bytes("Estimate"), key, member, slot, values
            );
    }
}
