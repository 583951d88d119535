// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

// Energy is in watt-hours, a price in millionths of the currency per kWh, and their product is money in billionths.

// The most that one participant can trade or meter in one slot: 2 GWh.
uint256 constant ENERGY_LIMIT = 2e9;

// The largest price or fee, of either sign: ten million per kWh.
int256 constant PRICE_LIMIT = 1e13;
