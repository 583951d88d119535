// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {Link, MarketRules, Member, Rate, Tariff, Zone} from "../../src/registry/IRegistry.sol";
import {SharingKey, SharingTerms} from "../../src/sharing/ISharing.sol";
import {CENT, CENTS, Fixture} from "../support/Fixture.sol";
import {VM} from "../support/Vm.sol";
import {Dice} from "./Dice.sol";

uint32 constant MEMBERS = 8;
uint16 constant ZONES = 4;
uint16 constant TARIFFS = 3;
uint32 constant SLOT_SECONDS = 3600;
int64 constant EMERGENCY_CAP = 50 * CENTS;

/// @notice The market of one run. Its mechanism, sharing, gate, windows and members' tariffs are drawn by lot.
/// @dev The village (zone 0) feeds the hill (1) and the harbour (3), and the hill feeds the farms (2). Members 0 and 1
/// are the clearers. Member 4 starts with no money and member 7 with five cents.
abstract contract Town is Fixture, Dice {
    address internal constant OTHER_SUPPLIER = address(0x5098);

    bool public isVersion1 = VM.envOr("CONTRACTS_VERSION", 2) == 1;

    uint32 internal noticeSlots;
    Member[] internal members;
    uint8 private _mechanism;

    function _found() internal {
        if (isVersion1) artefacts = "test/version-1";
        _mechanism = uint8(_roll(3));
        mechanism = ["UniformAuction", "PayAsAskAuction", "PoolAuction"][_mechanism];
        if (_oneIn(2)) gateOffset = -60;
        if (_oneIn(2)) clearerFee = uint64(uint256(CENT));
        if (_oneIn(2) && !isVersion1) correctionWindow = 8 * SLOT;
        if (_oneIn(2) && !isVersion1) sharingTerms = SharingTerms(SharingKey(_roll(3)), _oneIn(2), SLOT / 2);
        noticeSlots = _oneIn(3) ? 2 : 0;
        _deploy(2, noticeSlots);
        _addZones();
        _addTariffs();
        _addMembers();
    }

    function _rules() internal override returns (MarketRules memory rules) {
        (rules.mechanism, rules.emergencyCap, rules.slotSeconds) = (_mechanism, EMERGENCY_CAP, SLOT_SECONDS);
        (rules.equalTies, rules.wholeService, rules.seed) = (_oneIn(2), _oneIn(3), _roll(1000));
        (rules.poolAtMid, rules.poolPrice) = (_oneIn(2), int64(_between(-1, 7)) * 5 * CENTS);
    }

    function _rateOf(uint32 member, uint32 slot) internal view returns (Rate memory rate) {
        (rate,) = registry.rateIn(members[member].tariff, slot);
    }

    function _supplierOf(uint32 member) internal view returns (address) {
        return members[member].tariff == 0 ? SUPPLIER : OTHER_SUPPLIER;
    }

    function _houses() internal view returns (address[3] memory) {
        return [SUPPLIER, OTHER_SUPPLIER, address(this)];
    }

    /// @notice Whether the link above `link` lies between a zone and the grid.
    function _feeds(uint16 link, uint16 zone) internal pure returns (bool) {
        return link == 0 || link == zone || (link == 1 && zone == 2);
    }

    function _endOf(uint32 slot) internal pure returns (uint256) {
        return ORIGIN + (slot + 1) * SLOT;
    }

    function _addZones() private {
        Zone[] memory zones = new Zone[](2);
        Link[] memory links = new Link[](2);
        (zones[0], links[0]) = (Zone(1, 0, "farms"), Link(5000, 1000, 2 * CENTS, false));
        (zones[1], links[1]) = (Zone(0, 0, "harbour"), Link(20_000, 20_000, 0, false));
        registry.addZones(zones, links);
    }

    /// @dev Tariff 1 pays more for export than tariff 0 asks for import, and tariff 2 more than it asks itself.
    function _addTariffs() private {
        Tariff[] memory tariffs = new Tariff[](2);
        Rate[] memory rates = new Rate[](2);
        (tariffs[0], rates[0]) = (Tariff(OTHER_SUPPLIER, "feed-in"), Rate(45 * CENTS, 35 * CENTS, 24e7));
        (tariffs[1], rates[1]) = (Tariff(OTHER_SUPPLIER, "dynamic"), Rate(-5 * CENTS, 8 * CENTS, 0));
        registry.addTariffs(tariffs, rates);
    }

    function _addMembers() private {
        Member[] memory more = new Member[](MEMBERS - 2);
        for (uint32 i = 2; i < MEMBERS; ++i) {
            Member memory member = more[i - 2];
            (member.owner, member.meter) = (_owner(i), VM.addr(_meterKey(i)));
            (member.zone, member.tier) = ([0, 0, 0, 1, 1, 1, 2, 3][i], [0, 0, 1, 2, 0, 0, 3, 1][i]);
            (member.tariff, member.standbyPerDay) = (_oneIn(3) ? 0 : uint16(_roll(TARIFFS)), i == 6 ? 48e7 : 0);
            (member.connectionLimit, member.emergencyLimit) = (_oneIn(2) ? 4000 : 20_000, 3000);
            member.defaultReading = _oneIn(4) ? 0 : 5000;
        }
        registry.admit(more);

        Member[] memory all = registry.members(0, MEMBERS);
        for (uint32 i; i < MEMBERS; ++i) {
            members.push(all[i]);
            _deposit(i, i == 4 ? int256(0) : i == 7 ? 5 * CENT : _oneIn(3) ? 2000 * DEPOSIT : 5 * DEPOSIT);
        }
    }
}
