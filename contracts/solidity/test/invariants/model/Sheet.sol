// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {Source} from "../../../src/billing/Reading.sol";
import {Rate} from "../../../src/registry/IRegistry.sol";

/// @notice A step of an order, as its owner signed it.
struct Step {
    uint8 kind;
    uint32 energy;
    int64 price;
}

/// @notice A reading, as it was signed or stood in for.
struct Metered {
    Source source;
    int32 net;
    int32 outage;
    uint32 outageSeconds;
    int32 reserve;
}

enum Via {
    Auction,
    Agreement,
    Call
}

/// @notice One side of a trade. Energy bought and money paid are positive.
struct Traded {
    Via via;
    /// The counterparty, unless it is a fill in the auction.
    uint32 other;
    int64 energy;
    int128 paid;
    /// The worst price that the member signed, and the quantity that earlier trades had left of what it signed.
    int64 limit;
    int64 allowed;
}

/// @notice All that is known of one member in one slot.
struct Sheet {
    Step[] steps;
    Traded[] trades;
    /// The reading that was sent last, and the one that the chain says it has billed.
    Metered sent;
    Metered billed;
    bool marked;
    bool hasLodgedCall;
    uint40 billedAt;
    // The sums of what the chain logged of the settlement.
    int64 grid;
    int64 island;
    int128 toSupplier;
    int128 toOperator;
    int64 standby;
    int64 stoppedPurchases;
    int64 stoppedSales;
    int128 refund;
}

using Sheets for Sheet global;

library Sheets {
    function isSettled(Sheet memory sheet) internal pure returns (bool) {
        return sheet.billed.source != Source.None;
    }

    /// @notice The net energy of the trades that stood.
    function position(Sheet memory sheet) internal pure returns (int256 energy) {
        energy = sheet.stoppedSales - sheet.stoppedPurchases;
        for (uint256 i; i < sheet.trades.length; ++i) {
            energy += sheet.trades[i].energy;
        }
    }

    function residual(Sheet memory sheet) internal pure returns (int256) {
        return sheet.billed.net - position(sheet);
    }

    /// @notice What the trades that stood cost.
    function tradesCost(Sheet memory sheet) internal pure returns (int256 money) {
        money = -sheet.refund;
        for (uint256 i; i < sheet.trades.length; ++i) {
            money += sheet.trades[i].paid;
        }
    }

    /// @notice All that the member paid for the slot.
    function bill(Sheet memory sheet) internal pure returns (int256) {
        return tradesCost(sheet) + sheet.refund + sheet.toSupplier + sheet.toOperator - sheet.standby;
    }

    function hasCalls(Sheet memory sheet) internal pure returns (bool) {
        for (uint256 i; i < sheet.trades.length; ++i) {
            if (sheet.trades[i].via == Via.Call) return true;
        }
        return false;
    }
}

function atTariff(int256 energy, Rate memory rate) pure returns (int256) {
    return energy * (energy > 0 ? rate.importPrice : rate.exportPrice);
}

function isProvisional(Source source) pure returns (bool) {
    return source != Source.None && source != Source.Meter;
}
