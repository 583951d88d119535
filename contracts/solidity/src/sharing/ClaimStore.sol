// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {Claim} from "./Claim.sol";
import {ClaimPage, PAGE_MEMBERS} from "./ClaimPage.sol";
import {Pass} from "./ISharing.sol";

/// @notice Keeps each slot's claims in registry order, whatever the order in which readings settle.
/// @dev A slot that has been shared hands its pages on to a later one, which writes them for a quarter of the gas.
abstract contract ClaimStore {
    /// One slot's sharing.
    struct Round {
        /// Names its pages. It is zero while no reading has settled in time.
        uint64 store;
        uint32 members;
        Pass pass;
        uint32 next;
    }

    mapping(uint32 slot => Round) internal _rounds;

    mapping(uint64 store => mapping(uint256 page => ClaimPage)) private _pages;
    uint64 private _stores;
    uint64 private _spareStore;

    function _keep(uint32 slot, Claim[] calldata claims) internal {
        Round storage round = _rounds[slot];
        if (round.store == 0) {
            round.store = _spareStore == 0 ? ++_stores : _spareStore;
            _spareStore = 0;
        }

        // Readings mostly come in registry order, so a page is written once for all its members.
        mapping(uint256 => ClaimPage) storage pages = _pages[round.store];
        (uint256 number, uint32 last) = (claims[0].participant() / PAGE_MEMBERS, 0);
        ClaimPage page = pages[number].ofSlot(slot);
        for (uint256 i; i < claims.length; ++i) {
            Claim claim = claims[i];
            if (claim.participant() / PAGE_MEMBERS != number) {
                pages[number] = page;
                number = claim.participant() / PAGE_MEMBERS;
                page = pages[number].ofSlot(slot);
            }
            page = page.with(claim.participant(), claim.energy());
            if (claim.participant() > last) last = claim.participant();
        }
        pages[number] = page;
        if (last >= round.members) round.members = last + 1;
    }

    function _claimPage(uint32 slot, uint256 participant) internal view returns (ClaimPage) {
        return _pages[_rounds[slot].store][participant / PAGE_MEMBERS].ofSlot(slot);
    }

    /// @notice Hands on the pages of a slot that has been shared.
    function _release(Round storage round) internal {
        _spareStore = round.store;
    }
}
