// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {IBills} from "../../../src/billing/IBills.sol";
import {Source} from "../../../src/billing/Reading.sol";
import {SPOT, Trade} from "../../../src/billing/Trade.sol";
import {IExchange} from "../../../src/ledger/IExchange.sol";
import {Cut, IOutages, Volume} from "../../../src/outages/IOutages.sol";
import {IRegistry, Link, LinkChange, Rate, RateChange} from "../../../src/registry/IRegistry.sol";
import {CENTS} from "../../support/Fixture.sol";
import {MEMBERS, SLOT_SECONDS, TARIFFS, ZONES} from "../Town.sol";
import {Place} from "../model/Journal.sol";
import {Sheet} from "../model/Sheet.sol";
import {Meters} from "./Meters.sol";

/// @notice The operator: it announces rates and links, also too late, reports outages, corrects and expels.
/// @dev Version 1 has no reports, corrections or expulsions. Its outages happen all the same, and meters show them.
abstract contract Operator is Meters {
    function _announceSomeRate() internal {
        RateChange[] memory changes = new RateChange[](1);
        Rate memory rate = Rate(int64(_between(2, 12)) * 5 * CENTS, int64(_between(0, 10)) * CENTS, _roll(2) * 24e7);
        uint256 lot = _roll(12);
        if (lot < 2) (rate.importPrice, rate.exportPrice) = (rate.exportPrice, rate.importPrice);
        else if (lot < 4) (rate.importPrice, rate.exportPrice) = (-rate.exportPrice, -rate.importPrice);
        else if (lot < 5) rate.importPrice = -rate.importPrice;
        else if (lot < 6) (rate.importPrice, rate.exportPrice) = (_extremePrice(), _extremePrice());

        // An extreme rate lasts one slot.
        uint32 slot = _someSlot();
        if (lot == 5) changes = new RateChange[](2);
        changes[0] = RateChange(uint16(_roll(TARIFFS)), slot, rate);
        if (lot == 5) changes[1] = RateChange(changes[0].tariff, slot + 1, Rate(30 * CENTS, 8 * CENTS, 0));
        _publish(abi.encodeCall(IRegistry.publishRates, (changes)), slot, noticeSlots);
    }

    function _announceSomeLink() internal {
        (uint16 zone, uint32 slot) = (1 + uint16(_roll(ZONES - 1)), _someSlot());
        int64 fee = registry.linkIn(zone, slot).fee;
        LinkChange[] memory changes = new LinkChange[](1);
        Link memory link = Link(1000 * _roll(8), 1000 * _roll(8), fee, false);
        if (_oneIn(2)) link.fee = _oneIn(10) ? 100_000 * CENTS : int64(_between(0, 6)) * CENTS;
        changes[0] = LinkChange(zone, slot, link);
        _publish(abi.encodeCall(IRegistry.publishLinks, (changes)), slot, link.fee == fee ? 0 : noticeSlots);
    }

    /// @notice Raises a link's fee for the open slot, for which agreements may have been recorded already.
    function _raiseFee(uint16 zone) internal {
        uint32 slot = exchange.openSlot();
        LinkChange[] memory changes = new LinkChange[](1);
        changes[0] = LinkChange(zone, slot, registry.linkIn(zone, slot));
        changes[0].link.fee += CENTS;
        _publish(abi.encodeCall(IRegistry.publishLinks, (changes)), slot, noticeSlots);
    }

    /// @notice Announces that the link above a zone is out for the whole of the open slot.
    function _announceCut(uint16 zone) internal {
        uint32 slot = exchange.openSlot();
        LinkChange[] memory changes = new LinkChange[](2);
        changes[0] = LinkChange(zone, slot, registry.linkIn(zone, slot));
        changes[1] = LinkChange(zone, slot + 1, registry.linkIn(zone, slot + 1));
        (changes[0].link.cut, changes[1].link.cut) = (true, false);
        _publish(abi.encodeCall(IRegistry.publishLinks, (changes)), slot, 0);
    }

    /// @notice The link above a zone fails inside a slot that has just traded, and at times another link does too.
    function _reportOutage(uint32 slot, uint16 zone) internal {
        _awaitQuiet();
        cuts[slot].push(_someCut(zone));
        if (_oneIn(3)) cuts[slot].push(_someCut(uint16(_roll(ZONES))));
        if (isVersion1) return;

        Trade[] memory trades = tradeLists[slot];
        Volume[] memory volumes = new Volume[](ZONES);
        for (uint256 i; i < trades.length; ++i) {
            if (trades[i].counterparty() != SPOT) continue;
            Volume memory volume = volumes[members[trades[i].participant()].zone];
            if (trades[i].energy() > 0) volume.bought += uint64(uint256(trades[i].energy()));
            else volume.sold += uint64(uint256(-trades[i].energy()));
        }
        _send(address(exchange.OUTAGES()), abi.encodeCall(IOutages.report, (slot, cuts[slot], volumes, 0, trades)), "");
        _holds(1, "the logged trades are not the booked ones", Place(slot, MEMBERS), isReported[slot]);
    }

    /// @notice Puts a figure of its own in place of a recent default or estimate, or tries to on a final reading.
    function _correctSomeone() internal {
        if (provisionals.length == 0 || isVersion1) return;
        Place memory place = _recentProvisional();
        Sheet storage sheet = sheets[place.slot][place.member];
        Sheet memory before = sheet;
        int32[] memory nets = new int32[](1);
        if (!intents[place.slot][place.member].isIdle) nets[0] = int32(_between(-1, 1) * _capacity(place.member));
        sheet.sent = sheet.billed;
        (sheet.sent.source, sheet.sent.net) = (Source.Operator, nets[0]);

        bytes memory data = abi.encodeCall(IBills.correct, (place.member, _only(place.slot), nets));
        bytes memory refusals = abi.encodePacked(IBills.NotProvisional.selector, IBills.WindowClosed.selector);
        _send(address(exchange.BILLS()), data, refusals);
        _judgeLateReading(place, before);
    }

    function _expelSomeone() internal {
        if (isVersion1) return;
        bytes memory data = abi.encodeCall(IExchange.expel, (2 + _roll(MEMBERS - 2)));
        _send(address(exchange), data, abi.encodePacked(IExchange.AlreadyLeaving.selector));
    }

    function _publish(bytes memory data, uint32 slot, uint32 notice) private {
        if (!_send(address(registry), data, abi.encodePacked(IRegistry.NoticeTooShort.selector))) return;
        _holds(5, "the operator changes the past", Place(slot, MEMBERS), slot >= exchange.openSlot() + notice);
    }

    /// @dev From the slot before the open one on.
    function _someSlot() private returns (uint32 slot) {
        slot = exchange.openSlot() + _roll(5);
        if (slot > 0) --slot;
    }

    function _someCut(uint16 zone) private returns (Cut memory cut) {
        (cut.zone, cut.from) = (zone, _oneIn(2) ? 0 : _roll(SLOT_SECONDS));
        cut.to = _oneIn(2) ? SLOT_SECONDS : cut.from + 1 + _roll(SLOT_SECONDS - cut.from);
    }
}
