// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {Arrays} from "@openzeppelin/contracts/utils/Arrays.sol";
import {Calldata} from "../Calldata.sol";
import {BUY, BookEntry, EMERGENCY_BUY, SELL} from "./BookEntry.sol";
import {Steps} from "./Steps.sol";

/// @notice The runs of the auction in one slot. A round is named by the tier whose emergency bids it serves, or is
/// `ORDINARY`. Its claims are the clearer's fills for it: four big-endian bytes for each step of the book.
library Rounds {
    uint256 internal constant ORDINARY = 0;
    uint256 internal constant LOWEST_TIER = 3;
    uint256 internal constant CLAIM_BYTES = 4;

    /// @notice The tiers that have an emergency bid in the book, from the highest.
    function emergenciesOf(BookEntry[] calldata book) internal pure returns (uint256[] memory tiers) {
        uint256 bits;
        for (uint256 i; i < book.length; ++i) {
            BookEntry entry = Steps.get(book, i);
            if (entry.kind() == EMERGENCY_BUY) bits |= 1 << entry.tier();
        }

        tiers = new uint256[](LOWEST_TIER);
        uint256 count;
        for (uint256 tier = 1; tier <= LOWEST_TIER; ++tier) {
            if ((bits >> tier) & 1 != 0) tiers[count++] = tier;
        }
        return Arrays.splice(tiers, 0, count);
    }

    /// @notice Whether a step takes part in a round.
    function admits(uint256 tier, BookEntry entry) internal pure returns (bool) {
        if (tier == ORDINARY) return entry.kind() <= SELL;
        return entry.kind() == EMERGENCY_BUY ? entry.tier() == tier : entry.kind() != BUY;
    }

    /// @notice The watt-hours claimed for a step, which must be in the book.
    function claimOf(bytes calldata claims, uint256 step) internal pure returns (uint256) {
        unchecked {
            return Calldata.wordAt(claims, step * CLAIM_BYTES) >> 224;
        }
    }
}
