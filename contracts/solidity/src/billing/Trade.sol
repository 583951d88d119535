// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {Hashes} from "@openzeppelin/contracts/utils/cryptography/Hashes.sol";

// In place of a counterparty, it marks a trade in the auction.
uint32 constant SPOT = type(uint32).max;

/// @notice One member's side of one fill or delivery. From the high end: what it paid (128 bits), the energy that it
/// bought (64), the counterparty (32) and the member (32). Money earned and energy sold are negative.
type Trade is uint256;

using Trades for Trade global;

library Trades {
    uint256 private constant COUNTERPARTY = 32;
    uint256 private constant ENERGY = 64;
    uint256 private constant PAID = 128;

    function pack(uint32 participant_, uint32 counterparty_, int256 energy_, int256 paid_)
        internal
        pure
        returns (Trade)
    {
        return Trade.wrap(
            uint256(paid_) << PAID | uint256(uint64(int64(energy_))) << ENERGY | uint256(counterparty_) << COUNTERPARTY
                | participant_
        );
    }

    function participant(Trade trade) internal pure returns (uint32) {
        return uint32(Trade.unwrap(trade));
    }

    function counterparty(Trade trade) internal pure returns (uint32) {
        return uint32(Trade.unwrap(trade) >> COUNTERPARTY);
    }

    function energy(Trade trade) internal pure returns (int256) {
        return int64(uint64(Trade.unwrap(trade) >> ENERGY));
    }

    function paid(Trade trade) internal pure returns (int256) {
        return int256(Trade.unwrap(trade)) >> PAID;
    }

    /// @notice Extends the hash of a slot's trades by this one.
    function hashedOnto(Trade trade, bytes28 earlier) internal pure returns (bytes28) {
        return bytes28(Hashes.efficientKeccak256(earlier, bytes32(Trade.unwrap(trade))));
    }
}
