// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {BUY, BookEntries, SELL} from "../../src/auction/BookEntry.sol";
import {Fill} from "../../src/auction/Fill.sol";
import {TradeLine, TradeLines} from "../../src/ledger/TradeLine.sol";
import {Link, Zone} from "../../src/registry/IRegistry.sol";
import {CENTS, Fixture} from "../support/Fixture.sol";
import {VM} from "../support/Vm.sol";

/// @notice A cleared book waits to be posted. Its first page has 100 first sales above the import price, and the
/// operator has meanwhile added as many zones as the registry allows.
contract PostingTest is Fixture {
    uint256 private constant TRANSACTION_CAP = 1 << 24;
    uint32 private constant BUYER = 101;
    int64 private constant PRICE = 40 * CENTS;

    TradeLine[] private page;

    function setUp() public {
        _deploy(BUYER + 1, 0);
        bytes memory orders;
        bytes memory fills;
        for (uint32 seller; seller < BUYER; ++seller) {
            // Participant 3 lives behind the link.
            if (seller == 3) continue;
            orders = bytes.concat(orders, _single(seller, 0, SELL, 100, PRICE));
            fills = abi.encodePacked(fills, uint32(100));
            Fill fill = Fill.wrap(0).plus(100, -100 * int256(PRICE));
            page.push(TradeLines.pack(BookEntries.pack(seller, 0, 0, SELL, 100, PRICE), fill));
        }
        _announceLink(0, CENTS, true);
        _atGate(0);
        _clear(0, bytes.concat(orders, _single(BUYER, 0, BUY, 10_000, PRICE)), abi.encodePacked(fills, uint32(10_000)));
        registry.addZones(new Zone[](1022), new Link[](1022));
    }

    function test_Page_of_trades_fits_in_a_transaction_with_any_number_of_zones() public {
        TradeLine[] memory lines = new TradeLine[](clearing.LINES_PER_POST());
        for (uint256 i; i < lines.length; ++i) {
            lines[i] = page[i];
        }
        clearing.post(lines);
        uint256 gas = VM.lastCallGas().gasTotalUsed;
        if (gas > TRANSACTION_CAP) VM.assertEq(gas, TRANSACTION_CAP);
    }
}
