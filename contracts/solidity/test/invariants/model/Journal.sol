// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {max, min} from "../../../src/Units.sol";
import {Trade} from "../../../src/billing/Trade.sol";
import {Agreement} from "../../../src/instruments/IForwards.sol";
import {Cut} from "../../../src/outages/IOutages.sol";
import {Rate} from "../../../src/registry/IRegistry.sol";
import {VM} from "../../support/Vm.sol";
import {SLOT_SECONDS, Town} from "../Town.sol";
import {Sheet} from "./Sheet.sol";

/// @notice A recorded agreement.
struct Deal {
    Agreement terms;
    /// The first slot in which it must not deliver.
    uint32 end;
    /// The highest link fees that were published for its slots when it was recorded.
    int64 fee;
    mapping(uint32 slot => uint32) exercised;
}

struct Place {
    uint32 slot;
    uint32 member;
}

/// @notice How often the things happened without which a run would prove nothing.
struct Counts {
    uint32 fills;
    uint32 emergencyFills;
    uint32 deliveries;
    uint32 islands;
    uint32 stoppedTrades;
    uint32 calls;
    uint32 corrections;
    uint32 idleGroups;
    uint32 withdrawals;
    uint32 allotments;
}

/// @notice The model: what members signed and what the chain logged, and the breaches that the judges found in that.
/// @dev It uses no rule of the contracts and no view that version 1 lacks.
abstract contract Journal is Town {
    mapping(uint32 slot => mapping(uint32 member => Sheet)) internal sheets;
    /// A slot's trades, in the order in which an outage report must list them.
    mapping(uint32 slot => Trade[]) internal tradeLists;
    /// At most two cuts that really happened in a slot. They take the place of what was announced.
    mapping(uint32 slot => Cut[]) internal cuts;
    mapping(uint32 slot => bool) internal isReported;
    mapping(uint32 id => Deal) internal deals;
    uint32 internal dealCount;
    mapping(uint32 member => mapping(uint32 slot => bool)) internal inEmergency;
    /// The first slot in which a member takes no part; 0 unless it is leaving.
    mapping(uint32 member => uint32) internal leavesAt;
    /// The bills that were first made on a default or an estimate.
    Place[] internal provisionals;
    /// What each owner or house should hold in the exchange, free or not.
    mapping(address holder => int256) internal wealth;
    /// The claims that the sharing module showed just before a slot was shared.
    mapping(uint32 slot => mapping(uint32 member => int256)) internal notedClaims;
    Counts internal counted;

    /// @notice The first breach of each promise, by its number; empty while the promise holds.
    mapping(uint256 number => string) public breach;

    function counts() external view returns (Counts memory) {
        return counted;
    }

    /// @notice Notes a breach if `amount` is above `most`. A revert would end the run for the other promises too.
    function _atMost(uint256 number, string memory what, Place memory place, int256 amount, int256 most) internal {
        if (amount <= most || bytes(breach[number]).length > 0) return;
        string memory where = string.concat(" (slot ", _text(place.slot), ", member ", _text(place.member), "): ");
        string memory figures = string.concat(VM.toString(amount), " against ", VM.toString(most));
        breach[number] = string.concat("Promise ", _text(number), ": ", what, where, figures);
    }

    function _equal(uint256 number, string memory what, Place memory place, int256 amount, int256 due) internal {
        _atMost(number, what, place, amount, due);
        _atMost(number, what, place, due, amount);
    }

    function _holds(uint256 number, string memory what, Place memory place, bool condition) internal {
        _atMost(number, what, place, condition ? int256(0) : int256(1), 0);
    }

    /// @notice For how long a member was really cut off.
    function _secondsCut(uint32 slot, uint32 member) internal view returns (int256 time) {
        Cut[] storage list = cuts[slot];
        if (list.length == 0) return _secondsAnnounced(slot, member);
        (int256 from, int256 to) = (0, 0);
        for (uint256 i; i < list.length; ++i) {
            if (!_feeds(list[i].zone, members[member].zone)) continue;
            (int256 start, int256 end) = (int32(list[i].from), int32(list[i].to));
            time += end - start - max(min(end, to) - max(start, from), 0);
            (from, to) = (start, end);
        }
    }

    /// @notice For how long the chain shows a member cut off.
    function _secondsShown(uint32 slot, uint32 member) internal view returns (int256) {
        return isReported[slot] ? _secondsCut(slot, member) : _secondsAnnounced(slot, member);
    }

    function _hasLeft(uint32 member, uint32 slot) internal view returns (bool) {
        return leavesAt[member] != 0 && slot >= leavesAt[member];
    }

    function _isCorrectable(Sheet storage sheet) internal view returns (bool) {
        return block.timestamp < sheet.billedAt + (correctionWindow > 0 ? correctionWindow : 90 days);
    }

    function _connectionLimit(uint32 member) internal view returns (int256) {
        return int32(members[member].connectionLimit);
    }

    /// @notice The most that a member's meter can pass in a slot.
    function _capacity(uint32 member) internal view returns (int256) {
        return max(_connectionLimit(member), int32(members[member].defaultReading));
    }

    /// @notice The part of a bill that does not depend on energy. Daily amounts here divide evenly into slots.
    function _fixedCharges(uint32 member, Rate memory rate) internal view returns (int256) {
        return _standingCharge(rate) - int64(members[member].standbyPerDay / 24);
    }

    function _standingCharge(Rate memory rate) internal pure returns (int256) {
        return int64(rate.standingPerDay / 24);
    }

    function _signedQuantity(Deal storage deal, uint32 slot) internal view returns (int256) {
        if (slot < deal.terms.first || slot >= deal.end) return 0;
        return int32(deal.terms.shape[(slot - deal.terms.first) % deal.terms.shape.length]);
    }

    function _secondsAnnounced(uint32 slot, uint32 member) private view returns (int256) {
        uint16 zone = members[member].zone;
        for (uint16 link; link <= zone; ++link) {
            if (_feeds(link, zone) && registry.linkIn(link, slot).cut) return int32(SLOT_SECONDS);
        }
        return 0;
    }

    function _text(uint256 number) private pure returns (string memory) {
        return VM.toString(int256(number));
    }
}
