// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";
import {Heap} from "@openzeppelin/contracts/utils/structs/Heap.sol";
import {Signature, Signatures} from "../Signatures.sol";
import {clamp, max, min} from "../Units.sol";
import {ZoneTerms} from "../auction/IAuction.sol";
import {Exchange} from "../ledger/Exchange.sol";
import {Delivery} from "../ledger/IExchange.sol";
import {TraderWord} from "../registry/TraderWord.sol";
import {Agreements} from "./Agreements.sol";
import {LinkRoom} from "./LinkRoom.sol";

/// @notice Delivers forwards and exercised options into each slot's positions. `IForwards` is its manual.
contract Forwards is Agreements {
    using Heap for Heap.Uint256Heap;

    struct Report {
        bool given;
        int32 millidegrees;
    }

    /// What the links had no room for at an agreement's first try in a slot.
    struct Shortfall {
        uint32 id;
        uint32 energy;
    }

    /// One call of `deliver`.
    struct Pass {
        uint32 slot;
        /// The links with the room that forwards have, once an agreement between two zones has needed them.
        ZoneTerms[] links;
    }

    bytes32 private constant TEMPERATURE = keccak256("Temperature(uint32 slot,int32 millidegrees)");

    /// One more than the slot that `deliver` last worked on, the last running forward that it did, and if it is done.
    uint32 private _working;
    uint32 private _cursor;
    bool private _done;
    bool private _usedLinks;
    /// How many shortfalls this slot has, and how many of them have had their second try.
    uint32 private _shortfallCount;
    uint32 private _retried;
    /// The list of running forwards.
    uint32 private _head;
    uint32 private _tail;

    mapping(uint32 slot => Report) public temperatures;
    /// The net energy that deliveries send up each link; negative if it comes down.
    mapping(uint32 slot => mapping(uint256 zone => int256)) private _flows;
    mapping(uint256 index => Shortfall) private _shortfalls;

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
        if (_working != slot + 1) {
            (_working, _cursor, _done, _usedLinks, _shortfallCount, _retried) = (slot + 1, 0, false, false, 0, 0);
        }

        Pass memory pass;
        pass.slot = slot;
        while (most > 0 && _doNext(pass)) --most;
        if (_nextRunning() == 0 && !_hasTask(slot) && !_hasExercise(slot) && _retried == _shortfallCount) {
            _done = true;
            emit SlotDelivered(slot);
        }
    }

    function zonesLeft(uint32 slot) external view returns (ZoneTerms[] memory zones) {
        zones = REGISTRY.allZoneTerms(slot);
        if (_working != slot + 1 || !_usedLinks) return zones;
        for (uint256 i; i < zones.length; ++i) {
            zones[i].up -= uint256(max(_flows[slot][i], 0));
            zones[i].down -= uint256(max(-_flows[slot][i], 0));
        }
    }

    function isDue(uint32 slot) public view returns (bool) {
        if (_working == slot + 1) return !_done;
        return _head != 0 || _hasTask(slot) || _hasExercise(slot);
    }

    /// @dev Releases and starts come first, then the running forwards, then this slot's exercises. Last, what found
    /// no room is tried once more, since a later delivery the other way may have made some.
    function _doNext(Pass memory pass) private returns (bool) {
        uint32 slot = pass.slot;
        if (_hasTask(slot)) {
            uint256 key = _agenda.pop();
            if (Task(uint32(key >> TASK)) == Task.Release) _release(uint32(key), true);
            else _append(uint32(key));
        } else if (_nextRunning() != 0) {
            _runForward(pass, _nextRunning());
        } else if (_hasExercise(slot)) {
            uint32 id = uint32(_exercises[slot].pop());
            if (slot < _deals[id].end) _tryFirst(pass, id, uint32(_exercised[id][slot] - 1));
            delete _exercised[id][slot];
        } else if (_retried < _shortfallCount) {
            Shortfall memory shortfall = _shortfalls[_retried++];
            _deliver(pass, shortfall.id, shortfall.energy);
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

    function _runForward(Pass memory pass, uint32 id) private {
        Deal storage deal = _deals[id];
        _tryFirst(pass, id, _energyIn(deal, pass.slot));
        if (pass.slot + 1 < deal.end) {
            _cursor = id;
            return;
        }
        if (_cursor == 0) _head = deal.next;
        else _deals[_cursor].next = deal.next;
        if (_tail == id) _tail = _cursor;
    }

    function _tryFirst(Pass memory pass, uint32 id, uint32 energy) private {
        if (energy == 0 || _hasLostAParty(_deals[id], pass.slot)) return;
        uint32 delivered = _deliver(pass, id, energy);
        if (delivered < energy) _shortfalls[_shortfallCount++] = Shortfall(id, energy - delivered);
    }

    function _deliver(Pass memory pass, uint32 id, uint32 wanted) private returns (uint32) {
        Deal storage deal = _deals[id];
        (int256 energy, int256 fee) = _route(pass, deal.sellerZone, deal.buyerZone, int256(uint256(wanted)));
        if (energy == 0) return 0;

        fee = min(fee, bounds[id].fee);
        int256 price = _price(deal, pass.slot);
        // A buyer that is paid to take energy gives that money back if it does not, so its collateral stays locked.
        int256 freed = price + fee < 0 ? int256(0) : energy * (deal.margin + bounds[id].fee);
        deal.buyerLocked -= uint96(uint256(freed));
        emit Delivered(pass.slot, id, deal.buyer, deal.seller, uint256(energy), price, fee);
        EXCHANGE.deliver(Delivery(pass.slot, deal.buyer, deal.seller, energy, energy * price, energy * fee, freed));
        return uint32(uint256(energy));
    }

    /// @dev Cuts the energy to the room on the way, adds it to the links' flows, and sums their fees.
    function _route(Pass memory pass, uint256 source, uint256 sink, int256 energy)
        private
        returns (int256, int256 fee)
    {
        if (source == sink) return (energy, 0);
        if (pass.links.length == 0) {
            pass.links = REGISTRY.allZoneTerms(pass.slot);
            LinkRoom.keepForEmergencies(pass.links, _emergencyClaims(pass.slot, pass.links.length));
        }

        // A parent precedes its children, so the later of the two ends cannot be where they meet.
        mapping(uint256 => int256) storage flows = _flows[pass.slot];
        for ((uint256 from, uint256 to) = (source, sink); from != to;) {
            ZoneTerms memory link = pass.links[from > to ? from : to];
            energy = clamp(from > to ? int256(link.up) - flows[from] : int256(link.down) + flows[to], 0, energy);
            fee += link.fee;
            (from, to) = from > to ? (link.parent, to) : (from, link.parent);
        }
        if (energy > 0) _addFlow(pass, source, sink, energy);
        return (energy, fee);
    }

    function _addFlow(Pass memory pass, uint256 from, uint256 to, int256 energy) private {
        _usedLinks = true;
        while (from != to) {
            if (from > to) {
                _flows[pass.slot][from] += energy;
                from = pass.links[from].parent;
            } else {
                _flows[pass.slot][to] -= energy;
                to = pass.links[to].parent;
            }
        }
    }

    /// @dev For each zone, the most that the declared emergencies of its members may claim.
    function _emergencyClaims(uint32 slot, uint256 zones) private view returns (uint256[] memory claims) {
        claims = new uint256[](zones);
        uint256[] memory declared = REGISTRY.emergenciesIn(slot);
        for (uint256 i; i < declared.length; ++i) {
            if (EXCHANGE.hasLeft(uint32(declared[i]), slot)) continue;
            TraderWord trader = REGISTRY.traderOf(uint32(declared[i]));
            claims[trader.zone()] += Math.min(trader.emergencyLimit(), trader.connectionLimit());
        }
    }

    function _price(Deal storage deal, uint32 slot) private view returns (int256 price) {
        price = deal.base;
        if (deal.perDegree != 0 && temperatures[slot].given) {
            price += deal.perDegree * (int256(temperatures[slot].millidegrees) - deal.baseTemperature) / 1000;
        }
        return clamp(price, deal.min, deal.max);
    }

    function _nextRunning() private view returns (uint32) {
        return _cursor == 0 ? _head : _deals[_cursor].next;
    }

    function _hasTask(uint32 slot) private view returns (bool) {
        return _agenda.length() > 0 && _agenda.peek() >> DUE_SLOT <= slot;
    }

    function _hasExercise(uint32 slot) private view returns (bool) {
        return slot < _exercisedUntil && _exercises[slot].length() > 0;
    }
}
