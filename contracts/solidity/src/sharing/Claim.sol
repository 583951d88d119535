// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {ENERGY_LIMIT, clamp, max, min} from "../Units.sol";

/// @notice A settled member's need, or its surplus if negative: the member (32 bits) above the energy (32).
type Claim is uint64;

using Claims for Claim global;

library Claims {
    uint8 private constant PARTICIPANT = 32;

    /// @notice A need is the residual or the metered import, whichever is less, and a surplus is the mirror. So only
    /// energy that passed the meter is shared, and a trade that was not kept brings none.
    function from(uint32 participant_, int256 net, int256 residual) internal pure returns (Claim) {
        int256 metered = clamp(net, -int256(ENERGY_LIMIT), int256(ENERGY_LIMIT));
        int256 energy_ = clamp(residual, min(metered, 0), max(metered, 0));
        return Claim.wrap(uint64(participant_) << PARTICIPANT | uint32(int32(energy_)));
    }

    /// @notice Cuts a list short, in place.
    function firstOf(Claim[] memory claims, uint256 count) internal pure returns (Claim[] memory) {
        assembly ("memory-safe") {
            mstore(claims, count)
        }
        return claims;
    }

    function participant(Claim claim) internal pure returns (uint32) {
        return uint32(Claim.unwrap(claim) >> PARTICIPANT);
    }

    function energy(Claim claim) internal pure returns (int32) {
        return int32(uint32(Claim.unwrap(claim)));
    }
}
