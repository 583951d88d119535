// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {Schedule} from "../SlotClock.sol";
import {ENERGY_LIMIT} from "../Units.sol";
import {Words} from "../Words.sol";
import {Announcements} from "./Announcements.sol";
import {MarketRules, Member} from "./IRegistry.sol";
import {MemberPages} from "./MemberPages.sol";
import {MeterWord} from "./MeterWord.sol";
import {TraderWord} from "./TraderWord.sol";
import {Timeline} from "./Timeline.sol";

/// @notice The market's members and fixed rules. `IRegistry` is its manual. Whoever deploys it is the operator.
contract Registry is Announcements {
    using MemberPages for MemberPages.Shelf;
    using Timeline for uint256[];
    using Words for uint256[];

    struct Entry {
        uint64 standbyPerDay;
        uint32 emergencyFrom;
        uint32 emergencyUntil;
        uint256[] meterKeys;
        string name;
        string url;
    }

    uint256 private constant LOWEST_TIER = 3;
    uint256 private constant MAX_URL = 512;
    uint32 private constant LONGEST_EMERGENCY = 7 days;

    /// @notice The block from which this market's logs start.
    uint256 public immutable CREATED_IN = block.number;

    address public oracle;
    uint32 private _count;
    Schedule private _schedule;
    MarketRules private _rules;
    MemberPages.Shelf private _shelf;
    mapping(uint256 participant => Entry) private _entries;

    modifier onlyOwner(uint32 participant) {
        require(msg.sender == ownerOf(participant), NotOwner(participant));
        _;
    }

    constructor(Schedule memory schedule_, MarketRules memory rules_) Announcements(schedule_) {
        int256 length = int256(uint256(schedule_.slotLength));
        require(schedule_.turnLength > 0 && schedule_.turnLength <= schedule_.clearWindow, BadSchedule());
        require(schedule_.clearWindow <= schedule_.slotLength, BadSchedule());
        // An order needs the reading of two slots before, so that slot must have ended by the gate.
        require(schedule_.gateOffset > -length && schedule_.gateOffset < length, BadSchedule());
        require(int256(uint256(schedule_.origin)) + schedule_.gateOffset > 0, BadSchedule());
        require(rules_.slotSeconds > 0 && rules_.slotSeconds <= 1 days, OutOfRange());
        require(_isPrice(rules_.emergencyCap) && _isPrice(rules_.poolPrice), OutOfRange());
        _schedule = schedule_;
        _rules = rules_;
    }

    function admit(Member[] calldata members_) external onlyOperator {
        uint256[64] memory page = _shelf.read(_count);
        for (uint256 i; i < members_.length; ++i) {
            uint32 participant = _count++;
            _admit(participant, members_[i], page);
            if (_count % MemberPages.MEMBERS == 0 || i + 1 == members_.length) {
                _shelf.write(participant, page);
                page = _shelf.read(_count);
            }
        }
    }

    function replaceMeter(uint32 participant, address meter) external onlyOperator {
        require(participant < _count, UnknownParticipant(participant));
        require(meter != address(0), OutOfRange());
        Entry storage entry = _entries[participant];
        uint256[64] memory page = _shelf.read(participant);
        uint256 index = MemberPages.indexOf(participant, MemberPages.METER);
        if (entry.meterKeys.length == 0) entry.meterKeys.publish(0, uint160(page[index]));
        uint32 fromSlot = openSlot() + NOTICE_SLOTS;
        entry.meterKeys.publish(fromSlot, uint160(meter));
        page[index] = (page[index] >> 160 << 160) | uint160(meter) | MeterWord.REPLACED;
        _shelf.write(participant, page);
        emit MeterReplaced(participant, fromSlot, meter);
    }

    function setOracle(address oracle_) external onlyOperator {
        oracle = oracle_;
        emit OracleChanged(oracle_);
    }

    function setUrl(uint32 participant, string calldata url) external onlyOwner(participant) {
        require(bytes(url).length <= MAX_URL, OutOfRange());
        _entries[participant].url = url;
        emit UrlChanged(participant, url);
    }

    function declareEmergency(uint32 participant, uint32 slots) external onlyOwner(participant) {
        Entry storage entry = _entries[participant];
        require(TraderWord.tier(_shelf.word(participant, MemberPages.TRADER)) > 0, NotEntitledToEmergency(participant));
        uint32 mostSlots = LONGEST_EMERGENCY / _rules.slotSeconds;
        require(slots <= mostSlots, EmergencyTooLong(mostSlots));

        // The slot before the open one may be clearing, so what holds for it must stay.
        uint32 open = openSlot();
        if (entry.emergencyUntil < open) entry.emergencyFrom = open;
        entry.emergencyUntil = open + slots;
        emit EmergencyChanged(participant, open, open + slots);
    }

    function schedule() external view returns (Schedule memory) {
        return _schedule;
    }

    function rules() external view returns (MarketRules memory) {
        return _rules;
    }

    function counts() external view returns (uint256 participants, uint256 zones, uint256 tariffs) {
        return (_count, _zones.length, _tariffs.length);
    }

    function members(uint32 first, uint32 count) external view returns (Member[] memory page) {
        uint256 left = first < _count ? _count - first : 0;
        page = new Member[](count < left ? count : left);
        for (uint256 i; i < page.length; ++i) {
            _describe(first + i, page[i]);
        }
    }

    function inEmergency(uint32 participant, uint32 slot) external view returns (bool) {
        Entry storage entry = _entries[participant];
        return entry.emergencyFrom <= slot && slot < entry.emergencyUntil;
    }

    function traders(uint256[] calldata participants) external view returns (uint256[] memory words) {
        (words,) = _shelf.list(participants, MemberPages.TRADER);
        words.reply();
    }

    function meters(uint256[] calldata participants, uint32 slot) external view returns (uint256[] memory words) {
        uint256 anyBits;
        (words, anyBits) = _shelf.list(participants, MemberPages.METER);
        for (uint256 i; anyBits & MeterWord.REPLACED != 0 && i < participants.length; ++i) {
            uint256 word = words.get(i);
            if (word & MeterWord.REPLACED == 0) continue;
            words.set(i, (word >> 160 << 160) | _entries[participants[i]].meterKeys.valueIn(slot));
        }
        words.reply();
    }

    function standbyPerDay(uint32 participant) external view returns (uint64) {
        return _entries[participant].standbyPerDay;
    }

    function ownerOf(uint32 participant) public view returns (address owner) {
        owner = TraderWord.owner(_shelf.word(participant, MemberPages.TRADER));
        require(owner != address(0), UnknownParticipant(participant));
    }

    function _admit(uint32 participant, Member calldata member, uint256[64] memory page) private {
        require(member.zone < _zones.length, UnknownZone(member.zone));
        require(member.tariff < _tariffs.length, UnknownTariff(member.tariff));
        require(member.owner != address(0) && member.meter != address(0) && member.tier <= LOWEST_TIER, OutOfRange());
        require(member.connectionLimit <= ENERGY_LIMIT && member.emergencyLimit <= ENERGY_LIMIT, OutOfRange());
        require(member.defaultReading <= ENERGY_LIMIT && bytes(member.url).length <= MAX_URL, OutOfRange());

        page[MemberPages.indexOf(participant, MemberPages.TRADER)] =
            TraderWord.pack(member, _zones[member.zone].carrier);
        page[MemberPages.indexOf(participant, MemberPages.METER)] = MeterWord.pack(member);
        Entry storage entry = _entries[participant];
        entry.standbyPerDay = member.standbyPerDay;
        entry.name = member.name;
        entry.url = member.url;
        emit Admitted(participant, member);
    }

    function _describe(uint256 participant, Member memory member) private view {
        Entry storage entry = _entries[participant];
        uint256 trader = _shelf.word(participant, MemberPages.TRADER);
        uint256 meter = _shelf.word(participant, MemberPages.METER);
        member.owner = TraderWord.owner(trader);
        member.meter = MeterWord.meter(meter);
        member.zone = TraderWord.zone(trader);
        member.tariff = MeterWord.tariff(meter);
        member.tier = TraderWord.tier(trader);
        member.connectionLimit = TraderWord.connectionLimit(trader);
        member.emergencyLimit = TraderWord.emergencyLimit(trader);
        member.defaultReading = MeterWord.defaultReading(meter);
        member.standbyPerDay = entry.standbyPerDay;
        member.name = entry.name;
        member.url = entry.url;
    }
}
