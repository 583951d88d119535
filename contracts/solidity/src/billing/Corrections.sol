// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {abs, clamp, max, min} from "../Units.sol";
import {Rate} from "../registry/IRegistry.sol";
import {Charge} from "./Billing.sol";
import {Answer} from "./IBills.sol";
import {Islands} from "./Islands.sol";
import {Position} from "./Position.sol";
import {Pricing} from "./Pricing.sol";
import {Reading, Source} from "./Reading.sol";

/// @notice Keeps the settlements that can still change, and has the exchange book the difference when one does.
/// @dev It stores what a bill was worked out from, and not the bill. A revision prices the record before and after.
abstract contract Corrections is Pricing {
    /// A call's buyer whose reading is still to come has a record of its calls alone, against a reading of zero.
    struct Record {
        Reading reading;
        Source source;
        uint40 until;
        /// The part of the reading's reserve share that calls have been paid for.
        int32 answered;
        /// Whether a call of the member's was lodged before its reading, which is then kept whatever it says.
        bool hasCalled;
        Position position;
    }

    /// The correction window is cut into this many periods, and refundable money is summed by the period of its expiry.
    uint256 private constant PERIODS = 32;

    mapping(uint32 slot => mapping(uint32 participant => Record)) private _records;
    mapping(address supplier => mapping(uint256 period => int256)) private _refundable;

    function correct(uint32 participant, uint32[] calldata slots, int32[] calldata nets)
        external
        only(REGISTRY.operator())
    {
        require(slots.length == nets.length, LengthsDiffer());
        int256 most = max(_connectionLimit(participant), int256(uint256(_defaultOf(participant))));
        for (uint256 i; i < slots.length; ++i) {
            Record memory record = _records[slots[i]][participant];
            require(_isProvisional(record.source), NotProvisional(slots[i], participant));
            require(block.timestamp < record.until, WindowClosed(slots[i], participant));
            require(abs(nets[i]) <= most, OverCapacity(participant, uint256(most)));
            if (record.source == Source.Operator && record.reading.net() == nets[i]) continue;
            _correct(slots[i], participant, record, record.reading.withNet(nets[i]), Source.Operator);
        }
    }

    function replace(uint32 slot, uint32 participant, Reading reading, Source source)
        external
        only(address(EXCHANGE))
        returns (bool replaced, bool expired)
    {
        Record storage record = _records[slot][participant];
        if (record.source == Source.None || record.source >= source) return (false, false);
        if (block.timestamp >= record.until) return (false, true);
        _correct(slot, participant, record, reading, source);
        return (true, false);
    }

    function noteCall(uint32 slot, uint32 buyer) external only(EXCHANGE.reserves()) returns (bool isNew) {
        isNew = !_records[slot][buyer].hasCalled;
        _records[slot][buyer].hasCalled = true;
    }

    function bookAnswer(Answer calldata answer) external only(EXCHANGE.reserves()) {
        _revise(answer.slot, answer.provider, _providerAfter(answer));
        _revise(answer.slot, answer.buyer, _buyerAfter(answer));
    }

    function answerable(Answer calldata answer) external view returns (int256 energy) {
        if (_records[answer.slot][answer.provider].source != Source.Meter) return 0;
        int256 unpaid = unpaidReserve(answer.slot, answer.provider);
        energy = clamp(answer.energy, min(unpaid, 0), max(unpaid, 0));
        energy = _withinRoom(answer.slot, answer.provider, energy);
        return -_withinRoom(answer.slot, answer.buyer, -energy);
    }

    function costToBuyer(Answer calldata answer) external view returns (int256) {
        (Rate memory rate,) = _tariffOf(answer.slot, answer.buyer);
        Charge memory before = _chargeOf(answer.slot, answer.buyer, _records[answer.slot][answer.buyer], rate);
        Charge memory change = _less(_chargeOf(answer.slot, answer.buyer, _buyerAfter(answer), rate), before);
        return change.toSupplier + change.toOperator;
    }

    function readingOf(uint32 slot, uint32 participant)
        external
        view
        returns (int32 net, Source source, uint256 until)
    {
        Record storage record = _records[slot][participant];
        return (record.reading.net(), record.source, record.until);
    }

    function refundable(address supplier) external view returns (uint256 amount) {
        uint256 period = _periodOf(block.timestamp);
        for (uint256 last = _periodOf(block.timestamp + REGISTRY.correctionWindow()); period <= last; ++period) {
            amount += uint256(_refundable[supplier][period]);
        }
    }

    function unpaidReserve(uint32 slot, uint32 participant) public view returns (int256) {
        Record storage record = _records[slot][participant];
        int256 share = record.reading.reserve();
        return clamp(share - record.answered, min(share, 0), max(share, 0));
    }

    /// @notice Prices a reading that is being settled, and keeps it. Calls that were paid before it are included.
    function _keep(uint32 slot, uint32 participant, Reading reading, Source source, Position memory position)
        internal
        returns (Charge memory due)
    {
        uint40 until = uint40(block.timestamp + REGISTRY.correctionWindow());
        position.addCalls(_records[slot][participant].position);
        (due,) = _update(slot, participant, Record(reading, source, until, 0, _hasCalled(slot, participant), position));
        if (_isProvisional(source)) emit Provisional(slot, participant, source, until);
    }

    function _hasCalled(uint32 slot, uint32 participant) internal view returns (bool) {
        return _records[slot][participant].hasCalled;
    }

    function _correct(uint32 slot, uint32 participant, Record memory record, Reading reading, Source source) private {
        (record.reading, record.source) = (reading, source);
        emit Corrected(
            slot, participant, source, reading.net(), reading.outage(), reading.outageSeconds(), reading.reserve()
        );
        _revise(slot, participant, record);

        // What is final, and has nothing to do with reserve, would not have been kept had it come first.
        if (source == Source.Meter && reading.reserve() == 0 && record.position.reserve == 0 && !record.hasCalled) {
            delete _records[slot][participant];
        }
    }

    function _revise(uint32 slot, uint32 participant, Record memory record) private {
        (Charge memory change, address supplier) = _update(slot, participant, record);
        EXCHANGE.resettle(slot, participant, supplier, change);
    }

    /// @dev Stores a record, and gives what it costs beyond the one that it replaces.
    function _update(uint32 slot, uint32 participant, Record memory record)
        private
        returns (Charge memory change, address supplier)
    {
        Rate memory rate;
        (rate, supplier) = _tariffOf(slot, participant);
        Record memory stored = _records[slot][participant];
        Charge memory before = _chargeOf(slot, participant, stored, rate);
        Charge memory due = _chargeOf(slot, participant, record, rate);

        int256 more = _refundableOf(record, due) - _refundableOf(stored, before);
        if (more != 0) _refundable[supplier][_periodOf(record.until)] += more;
        _records[slot][participant] = record;
        change = _less(due, before);
    }

    function _buyerAfter(Answer calldata answer) private view returns (Record memory record) {
        (Rate memory rate,) = _tariffOf(answer.slot, answer.buyer);
        record = _records[answer.slot][answer.buyer];
        record.position.reserve -= int64(answer.energy);
        record.position.notePrice(-answer.energy, -answer.energy * _valueOf(answer), rate);
    }

    function _providerAfter(Answer calldata answer) private view returns (Record memory record) {
        (Rate memory rate,) = _tariffOf(answer.slot, answer.provider);
        record = _records[answer.slot][answer.provider];
        record.answered += int32(answer.energy);
        record.position.reserve += int64(answer.energy);
        record.position.notePrice(answer.energy, answer.energy * _valueOf(answer), rate);
    }

    /// @dev A provider that drops its load exports nothing, yet must keep its price. So its energy is valued at no more
    /// than the buyer would get for it unused, and the rest of the price is a fee between the two members. That still
    /// leaves a pair with idle meters nothing to gain from their suppliers. Say that import costs -0.05, export pays
    /// 0.08 and the price is 0.50. Of the 0.55 that the provider would gain on a kWh, 0.13 goes back to its supplier.
    /// It keeps 0.42, which is just what the idle buyer loses. The buyer's side has the same value, or a vast fee would
    /// shift the mean price of its other trades in an island.
    function _valueOf(Answer calldata answer) private view returns (int256) {
        (Rate memory ofBuyer,) = _tariffOf(answer.slot, answer.buyer);
        int256 unused = Islands.residualPrice(answer.energy, ofBuyer, OUTAGES.islandOf(answer.slot, answer.buyer));
        return answer.energy < 0 ? min(answer.price, unused) : max(-answer.price, unused);
    }

    function _chargeOf(uint32 slot, uint32 participant, Record memory record, Rate memory rate)
        private
        view
        returns (Charge memory)
    {
        return _charge(record.reading, record.position, rate, OUTAGES.islandOf(slot, participant));
    }

    /// @dev Cuts energy that a member would take, or give, to what its other trades leave of its connection limit. A
    /// member whose reading was not kept has no room, since nothing is known of its trades any more.
    function _withinRoom(uint32 slot, uint32 participant, int256 energy) private view returns (int256) {
        Record storage record = _records[slot][participant];
        int256 held = record.position.net;
        if (record.source == Source.None) {
            bool isUnsettled;
            (isUnsettled, held) = EXCHANGE.unsettledPosition(slot, participant);
            if (!isUnsettled) return 0;
            if (EXCHANGE.hasOutageReport(slot)) held = OUTAGES.netOf(slot, participant);
        }
        held += record.position.reserve;
        int256 limit = _connectionLimit(participant);
        return clamp(energy, min(-limit - held, 0), max(limit - held, 0));
    }

    function _connectionLimit(uint32 participant) private view returns (int256) {
        return int256(uint256(REGISTRY.traderOf(participant).connectionLimit()));
    }

    function _periodOf(uint256 time) private view returns (uint256) {
        return time / (REGISTRY.correctionWindow() / PERIODS + 1);
    }

    function _refundableOf(Record memory record, Charge memory due) private pure returns (int256) {
        return _isProvisional(record.source) ? max(due.toSupplier, 0) : int256(0);
    }

    function _isProvisional(Source source) private pure returns (bool) {
        return source != Source.None && source != Source.Meter;
    }

    function _less(Charge memory a, Charge memory b) private pure returns (Charge memory) {
        return Charge(a.grid - b.grid, a.island - b.island, a.toSupplier - b.toSupplier, a.toOperator - b.toOperator);
    }
}
