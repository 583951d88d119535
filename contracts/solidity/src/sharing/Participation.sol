// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {CACHED_TARIFFS, CachedTariff, TariffCache} from "../ledger/TariffCache.sol";
import {MeterWord} from "../registry/MeterWord.sol";
import {Group, Part} from "./Allotting.sol";
import {ClaimPage, PAGE_MEMBERS} from "./ClaimPage.sol";
import {ClaimStore} from "./ClaimStore.sol";
import {SharingKey, SharingTerms} from "./ISharing.sol";
import {SharingAnnouncements} from "./SharingAnnouncements.sol";

/// @notice Works out who takes part in a slot's sharing, with what, and in which group.
abstract contract Participation is SharingAnnouncements, ClaimStore {
    /// The members of one call.
    struct Page {
        uint32 slot;
        uint32 first;
        int64 price;
        /// Whether earlier calls have begun the groups' sums, so that they come from storage.
        bool resumes;
        Part[] parts;
        /// By zone. If all zones share as one, there is only the first.
        Group[] groups;
        bool[] isGroupUsed;
        TariffCache tariffs;
    }

    SharingKey internal immutable KEY;
    bool internal immutable ACROSS_ZONES;

    /// Only a slot that takes several calls has its groups stored.
    mapping(uint32 slot => mapping(uint256 group => Group)) private _groups;

    constructor(SharingTerms memory terms_) {
        (KEY, ACROSS_ZONES) = (terms_.key, terms_.acrossZones);
    }

    function _load(uint32 slot, uint32 first, uint256 count, bool resumes) internal view returns (Page memory page) {
        page = _open(slot, first, count, resumes);
        uint256[] memory participants = _range(first, count);
        MeterWord[] memory meters = REGISTRY.meters(participants, slot);
        (ClaimPage claims, uint224 shares) = (ClaimPage.wrap(0), 0);
        for (uint256 i; i < count; ++i) {
            (uint256 participant, MeterWord meter) = (participants[i], meters[i]);
            if (i == 0 || participant % PAGE_MEMBERS == 0) {
                claims = _claimPage(slot, participant);
                if (KEY != SharingKey.Dynamic) shares = _sharePage(participant, slot);
            }

            Part memory part = page.parts[i];
            part.group = _groupOf(page, meter.zone());
            (bool isSettled, int256 claim) = claims.claimOf(participant);
            if (!isSettled || meter.countsHeat()) continue;
            if (KEY != SharingKey.Dynamic) part.share = _shareIn(shares, participant);
            if (claim != 0) _enter(page, part, claim, meter.tariff());
        }
    }

    function _saveGroups(Page memory page) internal {
        for (uint256 group; group < page.groups.length; ++group) {
            if (page.isGroupUsed[group]) _groups[page.slot][group] = page.groups[group];
        }
    }

    /// @dev A member takes part only if the price is no worse than its own tariff.
    function _enter(Page memory page, Part memory part, int256 claim, uint16 tariffNumber) private view {
        CachedTariff memory tariff = page.tariffs.entries[tariffNumber % CACHED_TARIFFS];
        if (!tariff.holds(tariffNumber)) tariff.load(page.tariffs, tariffNumber);
        part.supplier = tariff.supplier;
        if (claim > 0 && page.price <= tariff.rate.importPrice) {
            (part.need, part.tariffPrice) = (uint64(uint256(claim)), tariff.rate.importPrice);
        } else if (claim < 0 && page.price >= tariff.rate.exportPrice) {
            (part.surplus, part.tariffPrice) = (uint64(uint256(-claim)), tariff.rate.exportPrice);
        }
    }

    function _groupOf(Page memory page, uint16 zone) private view returns (uint256 group) {
        group = ACROSS_ZONES ? 0 : zone;
        if (!page.isGroupUsed[group]) {
            page.isGroupUsed[group] = true;
            if (page.resumes) page.groups[group] = _groups[page.slot][group];
        }
    }

    function _open(uint32 slot, uint32 first, uint256 count, bool resumes) private view returns (Page memory page) {
        (, uint256 zones,) = REGISTRY.counts();
        (page.slot, page.first, page.price, page.resumes) = (slot, first, priceIn(slot), resumes);
        page.parts = new Part[](count);
        page.groups = new Group[](ACROSS_ZONES ? 1 : zones);
        page.isGroupUsed = new bool[](page.groups.length);
        (page.tariffs.registry, page.tariffs.slot) = (REGISTRY, slot);
    }

    function _range(uint256 first, uint256 count) private pure returns (uint256[] memory participants) {
        participants = new uint256[](count);
        for (uint256 i; i < count; ++i) {
            participants[i] = first + i;
        }
    }
}
