// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {Schedule} from "../SlotClock.sol";
import {ZoneTerms} from "../auction/IAuction.sol";
import {MeterWord} from "./MeterWord.sol";
import {TraderWord} from "./TraderWord.sol";

/// @notice What a market fixes when it is deployed.
struct MarketRules {
    /// 0 uniform, 1 pay as ask, 2 pool. It names the auction contract for readers; it does not choose it.
    uint8 mechanism;
    bool equalTies;
    int64 emergencyCap;
    /// The pool's price is midway between the import and export prices of tariff 0, and not `poolPrice`.
    bool poolAtMid;
    int64 poolPrice;
    bool wholeService;
    uint64 seed;
    /// How long a slot delivers for, which may differ from its length on the chain.
    uint32 slotSeconds;
}

/// @notice A member's terms. Its number is its place in the registry, from 0.
struct Member {
    address owner;
    address meter;
    uint16 zone;
    uint16 tariff;
    /// From 1 (highest) to 3; 0 if it may not declare an emergency.
    uint8 tier;
    /// The most that it may take from its peers in a slot, and the most that it may give, over all its trades.
    uint32 connectionLimit;
    uint32 emergencyLimit;
    /// What a missing reading is taken to be, in the direction that costs more.
    uint32 defaultReading;
    /// What the operator pays it each day for keeping a reserve.
    uint64 standbyPerDay;
    string name;
    string url;
}

/// @notice A parent comes before its children, and a root is its own parent. Carrier 0 is electricity, 1 heat.
struct Zone {
    uint16 parent;
    uint8 carrier;
    string name;
}

/// @notice The link above a zone: watt-hours a slot each way, and a fee. At a root it is the grid.
struct Link {
    uint56 up;
    uint56 down;
    int64 fee;
    bool cut;
}

struct Rate {
    int64 importPrice;
    int64 exportPrice;
    uint64 standingPerDay;
}

struct Tariff {
    address supplier;
    string name;
}

struct RateChange {
    uint16 tariff;
    uint32 fromSlot;
    Rate rate;
}

struct LinkChange {
    uint16 zone;
    uint32 fromSlot;
    Link link;
}

/// @notice Who takes part, where, and on which tariff. The operator writes it, and only ever for slots still to come.
/// The operator's role passes to another key by `Handover`.
interface IRegistry {
    event ZoneAdded(uint16 indexed zone, Zone terms);
    event TariffAdded(uint16 indexed tariff, Tariff terms);
    event Admitted(uint32 indexed participant, Member member);
    /// @notice The change replaces all that was announced for `fromSlot` or later. So does `LinkPublished`.
    event RatePublished(uint16 indexed tariff, uint32 fromSlot, Rate rate);
    event LinkPublished(uint16 indexed zone, uint32 fromSlot, Link link);
    event MeterReplaced(uint32 indexed participant, uint32 fromSlot, address meter);
    event UrlChanged(uint32 indexed participant, string url);
    event OracleChanged(address oracle);
    event CorrectionWindowSet(uint32 length);
    /// @notice From `fromSlot` on, the participant is in an emergency in exactly the slots before `untilSlot`.
    event EmergencyChanged(uint32 indexed participant, uint32 fromSlot, uint32 untilSlot);

    /// @notice Only the operator can do this.
    error NotOperator();
    /// @notice Only the participant's owner can do this.
    error NotOwner(uint32 participant);
    /// @notice The gate and the deadlines do not fit in the slot.
    error BadSchedule();
    /// @notice A value is outside the range that the market allows.
    error OutOfRange();
    /// @notice No such participant is registered.
    error UnknownParticipant(uint32 participant);
    /// @notice No such zone is registered.
    error UnknownZone(uint256 zone);
    /// @notice No such tariff is registered.
    error UnknownTariff(uint256 tariff);
    /// @notice The change comes too late for its slot; announce it for `earliestSlot` or later.
    error NoticeTooShort(uint32 earliestSlot);
    /// @notice The registry gives this participant no tier, so it cannot declare an emergency.
    error NotEntitledToEmergency(uint32 participant);
    /// @notice An emergency lasts at most a week, and can then be declared again.
    error EmergencyTooLong(uint32 mostSlots);
    /// @notice The correction window is fixed once the market has a member.
    error AlreadyHasMembers();

    /// @notice Adds zones, each with its link from slot 0. Up to 1,024 in all.
    function addZones(Zone[] calldata zones, Link[] calldata links) external;

    /// @notice Adds tariffs, each with its rate from slot 0. Up to 65,536 in all.
    function addTariffs(Tariff[] calldata tariffs, Rate[] calldata rates) external;

    /// @notice Admits members. Each trades and is metered from its first deposit in the exchange.
    function admit(Member[] calldata members) external;

    /// @notice Announces rates, at least the notice period after the open slot.
    function publishRates(RateChange[] calldata changes) external;

    /// @notice Announces links from the open slot or later. A new fee needs the notice period. Limits and outages do
    /// not, and they leave the fees that were announced for later slots in place.
    function publishLinks(LinkChange[] calldata changes) external;

    /// @notice Lets another key sign the readings of slots from the end of the notice period on.
    function replaceMeter(uint32 participant, address meter) external;

    /// @notice Names the key that signs temperatures.
    function setOracle(address oracle_) external;

    /// @notice Sets `correctionWindow`, before the first member is admitted.
    function setCorrectionWindow(uint32 length) external;

    /// @notice The owner says where its node listens.
    function setUrl(uint32 participant, string calldata url) external;

    /// @notice The owner declares an emergency for this many slots from the open one, up to a week; 0 ends it.
    function declareEmergency(uint32 participant, uint32 slots) external;

    function operator() external view returns (address);

    function oracle() external view returns (address);

    /// @notice For how many chain seconds a default or an estimate can be corrected after it is billed. 90 days unless
    /// set.
    function correctionWindow() external view returns (uint32);

    function schedule() external view returns (Schedule memory);

    function rules() external view returns (MarketRules memory);

    function counts() external view returns (uint256 participants, uint256 zones, uint256 tariffs);

    /// @notice Up to `count` members from `first`, each with its latest meter key.
    function members(uint32 first, uint32 count) external view returns (Member[] memory);

    function ownerOf(uint32 participant) external view returns (address);

    function zoneAt(uint16 zone) external view returns (Zone memory);

    function tariffAt(uint16 tariff) external view returns (Tariff memory);

    function rateIn(uint16 tariff, uint32 slot) external view returns (Rate memory rate, address supplier);

    /// @notice For the exchange's constructor.
    // solhint-disable-next-line func-name-mixedcase
    function OUTAGES_FACTORY() external view returns (address);

    function linkIn(uint16 zone, uint32 slot) external view returns (Link memory);

    /// @notice The highest import price that is published for any slot from `first` up to `end`.
    function highestImportPrice(uint16 tariff, uint32 first, uint32 end) external view returns (int64);

    /// @notice The highest fee that is published for the link above a zone, for any slot from `first` up to `end`.
    function highestFee(uint16 zone, uint32 first, uint32 end) external view returns (int64);

    /// @notice Whether a link between a zone and the grid was announced as cut for a slot.
    function isIslanded(uint16 zone, uint32 slot) external view returns (bool);

    /// @notice A test in constant time that is true if any link was announced as cut for a slot. It can be true for
    /// other slots too.
    function mayHaveCuts(uint32 slot) external view returns (bool);

    /// @notice A zone's parent and link as the auction sees them: a cut link has no room.
    function zoneTerms(uint16 zone, uint32 slot) external view returns (ZoneTerms memory);

    function allZoneTerms(uint32 slot) external view returns (ZoneTerms[] memory);

    /// @notice Whether a participant is in an emergency; for the open slot, the one before, or a later one.
    function inEmergency(uint32 participant, uint32 slot) external view returns (bool);

    /// @notice The participants for which `inEmergency` holds.
    function emergenciesIn(uint32 slot) external view returns (uint256[] memory);

    function traderOf(uint32 participant) external view returns (TraderWord);

    function traders(uint256[] calldata participants) external view returns (TraderWord[] memory);

    /// @notice A member's terms of settlement, with the key of its meter in that slot.
    function meterOf(uint32 participant, uint32 slot) external view returns (MeterWord);

    function meters(uint256[] calldata participants, uint32 slot) external view returns (MeterWord[] memory);

    function standbyPerDay(uint32 participant) external view returns (uint64);
}
