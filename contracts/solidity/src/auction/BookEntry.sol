// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

uint256 constant BUY = 0;
uint256 constant SELL = 1;
uint256 constant EMERGENCY_BUY = 2;
uint256 constant RESERVE = 3;

/// @notice One step of the book in a word. From the low end: price (64 bits, signed), energy (32), kind (8), tier (8),
/// zone (16), owner (32). The low 104 bits are the step as its owner signed it.
library BookEntry {
    function pack(uint256 owner_, uint256 zone_, uint256 tier_, uint256 kind_, uint256 energy_, int256 price_)
        internal
        pure
        returns (uint256)
    {
        return owner_ << 128 | zone_ << 112 | tier_ << 104 | kind_ << 96 | energy_ << 64 | uint64(int64(price_));
    }

    function price(uint256 entry) internal pure returns (int256) {
        return int64(uint64(entry));
    }

    function energy(uint256 entry) internal pure returns (uint256) {
        return uint32(entry >> 64);
    }

    function kind(uint256 entry) internal pure returns (uint256) {
        return uint8(entry >> 96);
    }

    function tier(uint256 entry) internal pure returns (uint256) {
        return uint8(entry >> 104);
    }

    function zone(uint256 entry) internal pure returns (uint256) {
        return uint16(entry >> 112);
    }

    function owner(uint256 entry) internal pure returns (uint256) {
        return uint32(entry >> 128);
    }

    function buys(uint256 entry) internal pure returns (bool) {
        return (entry >> 96) & 1 == 0;
    }
}
