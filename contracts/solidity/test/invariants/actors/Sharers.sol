// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {ISharing, Pass, SharingPrice} from "../../../src/sharing/ISharing.sol";
import {Allotments} from "../../support/Allotments.sol";
import {MEMBERS} from "../Town.sol";
import {Tastes} from "./Tastes.sol";

/// @notice In a market with sharing: the operator names any price and shares, and someone sends the allotments, soon
/// or slots later.
abstract contract Sharers is Tastes {
    uint32 private _nextToShare;

    function _announceSharing() internal {
        if (address(sharing) == address(0)) return;
        uint32 slot = exchange.openSlot();
        sharing.publishPrice(SharingPrice(slot, _oneIn(2), _somePrice(_anyone(), slot)));
        uint32[] memory shares = new uint32[](MEMBERS);
        for (uint256 i; i < MEMBERS; ++i) {
            shares[i] = _oneIn(8) ? type(uint32).max : _roll(4);
        }
        sharing.publishShares(slot, 0, shares);
    }

    function _shareAll() internal {
        if (address(sharing) == address(0)) return;
        for (; _nextToShare < exchange.openSlot(); ++_nextToShare) {
            if (block.timestamp < sharing.closesAt(_nextToShare)) return;
            (Pass pass,, uint32 count) = sharing.progress(_nextToShare);
            if (pass == Pass.Done) continue;
            for (uint32 member; member < count; ++member) {
                notedClaims[_nextToShare][member] = sharing.claimsIn(_nextToShare, member, 1)[0].energy;
            }
            bytes memory allotments = Allotments.pack(Allotments.accepted(sharing, _nextToShare, 0, count));
            _send(address(sharing), abi.encodeCall(ISharing.share, (_nextToShare, 0, allotments)), "");
        }
    }
}
