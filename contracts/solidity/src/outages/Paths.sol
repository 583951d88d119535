// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";
import {IRegistry} from "../registry/IRegistry.sol";
import {Cut} from "./IOutages.sol";

/// @notice What a slot's outages left of the path between two zones.
struct SlotCuts {
    IRegistry registry;
    uint32 slot;
    uint256 slotSeconds;
    /// Without a report, the links that were announced as cut are out for the whole slot.
    bool hasAnnouncedCuts;
    Cut[] reported;
}

using Paths for SlotCuts global;

library Paths {
    /// @notice Whether there was a second in which every link between two zones was in service. Zones in different
    /// trees, as those of heat and electricity are, have no path.
    function wereJoined(SlotCuts memory cuts, uint16 a, uint16 b) internal view returns (bool) {
        for (uint256 second; second < cuts.slotSeconds;) {
            uint256 until = _apartUntil(cuts, a, b, second);
            if (until == second) return true;
            second = until;
        }
        return false;
    }

    /// @dev The latest end of the cuts that hold on the path in this second; that second if there are none.
    function _apartUntil(SlotCuts memory cuts, uint16 low, uint16 high, uint256 second)
        private
        view
        returns (uint256 until)
    {
        // A parent precedes its children, so the later of the two ends cannot be where they meet.
        for (until = second; low != high;) {
            if (low > high) (low, high) = (high, low);
            uint16 parent = uint16(cuts.registry.zoneTerms(high, 0).parent);
            if (parent == high) return cuts.slotSeconds;
            if (cuts.hasAnnouncedCuts && cuts.registry.linkIn(high, cuts.slot).cut) return cuts.slotSeconds;
            for (uint256 i; i < cuts.reported.length; ++i) {
                Cut memory cut = cuts.reported[i];
                if (cut.zone == high && cut.from <= second) until = Math.max(until, cut.to);
            }
            high = parent;
        }
    }
}
