// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {Arrays} from "@openzeppelin/contracts/utils/Arrays.sol";
import {Schedule} from "../SlotClock.sol";
import {ENERGY_LIMIT} from "../Units.sol";
import {OutagesFactory} from "../outages/OutagesFactory.sol";
import {Announcements} from "./Announcements.sol";
import {MarketRules, Member} from "./IRegistry.sol";
import {MemberPages, PAGE_MEMBERS, PageStore} from "./MemberPages.sol";
import {MeterWord, MeterWords} from "./MeterWord.sol";
import {Point, Timeline} from "./Timeline.sol";
import {TraderWord, TraderWords} from "./TraderWord.sol";

/// @notice The market's members and fixed rules. `IRegistry` is its manual. Whoever deploys it is the operator.
contract Registry is Announcements {
    using Timeline for Point[];

    struct Entry {
        uint64 standbyPerDay;
        uint32 emergencyFrom;
        uint32 emergencyUntil;
        bool hasDeclared;
        Point[] meterKeys;
        string name;
        string url;
    }

    uint256 private constant LOWEST_TIER = 3;
    uint256 private constant MAX_URL = 512;
    uint32 private constant LONGEST_EMERGENCY = 7 days;

    /// @notice The block from which this market's logs start.
    uint256 public immutable CREATED_IN = block.number;
    address public immutable OUTAGES_FACTORY = address(new OutagesFactory());

    address public oracle;
    uint32 public correctionWindow = 90 days;
    uint32 private _count;
    bool private _anyMeterReplaced;
    Schedule private _schedule;
    MarketRules private _rules;
    PageStore private _traders;
    PageStore private _meters;
    /// Every member that has ever declared an emergency.
    uint32[] private _declarers;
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
        uint256[PAGE_MEMBERS] memory traderPage;
        uint256[PAGE_MEMBERS] memory meterPage;
        for (uint256 i; i < members_.length; ++i) {
            uint32 participant = _count++;
            uint256 place = participant % PAGE_MEMBERS;
            if (i == 0 || place == 0) {
                _traders.read(participant, traderPage);
                _meters.read(participant, meterPage);
            }

            Member calldata member = members_[i];
            _admit(participant, member);
            uint8 carrier = _zones[member.zone].carrier;
            traderPage[place] = TraderWord.unwrap(TraderWords.pack(member, carrier));
            meterPage[place] = MeterWord.unwrap(MeterWords.pack(member, carrier));
            if (place + 1 == PAGE_MEMBERS || i + 1 == members_.length) {
                _traders.write(participant, traderPage);
                _meters.write(participant, meterPage);
            }
        }
    }

    function replaceMeter(uint32 participant, address meter) external onlyOperator {
        require(participant < _count, UnknownParticipant(participant));
        require(meter != address(0), OutOfRange());
        MeterWord word = MeterWord.wrap(_meters.word(participant));
        Point[] storage keys = _entries[participant].meterKeys;
        if (keys.length == 0) keys.publish(0, uint160(word.meter()));
        uint32 fromSlot = openSlot() + NOTICE_SLOTS;
        keys.publish(fromSlot, uint160(meter));
        _anyMeterReplaced = true;

        uint256[PAGE_MEMBERS] memory page;
        _meters.read(participant, page);
        page[participant % PAGE_MEMBERS] = MeterWord.unwrap(word.replacedBy(meter));
        _meters.write(participant, page);
        emit MeterReplaced(participant, fromSlot, meter);
    }

    function setOracle(address oracle_) external onlyOperator {
        oracle = oracle_;
        emit OracleChanged(oracle_);
    }

    function setCorrectionWindow(uint32 length) external onlyOperator {
        require(_count == 0, AlreadyHasMembers());
        correctionWindow = length;
        emit CorrectionWindowSet(length);
    }

    function setUrl(uint32 participant, string calldata url) external onlyOwner(participant) {
        require(bytes(url).length <= MAX_URL, OutOfRange());
        _entries[participant].url = url;
        emit UrlChanged(participant, url);
    }

    function declareEmergency(uint32 participant, uint32 slots) external onlyOwner(participant) {
        Entry storage entry = _entries[participant];
        require(traderOf(participant).tier() > 0, NotEntitledToEmergency(participant));
        uint32 mostSlots = LONGEST_EMERGENCY / _rules.slotSeconds;
        require(slots <= mostSlots, EmergencyTooLong(mostSlots));

        if (!entry.hasDeclared) _declarers.push(participant);
        entry.hasDeclared = true;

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
            _describe(first + uint32(i), page[i]);
        }
    }

    function emergenciesIn(uint32 slot) external view returns (uint256[] memory participants) {
        participants = new uint256[](_declarers.length);
        uint256 count;
        for (uint256 i; i < participants.length; ++i) {
            if (inEmergency(_declarers[i], slot)) participants[count++] = _declarers[i];
        }
        return Arrays.splice(participants, 0, count);
    }

    function traders(uint256[] calldata participants) external view returns (TraderWord[] memory) {
        return MemberPages.asTraders(_traders.list(participants));
    }

    function meterOf(uint32 participant, uint32 slot) external view returns (MeterWord word) {
        word = MeterWord.wrap(_meters.word(participant));
        if (word.wasReplaced()) word = word.replacedBy(_meterKeyIn(participant, slot));
    }

    function meters(uint256[] calldata participants, uint32 slot) external view returns (MeterWord[] memory words) {
        words = MemberPages.asMeters(_meters.list(participants));
        for (uint256 i; _anyMeterReplaced && i < words.length; ++i) {
            MeterWord word = words[i];
            if (word.wasReplaced()) words[i] = word.replacedBy(_meterKeyIn(participants[i], slot));
        }
    }

    function standbyPerDay(uint32 participant) external view returns (uint64) {
        return _entries[participant].standbyPerDay;
    }

    function inEmergency(uint32 participant, uint32 slot) public view returns (bool) {
        Entry storage entry = _entries[participant];
        return entry.emergencyFrom <= slot && slot < entry.emergencyUntil;
    }

    function traderOf(uint32 participant) public view returns (TraderWord) {
        return TraderWord.wrap(_traders.word(participant));
    }

    function ownerOf(uint32 participant) public view returns (address owner) {
        owner = traderOf(participant).owner();
        require(owner != address(0), UnknownParticipant(participant));
    }

    function _admit(uint32 participant, Member calldata member) private {
        require(member.zone < _zones.length, UnknownZone(member.zone));
        require(member.tariff < _tariffs.length, UnknownTariff(member.tariff));
        require(member.owner != address(0) && member.meter != address(0) && member.tier <= LOWEST_TIER, OutOfRange());
        require(member.connectionLimit <= ENERGY_LIMIT && member.emergencyLimit <= ENERGY_LIMIT, OutOfRange());
        require(member.defaultReading <= ENERGY_LIMIT && bytes(member.url).length <= MAX_URL, OutOfRange());

        Entry storage entry = _entries[participant];
        entry.standbyPerDay = member.standbyPerDay;
        entry.name = member.name;
        entry.url = member.url;
        emit Admitted(participant, member);
    }

    function _meterKeyIn(uint256 participant, uint32 slot) private view returns (address) {
        return address(uint160(_entries[participant].meterKeys.valueIn(slot)));
    }

    function _describe(uint32 participant, Member memory member) private view {
        Entry storage entry = _entries[participant];
        TraderWord trader = traderOf(participant);
        MeterWord meter = MeterWord.wrap(_meters.word(participant));
        member.owner = trader.owner();
        member.meter = meter.meter();
        member.zone = trader.zone();
        member.tariff = meter.tariff();
        member.tier = trader.tier();
        member.connectionLimit = trader.connectionLimit();
        member.emergencyLimit = trader.emergencyLimit();
        member.defaultReading = meter.defaultReading();
        member.standbyPerDay = entry.standbyPerDay;
        member.name = entry.name;
        member.url = entry.url;
    }
}
