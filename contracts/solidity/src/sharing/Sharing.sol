// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";
import {Calldata} from "../Calldata.sol";
import {Exchange} from "../ledger/Exchange.sol";
import {Part} from "./Allotting.sol";
import {Claim} from "./Claim.sol";
import {MemberClaim, Pass, SharingKey, SharingTerms} from "./ISharing.sol";
import {Participation} from "./Participation.sol";
import {Payout, Payouts} from "./Payout.sol";
import {SharingAnnouncements} from "./SharingAnnouncements.sol";

/// @notice Checks a slot's allotments against its settled readings, and has the exchange pay them. `ISharing` is its
/// manual.
contract Sharing is Participation {
    uint256 private constant ALLOTMENT_BYTES = 4;

    Exchange public immutable EXCHANGE;
    uint32 private immutable WINDOW;

    constructor(Exchange exchange, SharingTerms memory terms_)
        SharingAnnouncements(exchange.REGISTRY())
        Participation(terms_)
    {
        (EXCHANGE, WINDOW) = (exchange, terms_.window);
        // No reading settles before its slot is final, which for one that nobody clears is at its deadline.
        require(_clearDeadline(0) < _end(0) + terms_.window, OutOfRange());
    }

    function note(uint32 slot, Claim[] calldata claims) external {
        require(msg.sender == address(EXCHANGE), NotAllowed());
        if (block.timestamp >= closesAt(slot)) return;
        _keep(slot, claims);
        emit ClaimsNoted(slot);
    }

    function share(uint32 slot, uint32 first, bytes calldata allotments) external {
        Round storage round = _closedRound(slot);
        uint256 end = first + allotments.length / ALLOTMENT_BYTES;
        bool isTallied = round.pass == Pass.Payment;
        require(allotments.length % ALLOTMENT_BYTES == 0 && end > first && end <= round.members, WrongPage());
        require(isTallied ? first == round.next : first == 0 && end == round.members, WrongPage());

        Page memory page = _load(slot, first, end - first, isTallied);
        if (!isTallied) {
            _count(page, Pass.Totals);
            if (KEY != SharingKey.Dynamic) _count(page, Pass.Grants);
        }
        Payout memory payout = _check(page, allotments);

        (round.pass, round.next) = (end == round.members ? Pass.Done : Pass.Payment, uint32(end));
        if (round.pass == Pass.Done) _release(round);
        else _saveGroups(page);
        uint32 hiddenFrom = EXCHANGE.creditShared(slot, payout.savings, payout.suppliers);
        emit Shared(slot, page.price, round.pass == Pass.Done, hiddenFrom, payout.lines);
    }

    function tally(uint32 slot, uint32 count) external {
        Round storage round = _closedRound(slot);
        require(round.pass != Pass.Payment, WrongPage());
        Page memory page = _load(slot, round.next, Math.min(count, round.members - round.next), true);
        _count(page, round.pass);
        _saveGroups(page);

        round.next += uint32(page.parts.length);
        if (round.next < round.members) return;
        bool hasGrantsLeft = round.pass == Pass.Totals && KEY != SharingKey.Dynamic;
        (round.pass, round.next) = (hasGrantsLeft ? Pass.Grants : Pass.Payment, 0);
    }

    function progress(uint32 slot) external view returns (Pass pass, uint32 next, uint32 members) {
        Round storage round = _rounds[slot];
        return (round.store == 0 ? Pass.Done : round.pass, round.next, round.members);
    }

    function claimsIn(uint32 slot, uint32 first, uint32 count) external view returns (MemberClaim[] memory claims) {
        claims = new MemberClaim[](_rounds[slot].pass == Pass.Done ? 0 : count);
        for (uint32 i; i < claims.length; ++i) {
            (bool isSettled, int256 energy) = _claimPage(slot, first + i).claimOf(first + i);
            claims[i] = MemberClaim(isSettled, int32(energy), _shareIn(_sharePage(first + i, slot), first + i));
        }
    }

    function terms() external view returns (SharingTerms memory) {
        return SharingTerms(KEY, ACROSS_ZONES, WINDOW);
    }

    function closesAt(uint32 slot) public view returns (uint256) {
        return _end(slot) + WINDOW;
    }

    function _closedRound(uint32 slot) private view returns (Round storage round) {
        round = _rounds[slot];
        require(block.timestamp >= closesAt(slot), SharingNotClosed(slot));
        require(round.store != 0 && round.pass != Pass.Done, NothingToShare(slot));
    }

    function _check(Page memory page, bytes calldata allotments) private view returns (Payout memory payout) {
        payout = Payouts.withRoomFor(page.parts.length);
        unchecked {
            for (uint256 i; i < page.parts.length; ++i) {
                (Part memory part, uint32 participant) = (page.parts[i], uint32(page.first + i));
                int256 energy = page.groups[part.group].allot(part, KEY);
                int256 sent = int32(uint32(bytes4(bytes32(Calldata.wordAt(allotments, ALLOTMENT_BYTES * i)))));
                if (sent != energy) revert WrongAllotment(participant, energy);
                if (energy != 0) payout.add(participant, part, energy, page.price);
            }
        }
        payout.finish();
    }

    function _count(Page memory page, Pass pass) private pure {
        for (uint256 i; i < page.parts.length; ++i) {
            Part memory part = page.parts[i];
            if (pass == Pass.Totals) page.groups[part.group].count(part);
            else page.groups[part.group].countGrant(part);
        }
    }
}
