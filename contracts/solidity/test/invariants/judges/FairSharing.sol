// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {max, min} from "../../../src/Units.sol";
import {Source} from "../../../src/billing/Reading.sol";
import {Rate} from "../../../src/registry/IRegistry.sol";
import {SharingKey} from "../../../src/sharing/ISharing.sol";
import {IVm} from "../../support/Vm.sol";
import {MEMBERS, ZONES} from "../Town.sol";
import {Journal, Place} from "../model/Journal.sol";
import {Sheet} from "../model/Sheet.sol";

/// @notice The promises as far as sharing touches them. It is booked apart from the bill that it lowers, so the other
/// judges go on seeing that bill.
abstract contract FairSharing is Journal {
    /// @dev `ISharing.Shared` gives the layout of the lines. The market is small enough for one page.
    function _judgeShared(IVm.Log memory log) internal {
        uint32 slot = uint32(uint256(log.topics[1]));
        (int64 price,,, uint256[] memory lines) = abi.decode(log.data, (int64, bool, uint32, uint256[]));
        int256[MEMBERS] memory allotments;
        for (uint256 i; i < lines.length; ++i) {
            allotments[uint32(lines[i] >> 32)] = int32(uint32(lines[i]));
            ++counted.allotments;
        }
        for (uint16 group; group < ZONES; ++group) {
            _judgeSharingGroup(slot, group, price, allotments);
        }
    }

    function _judgeSharingGroup(uint32 slot, uint16 group, int256 price, int256[MEMBERS] memory allotments) private {
        (int256 need, int256 surplus, int256 got, int256 given) = (0, 0, 0, 0);
        for (uint32 member; member < MEMBERS; ++member) {
            if (group != (sharingTerms.acrossZones ? 0 : members[member].zone)) continue;
            int256 claim = _judgeAllotment(Place(slot, member), price, allotments[member]);
            (need, surplus) = (need + max(claim, 0), surplus + max(-claim, 0));
            (got, given) = (got + max(allotments[member], 0), given + max(-allotments[member], 0));
        }
        _equal(1, "more or less is shared in than out", Place(slot, MEMBERS), got, given);
        if (sharingTerms.key == SharingKey.Static) return;
        _equal(1, "energy that could be shared is not", Place(slot, MEMBERS), got, min(need, surplus));
    }

    function _judgeAllotment(Place memory place, int256 price, int256 energy) private returns (int256 claim) {
        Rate memory rate = _rateOf(place.member, place.slot);
        int256 tariffPrice = energy > 0 ? rate.importPrice : rate.exportPrice;
        _atMost(2, "sharing raises a bill", place, energy * price, energy * tariffPrice);
        wealth[members[place.member].owner] += energy * (tariffPrice - price);
        wealth[_supplierOf(place.member)] -= energy * tariffPrice;

        claim = _secondsShown(place.slot, place.member) > 0
            ? _claimAfterOutage(place)
            : _claimOf(sheets[place.slot][place.member], sharing.closesAt(place.slot));
        if (claim > 0 ? price > rate.importPrice : price < rate.exportPrice) claim = 0;
        _atMost(3, "more is shared in than a final reading took", place, energy, max(claim, 0));
        _atMost(3, "more is shared out than a final reading gave", place, -energy, max(-claim, 0));
    }

    /// @dev What counts of an outage share is for promise 6. Here it can only make a claim smaller.
    function _claimAfterOutage(Place memory place) private returns (int256 noted) {
        noted = notedClaims[place.slot][place.member];
        int256 most = _claimOf(sheets[place.slot][place.member], sharing.closesAt(place.slot));
        _holds(6, "energy in an island is shared", place, min(most, 0) <= noted && noted <= max(most, 0));
    }

    function _claimOf(Sheet memory sheet, uint256 closesAt) private pure returns (int256) {
        bool isFinal = sheet.billed.source == Source.Meter && !sheet.marked && sheet.billed.reserve == 0;
        if (!isFinal || sheet.billedAt >= closesAt || sheet.hasLodgedCall) return 0;
        (int256 net, int256 grid) = (sheet.billed.net, sheet.grid);
        return max(min(net, grid), 0) + min(max(net, grid), 0);
    }
}
