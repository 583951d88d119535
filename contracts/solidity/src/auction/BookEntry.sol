// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

uint256 constant BUY = 0;
uint256 constant SELL = 1;
uint256 constant EMERGENCY_BUY = 2;
uint256 constant RESERVE = 3;

/// @notice One step of the book in a word. From the low end: price (64 bits, signed), energy (32), kind (8), tier (8),
/// zone (16), owner (32). The low 104 bits are the step as its owner signed it.
type BookEntry is uint256;

using BookEntries for BookEntry global;

library BookEntries {
    uint256 private constant ENERGY = 64;
    uint256 private constant KIND = 96;
    uint256 private constant TIER = 104;
    uint256 private constant ZONE = 112;
    uint256 private constant OWNER = 128;

    function pack(uint256 owner_, uint256 zone_, uint256 tier_, uint256 kind_, uint256 energy_, int256 price_)
        internal
        pure
        returns (BookEntry)
    {
        return BookEntry.wrap(
            owner_ << OWNER | zone_ << ZONE | tier_ << TIER | kind_ << KIND | energy_ << ENERGY | uint64(int64(price_))
        );
    }

    function price(BookEntry entry) internal pure returns (int256) {
        return int64(uint64(BookEntry.unwrap(entry)));
    }

    function energy(BookEntry entry) internal pure returns (uint256) {
        return uint32(BookEntry.unwrap(entry) >> ENERGY);
    }

    function kind(BookEntry entry) internal pure returns (uint256) {
        return uint8(BookEntry.unwrap(entry) >> KIND);
    }

    function tier(BookEntry entry) internal pure returns (uint256) {
        return uint8(BookEntry.unwrap(entry) >> TIER);
    }

    function zone(BookEntry entry) internal pure returns (uint256) {
        return uint16(BookEntry.unwrap(entry) >> ZONE);
    }

    function owner(BookEntry entry) internal pure returns (uint256) {
        return uint32(BookEntry.unwrap(entry) >> OWNER);
    }

    /// @notice The kind, energy and price, as the low 104 bits.
    function step(BookEntry entry) internal pure returns (uint256) {
        return uint104(BookEntry.unwrap(entry));
    }

    /// @notice Bids have the even kinds.
    function buys(BookEntry entry) internal pure returns (bool) {
        return (BookEntry.unwrap(entry) >> KIND) & 1 == 0;
    }

    /// @notice Its ask, or minus its bid, so that on either side the cheapest deserve to trade first.
    function cost(BookEntry entry) internal pure returns (int256) {
        unchecked {
            return buys(entry) ? -price(entry) : price(entry);
        }
    }

    /// @notice Its side of its zone: `2 * zone` for a bid, and one more for an offer.
    function side(BookEntry entry) internal pure returns (uint256) {
        return zone(entry) << 1 | (BookEntry.unwrap(entry) >> KIND) & 1;
    }

    function withEnergy(BookEntry entry, uint256 energy_) internal pure returns (BookEntry) {
        return BookEntry.wrap(BookEntry.unwrap(entry) & ~(uint256(type(uint32).max) << ENERGY) | energy_ << ENERGY);
    }

    /// @notice Gives a signed step its owner and zone.
    function placed(BookEntry entry, uint256 owner_, uint256 zone_) internal pure returns (BookEntry) {
        return BookEntry.wrap(BookEntry.unwrap(entry) | owner_ << OWNER | zone_ << ZONE);
    }
}
