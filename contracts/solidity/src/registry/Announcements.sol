// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {Schedule, SlotClock} from "../SlotClock.sol";
import {PRICE_LIMIT} from "../Units.sol";
import {ZoneTerms} from "../auction/IAuction.sol";
import {IRegistry, Link, LinkChange, Rate, RateChange, Tariff, Zone} from "./IRegistry.sol";
import {Timeline} from "./Timeline.sol";

/// @notice The registry's zones and tariffs, with their links and rates over time.
abstract contract Announcements is IRegistry, SlotClock {
    using Timeline for uint256[];

    uint256 private constant MAX_ZONES = 1024;

    address private immutable OPERATOR = msg.sender;
    uint32 internal immutable NOTICE_SLOTS;

    Zone[] internal _zones;
    Tariff[] internal _tariffs;
    mapping(uint256 zone => uint256[]) private _links;
    mapping(uint256 tariff => uint256[]) private _rates;

    modifier onlyOperator() {
        require(msg.sender == OPERATOR, NotOperator());
        _;
    }

    constructor(Schedule memory schedule_) SlotClock(schedule_) {
        NOTICE_SLOTS = schedule_.noticeSlots;
    }

    function addZones(Zone[] calldata zones, Link[] calldata links) external onlyOperator {
        require(zones.length == links.length && _zones.length + zones.length <= MAX_ZONES, OutOfRange());
        for (uint256 i; i < zones.length; ++i) {
            uint16 zone = uint16(_zones.length);
            require(zones[i].parent <= zone, UnknownZone(zones[i].parent));
            _zones.push(zones[i]);
            require(zones[i].carrier <= 1 && _zones[zones[i].parent].carrier == zones[i].carrier, OutOfRange());
            emit ZoneAdded(zone, zones[i]);
            _publishLink(zone, 0, links[i]);
        }
    }

    function addTariffs(Tariff[] calldata tariffs, Rate[] calldata rates) external onlyOperator {
        require(tariffs.length == rates.length && _tariffs.length + tariffs.length <= 1 << 16, OutOfRange());
        for (uint256 i; i < tariffs.length; ++i) {
            uint16 tariff = uint16(_tariffs.length);
            _tariffs.push(tariffs[i]);
            emit TariffAdded(tariff, tariffs[i]);
            _publishRate(tariff, 0, rates[i]);
        }
    }

    function publishRates(RateChange[] calldata changes) external onlyOperator {
        uint32 earliest = openSlot() + NOTICE_SLOTS;
        for (uint256 i; i < changes.length; ++i) {
            RateChange calldata change = changes[i];
            require(change.tariff < _tariffs.length, UnknownTariff(change.tariff));
            require(change.fromSlot >= earliest, NoticeTooShort(earliest));
            _publishRate(change.tariff, change.fromSlot, change.rate);
        }
    }

    function publishLinks(LinkChange[] calldata changes) external onlyOperator {
        uint32 open = openSlot();
        for (uint256 i; i < changes.length; ++i) {
            LinkChange calldata change = changes[i];
            bool sameFee = linkIn(change.zone, change.fromSlot).fee == change.link.fee;
            uint32 earliest = sameFee ? open : open + NOTICE_SLOTS;
            require(change.fromSlot >= earliest, NoticeTooShort(earliest));
            _publishLink(change.zone, change.fromSlot, change.link);
        }
    }

    function operator() external view returns (address) {
        return OPERATOR;
    }

    function zoneAt(uint16 zone) external view returns (Zone memory) {
        require(zone < _zones.length, UnknownZone(zone));
        return _zones[zone];
    }

    function tariffAt(uint16 tariff) external view returns (Tariff memory) {
        require(tariff < _tariffs.length, UnknownTariff(tariff));
        return _tariffs[tariff];
    }

    function rateIn(uint16 tariff, uint32 slot) external view returns (Rate memory rate, address supplier) {
        require(tariff < _tariffs.length, UnknownTariff(tariff));
        uint256 word = _rates[tariff].valueIn(slot);
        rate = Rate(int64(uint64(word)), int64(uint64(word >> 64)), uint64(word >> 128));
        supplier = _tariffs[tariff].supplier;
    }

    function allZoneTerms(uint32 slot) external view returns (ZoneTerms[] memory zones) {
        zones = new ZoneTerms[](_zones.length);
        for (uint16 zone; zone < zones.length; ++zone) {
            zones[zone] = zoneTerms(zone, slot);
        }
    }

    function zoneTerms(uint16 zone, uint32 slot) public view returns (ZoneTerms memory terms) {
        terms.parent = _zones[zone].parent;
        if (terms.parent == zone) return terms;
        Link memory link = linkIn(zone, slot);
        terms.fee = link.fee;
        if (!link.cut) (terms.up, terms.down) = (link.up, link.down);
    }

    function linkIn(uint16 zone, uint32 slot) public view returns (Link memory) {
        require(zone < _zones.length, UnknownZone(zone));
        uint256 word = _links[zone].valueIn(slot);
        return Link(uint56(word), uint56(word >> 56), int64(uint64(word >> 112)), word >> 176 != 0);
    }

    function _isPrice(int256 price) internal pure returns (bool) {
        return price >= -PRICE_LIMIT && price <= PRICE_LIMIT;
    }

    function _publishRate(uint16 tariff, uint32 fromSlot, Rate calldata rate) private {
        require(_isPrice(rate.importPrice) && _isPrice(rate.exportPrice), OutOfRange());
        uint256 prices = uint64(rate.importPrice) | uint256(uint64(rate.exportPrice)) << 64;
        _rates[tariff].publish(fromSlot, prices | uint256(rate.standingPerDay) << 128);
        emit RatePublished(tariff, fromSlot, rate);
    }

    function _publishLink(uint16 zone, uint32 fromSlot, Link calldata link) private {
        require(link.fee >= 0 && link.fee <= PRICE_LIMIT, OutOfRange());
        uint256 limits = link.up | uint256(link.down) << 56;
        _links[zone].publish(fromSlot, limits | uint256(uint64(link.fee)) << 112 | (link.cut ? 1 << 176 : 0));
        emit LinkPublished(zone, fromSlot, link);
    }
}
