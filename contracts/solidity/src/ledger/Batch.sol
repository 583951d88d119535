// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {Rate} from "../registry/IRegistry.sol";
import {Bill} from "./Residuals.sol";

uint256 constant READING_BYTES = 84;
bytes32 constant READING =
    keccak256("Reading(uint32 participant,uint32 slot,int32 net,int32 outage,uint32 outageSeconds,int32 reserve)");

/// @notice One call's readings. Neighbours mostly share a place, a zone and a tariff, so its prices are kept.
struct Batch {
    uint256 slot;
    uint256 hiddenFrom;
    bytes32 domain;
    uint256[] meters;
    uint256 place;
    Rate rate;
    address supplier;
    int256 standing;
    // Whether a residual in this place can cost more than the tariff, or come too late for an order.
    bool intricate;
    int256 toSupplier;
    int256 toOperator;
    Bill bill;
    uint256[] lines;
    uint256 lineCount;
}
