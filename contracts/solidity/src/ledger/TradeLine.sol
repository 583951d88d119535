// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {BookEntry} from "../auction/BookEntry.sol";
import {Fill} from "../auction/Fill.sol";
import {SPOT, Trade, Trades} from "../billing/Trade.sol";

/// @notice One step of the book with what it won. From the low end: price (64 bits, signed), energy (32), kind (8),
/// owner (32), filled (32), paid (88, signed; negative if earned).
/// @dev A step that trades in several rounds has one line for each, because billing must see each price by itself. Its
/// first line has the step's place in the book. The others follow the book, and their energy is zero.
type TradeLine is uint256;

using TradeLines for TradeLine global;

library TradeLines {
    uint256 private constant KIND = 96;
    uint256 private constant OWNER = 104;
    uint256 private constant FILLED = 136;
    uint256 private constant PAID = 168;

    function pack(BookEntry entry, Fill fill) internal pure returns (TradeLine) {
        return
            TradeLine.wrap(
                uint256(fill.paid()) << PAID | fill.energy() << FILLED | entry.owner() << OWNER | entry.step()
            );
    }

    function owner(TradeLine line) internal pure returns (uint32) {
        return uint32(TradeLine.unwrap(line) >> OWNER);
    }

    function paid(TradeLine line) internal pure returns (int256) {
        return int256(TradeLine.unwrap(line)) >> PAID;
    }

    /// @notice The energy won: positive if bought. Bids have the even kinds.
    function taken(TradeLine line) internal pure returns (int256) {
        int256 filled = int256(uint256(uint32(TradeLine.unwrap(line) >> FILLED)));
        unchecked {
            return (TradeLine.unwrap(line) >> KIND) & 1 == 0 ? filled : -filled;
        }
    }

    function trade(TradeLine line) internal pure returns (Trade) {
        return Trades.pack(owner(line), SPOT, taken(line), paid(line));
    }
}
