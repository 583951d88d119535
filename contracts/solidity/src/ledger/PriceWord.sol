// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

/// @notice A zone's prices in a slot. From the low end: price, lowest and highest (64 bits each, signed), and a 1.
/// It is zero where nothing traded or passed.
type PriceWord is uint256;

using PriceWords for PriceWord global;

library PriceWords {
    uint256 private constant LOWEST = 64;
    uint256 private constant HIGHEST = 128;
    uint256 private constant PRICED = 1 << 192;

    function pack(int256 price_, int256 lowest, int256 highest) internal pure returns (PriceWord) {
        return PriceWord.wrap(
            PRICED | uint256(uint64(int64(highest))) << HIGHEST | uint256(uint64(int64(lowest))) << LOWEST
                | uint64(int64(price_))
        );
    }

    function isPriced(PriceWord word) internal pure returns (bool) {
        return PriceWord.unwrap(word) != 0;
    }

    function price(PriceWord word) internal pure returns (int256) {
        return int64(uint64(PriceWord.unwrap(word)));
    }
}
