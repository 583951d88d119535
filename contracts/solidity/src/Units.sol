// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

// Energy is in watt-hours, a price in millionths of the currency per kWh, and their product is money in billionths.

// The most that one participant can trade or meter in one slot: 2 GWh.
uint256 constant ENERGY_LIMIT = 2e9;

// The largest price or fee, of either sign: ten million per kWh.
int256 constant PRICE_LIMIT = 1e13;

function clamp(int256 value, int256 lowest, int256 highest) pure returns (int256) {
    return value < lowest ? lowest : value > highest ? highest : value;
}

function min(int256 a, int256 b) pure returns (int256) {
    return a < b ? a : b;
}

function max(int256 a, int256 b) pure returns (int256) {
    return a > b ? a : b;
}

function abs(int256 a) pure returns (int256) {
    return a < 0 ? -a : a;
}
