// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {proRata} from "../ProRata.sol";
import {SharingKey} from "./ISharing.sol";

/// @notice The sums of the members who share with each other in a slot. Those named `…Before` belong to the members
/// that the present pass has been through.
struct Group {
    uint64 surplus;
    uint64 need;
    uint64 shares;
    /// The sum of what the shares grant.
    uint64 granted;
    uint64 surplusBefore;
    uint64 unmetBefore;
    uint64 sharesBefore;
}

/// @notice A member in a slot's sharing. One that takes no part has neither need nor surplus.
struct Part {
    uint256 group;
    uint64 need;
    uint64 surplus;
    uint64 share;
    /// What its supplier has billed for each kWh of the need, or paid for each of the surplus.
    int64 tariffPrice;
    address supplier;
}

using Allotting for Group global;

/// @notice The three keys as one rule, over the members in registry order. `Allotting.cs` is its twin.
/// @dev Shares grant first, and the rest follows the unmet needs. The dynamic key has no shares, and the static key
/// leaves the rest. Say that a roof gives 6 kWh to homes that need 1, 4.5 and 2.5, with shares of 2, 1 and 1. Those
/// grant 1 (not 3), 1.5 and 1.5. The cascade then splits the other 2 kWh by the unmet 3 and 1, into 1.5 and 0.5.
///
/// There are under 2^32 members, with energies and shares under 2^32, so no sum can overflow.
library Allotting {
    function count(Group memory group, Part memory part) internal pure {
        unchecked {
            group.need += part.need;
            group.surplus += part.surplus;
            group.shares += part.share;
        }
    }

    /// @notice Adds what the next member's share grants it, once all have been counted.
    function countGrant(Group memory group, Part memory part) internal pure {
        uint64 granted = _grant(group, part);
        unchecked {
            group.granted += granted;
        }
    }

    /// @notice What the next member gets, or gives if negative, once all grants have been counted.
    function allot(Group memory group, Part memory part, SharingKey key) internal pure returns (int256 energy) {
        uint64 granted = _grant(group, part);
        uint64 shared = key == SharingKey.Static ? group.granted : _min(group.surplus, group.need);
        unchecked {
            if (part.surplus > 0) {
                energy = -int256(proRata(group.surplusBefore, part.surplus, shared, group.surplus));
                group.surplusBefore += part.surplus;
            } else {
                uint64 unmet = part.need - granted;
                uint256 rest = proRata(group.unmetBefore, unmet, shared - group.granted, group.need - group.granted);
                energy = int256(granted + rest);
                group.unmetBefore += unmet;
            }
        }
    }

    /// @dev Past the group's last share, the running total starts afresh for the next pass.
    function _grant(Group memory group, Part memory part) private pure returns (uint64 granted) {
        if (part.share == 0) return 0;
        if (part.need > 0) {
            granted = _min(part.need, uint64(proRata(group.sharesBefore, part.share, group.surplus, group.shares)));
        }
        unchecked {
            group.sharesBefore = (group.sharesBefore + part.share) % group.shares;
        }
    }

    function _min(uint64 a, uint64 b) private pure returns (uint64) {
        return a < b ? a : b;
    }
}
