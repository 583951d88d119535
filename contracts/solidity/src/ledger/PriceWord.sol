// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

/// @notice A zone's prices in a slot. From the low end: price, lowest and highest (64 bits each), and a flag.
library PriceWord {
    function pack(int256 price_, int256 lowest_, int256 highest_) internal pure returns (uint256) {
        return 1 << 192 | uint256(uint64(int64(highest_))) << 128 | uint256(uint64(int64(lowest_))) << 64
            | uint64(int64(price_));
    }

    function price(uint256 word) internal pure returns (int256) {
        return int64(uint64(word));
    }

    function lowest(uint256 word) internal pure returns (int256) {
        return int64(uint64(word >> 64));
    }

    function highest(uint256 word) internal pure returns (int256) {
        return int64(uint64(word >> 128));
    }
}
