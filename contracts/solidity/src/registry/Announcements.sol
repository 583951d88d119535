// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {Handover} from "../Handover.sol";
import {Schedule, SlotClock} from "../SlotClock.sol";
import {PRICE_LIMIT} from "../Units.sol";
import {ZoneTerms} from "../auction/IAuction.sol";
import {IRegistry, Link, LinkChange, Rate, RateChange, Tariff, Zone} from "./IRegistry.sol";
import {PackedLinks} from "./PackedLinks.sol";
import {PackedRates} from "./PackedRates.sol";
import {Point, Timeline} from "./Timeline.sol";

/// @notice The registry's zones and tariffs, with their links and rates over time.
abstract contract Announcements is IRegistry, SlotClock, Handover {
    using Timeline for Point[];

    uint256 private constant MAX_ZONES = 1024;

    uint32 internal immutable NOTICE_SLOTS;

    /// How many links end their timeline cut, and the latest slot in which a cut link comes back.
    uint32 private _openCuts;
    uint32 private _cutsUntil;
    Zone[] internal _zones;
    Tariff[] internal _tariffs;
    mapping(uint256 zone => Point[]) private _links;
    mapping(uint256 tariff => Point[]) private _rates;

    modifier onlyOperator() {
        require(msg.sender == _holder, NotOperator());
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
            if (sameFee) _publishLimits(change.zone, change.fromSlot, change.link);
            else _publishLink(change.zone, change.fromSlot, change.link);
        }
    }

    function operator() external view returns (address) {
        return _holder;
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
        return (PackedRates.unpack(_rates[tariff].valueIn(slot)), _tariffs[tariff].supplier);
    }

    function highestImportPrice(uint16 tariff, uint32 first, uint32 end) external view returns (int64) {
        require(tariff < _tariffs.length, UnknownTariff(tariff));
        return _rates[tariff].highest(first, end, PackedRates.importPrice);
    }

    function highestFee(uint16 zone, uint32 first, uint32 end) external view returns (int64) {
        require(zone < _zones.length, UnknownZone(zone));
        return _links[zone].highest(first, end, PackedLinks.fee);
    }

    function mayHaveCuts(uint32 slot) external view returns (bool) {
        return _openCuts > 0 || slot < _cutsUntil;
    }

    function isIslanded(uint16 zone, uint32 slot) external view returns (bool) {
        while (!linkIn(zone, slot).cut) {
            if (_zones[zone].parent == zone) return false;
            zone = _zones[zone].parent;
        }
        return true;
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
        return PackedLinks.unpack(_links[zone].valueIn(slot));
    }

    function _isPrice(int256 price) internal pure returns (bool) {
        return price >= -PRICE_LIMIT && price <= PRICE_LIMIT;
    }

    function _publishRate(uint16 tariff, uint32 fromSlot, Rate calldata rate) private {
        require(_isPrice(rate.importPrice) && _isPrice(rate.exportPrice), OutOfRange());
        _rates[tariff].publish(fromSlot, PackedRates.pack(rate));
        emit RatePublished(tariff, fromSlot, rate);
    }

    /// @dev Limits and outages need no notice, so they must not erase the fees that were announced for later slots.
    /// Those fees are published again, on top of the new limits.
    function _publishLimits(uint16 zone, uint32 fromSlot, Link memory link) private {
        Point[] storage points = _links[zone];
        uint256 next = points.indexIn(fromSlot) + 1;
        Point[] memory later = new Point[](points.length - next);
        for (uint256 i; i < later.length; ++i) {
            later[i] = points[next + i];
        }

        _publishLink(zone, fromSlot, link);
        for (uint256 i; i < later.length; ++i) {
            if (PackedLinks.fee(later[i].value) == link.fee) continue;
            link.fee = PackedLinks.fee(later[i].value);
            _publishLink(zone, later[i].fromSlot, link);
        }
    }

    function _publishLink(uint16 zone, uint32 fromSlot, Link memory link) private {
        require(link.fee >= 0 && link.fee <= PRICE_LIMIT, OutOfRange());
        Point[] storage points = _links[zone];
        if (points.length > 0 && PackedLinks.isCut(points[points.length - 1].value)) --_openCuts;
        points.publish(fromSlot, PackedLinks.pack(link));
        if (link.cut) ++_openCuts;
        bool endsCut = points.length > 1 && PackedLinks.isCut(points[points.length - 2].value);
        if (endsCut && fromSlot > _cutsUntil) _cutsUntil = fromSlot;
        emit LinkPublished(zone, fromSlot, link);
    }
}
