// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";
import {ZoneTerms} from "../auction/IAuction.sol";

/// @notice What forwards may use of the links in a slot.
library LinkRoom {
    /// @notice Takes off each link, in each direction, what the declared emergencies on its far side may claim.
    /// @param claims For each zone, what its own emergencies may claim. It is used up.
    function keepForEmergencies(ZoneTerms[] memory zones, uint256[] memory claims) internal pure {
        // From the leaves up, `claims` becomes the sum over each zone and those that it can feed below it.
        for (uint256 zone = zones.length; zone > 0;) {
            if (_isJoined(zones, --zone)) claims[zones[zone].parent] += claims[zone];
        }

        uint256[] memory inReach = new uint256[](zones.length);
        for (uint256 zone; zone < zones.length; ++zone) {
            inReach[zone] = _isJoined(zones, zone) ? inReach[zones[zone].parent] : claims[zone];
            zones[zone].up = Math.saturatingSub(zones[zone].up, inReach[zone] - claims[zone]);
            zones[zone].down = Math.saturatingSub(zones[zone].down, claims[zone]);
        }
    }

    /// @dev A root's link and a cut one have no room either way.
    function _isJoined(ZoneTerms[] memory zones, uint256 zone) private pure returns (bool) {
        return zones[zone].up + zones[zone].down > 0;
    }
}
