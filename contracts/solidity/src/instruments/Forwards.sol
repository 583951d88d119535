// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {Heap} from "@openzeppelin/contracts/utils/structs/Heap.sol";
import {Signature, Signatures} from "../Signatures.sol";
import {ZoneTerms} from "../auction/IAuction.sol";
import {Exchange} from "../ledger/Exchange.sol";
import {Delivery} from "../ledger/IExchange.sol";
import {Agreements} from "./Agreements.sol";

/// @notice Delivers forwards and exercised options into each slot's positions. `IForwards` is its manual.
contract Forwards is Agreements {
    using Heap for Heap.Uint256Heap;

    struct Report {
        bool given;
        int32 millidegrees;
    }

    struct Use {
        uint128 up;
        uint128 down;
    }

    bytes32 private constant TEMPERATURE = keccak256("Temperature(uint32 slot,int32 millidegrees)");

    /// One more than the slot that `deliver` last worked on, the last running forward that it did, and if it is done.
    uint32 private _working;
    uint32 private _cursor;
    bool private _done;
    bool private _usedLinks;
    /// The list of running forwards.
    uint32 private _head;
    uint32 private _tail;

    mapping(uint32 slot => Report) public temperatures;
    mapping(uint32 slot => mapping(uint256 zone => Use)) private _uses;

    constructor(Exchange exchange) Agreements(exchange) {}

    function report(uint32 slot, int32 millidegrees, Signature calldata ofOracle) external {
        require(slot >= openSlot(), GateClosed(slot));
        require(!temperatures[slot].given, AlreadyReported(slot));
        bytes32 domain = Signatures.domain(address(EXCHANGE));
        bytes32 structHash = keccak256(abi.encode(TEMPERATURE, slot, millidegrees));
        require(
            Signatures.signedBy(REGISTRY.oracle(), domain, structHash, ofOracle.r, ofOracle.vs), BadOracleSignature()
        );
        temperatures[slot] = Report(true, millidegrees);
        emit TemperatureReported(slot, millidegrees);
    }

    function deliver(uint32 slot, uint256 most) external {
        require(EXCHANGE.clearingSlot() == uint256(slot) + 1, SlotNotClearing(slot));
        if (!isDue(slot)) return;
        if (_working != slot + 1) (_working, _cursor, _done, _usedLinks) = (slot + 1, 0, false, false);
        while (most > 0 && _doNext(slot)) --most;
        if (_nextRunning() == 0 && !_hasTask(slot) && !_hasExercise(slot)) {
            _done = true;
            emit SlotDelivered(slot);
        }
    }

    function zonesLeft(uint32 slot) external view returns (ZoneTerms[] memory zones) {
        zones = REGISTRY.allZoneTerms(slot);
        if (_working != slot + 1 || !_usedLinks) return zones;
        for (uint256 i; i < zones.length; ++i) {
            Use memory use = _uses[slot][i];
            zones[i].up -= use.up;
            zones[i].down -= use.down;
        }
    }

    function isDue(uint32 slot) public view returns (bool) {
        if (_working == slot + 1) return !_done;
        return _head != 0 || _hasTask(slot) || _hasExercise(slot);
    }

    /// @dev Releases and starts come first, then the running forwards, then this slot's exercises.
    function _doNext(uint32 slot) private returns (bool) {
        if (_hasTask(slot)) {
            uint256 key = _agenda.pop();
            if (Task(uint32(key >> 32)) == Task.Release) _release(uint32(key), true);
            else _append(uint32(key));
        } else if (_nextRunning() != 0) {
            _runForward(_nextRunning(), slot);
        } else if (_hasExercise(slot)) {
            uint32 id = uint32(_exercises[slot].pop());
            if (slot < _deals[id].end) _deliver(id, slot, _exercised[id][slot] - 1);
            delete _exercised[id][slot];
        } else {
            return false;
        }
        return true;
    }

    function _append(uint32 id) private {
        if (_head == 0) _head = id;
        else _deals[_tail].next = id;
        _tail = id;
    }

    function _runForward(uint32 id, uint32 slot) private {
        Deal storage deal = _deals[id];
        _deliver(id, slot, _energyIn(deal, slot));
        if (slot + 1 < deal.end) {
            _cursor = id;
            return;
        }
        if (_cursor == 0) _head = deal.next;
        else _deals[_cursor].next = deal.next;
        if (_tail == id) _tail = _cursor;
    }

    function _deliver(uint32 id, uint32 slot, uint256 energy) private {
        Deal storage deal = _deals[id];
        int256 fee;
        if (energy > 0 && deal.buyerZone != deal.sellerZone) (energy, fee) = _route(deal, slot, energy);
        if (energy == 0) return;

        int256 price = _price(deal, slot);
        int256 amount = int256(energy);
        int256 freed = amount * deal.margin;
        deal.buyerLocked -= uint96(uint256(freed));
        emit Delivered(slot, id, deal.buyer, deal.seller, energy, price, fee);
        EXCHANGE.deliver(Delivery(slot, deal.buyer, deal.seller, amount, amount * price, amount * fee, freed));
    }

    /// @dev Cuts the energy to the room on the way, takes it off that room, and sums the fees.
    function _route(Deal storage deal, uint32 slot, uint256 energy) private returns (uint256, int256 fee) {
        // A parent precedes its children, so the later of the two ends cannot be where they meet.
        (uint256 from, uint256 to) = (deal.sellerZone, deal.buyerZone);
        while (from != to) {
            ZoneTerms memory link = REGISTRY.zoneTerms(uint16(from > to ? from : to), slot);
            uint256 room = from > to ? link.up - _uses[slot][from].up : link.down - _uses[slot][to].down;
            if (room < energy) energy = room;
            fee += link.fee;
            (from, to) = from > to ? (link.parent, to) : (from, link.parent);
        }
        if (energy > 0) _useLinks(deal.sellerZone, deal.buyerZone, slot, uint128(energy));
        return (energy, fee);
    }

    function _useLinks(uint256 from, uint256 to, uint32 slot, uint128 energy) private {
        _usedLinks = true;
        while (from != to) {
            if (from > to) {
                _uses[slot][from].up += energy;
                from = REGISTRY.zoneTerms(uint16(from), slot).parent;
            } else {
                _uses[slot][to].down += energy;
                to = REGISTRY.zoneTerms(uint16(to), slot).parent;
            }
        }
    }

    function _price(Deal storage deal, uint32 slot) private view returns (int256 price) {
        price = deal.base;
        if (deal.perDegree != 0 && temperatures[slot].given) {
            price += deal.perDegree * (int256(temperatures[slot].millidegrees) - deal.baseTemperature) / 1000;
        }
        if (price < deal.min) return deal.min;
        if (price > deal.max) return deal.max;
    }

    function _nextRunning() private view returns (uint32) {
        return _cursor == 0 ? _head : _deals[_cursor].next;
    }

    function _hasTask(uint32 slot) private view returns (bool) {
        return _agenda.length() > 0 && _agenda.peek() >> 64 <= slot;
    }

    function _hasExercise(uint32 slot) private view returns (bool) {
        return slot < _exercisedUntil && _exercises[slot].length() > 0;
    }
}
