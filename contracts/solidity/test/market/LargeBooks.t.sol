// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {BUY, BookEntries, BookEntry, SELL} from "../../src/auction/BookEntry.sol";
import {Fill} from "../../src/auction/Fill.sol";
import {IAuction} from "../../src/auction/IAuction.sol";
import {IClearing} from "../../src/clearing/IClearing.sol";
import {IExchange} from "../../src/ledger/IExchange.sol";
import {TradeLine, TradeLines} from "../../src/ledger/TradeLine.sol";
import {Market, Markets} from "../auction/Market.sol";
import {CENTS, Fixture} from "../support/Fixture.sol";
import {VM} from "../support/Vm.sol";

/// @notice Books that need several transactions. From participant 4 on, buyers and sellers alternate, each with eight
/// steps of 100 Wh that all trade at 0.20.
contract LargeBooksTest is Fixture {
    uint256 private constant GAS_CAP = 1 << 24; // EIP-7825
    uint32 private constant FIRST = 4;
    uint256 private constant STEPS = 8;
    int64 private constant PRICE = 20 * CENTS;

    function test_Nothing_settles_or_clears_until_anyone_posts_the_last_page() public {
        BookEntry[] memory book = _stageAndClear(18);
        (TradeLine[] memory first, TradeLine[] memory second) = (_lines(book, 0, 100), _lines(book, 100, 44));
        VM.expectRevert(IClearing.WrongPage.selector);
        clearing.post(second);
        clearing.post(first);
        VM.expectRevert(IClearing.WrongPage.selector);
        clearing.post(first);

        _atGate(1);
        VM.expectPartialRevert(IExchange.SlotNotOver.selector);
        exchange.settle(0, "");
        VM.expectRevert(IClearing.EarlierSlotNotPosted.selector);
        _clear(1, "", "");
        clearing.post(second);
        VM.expectRevert(IClearing.WrongPage.selector);
        clearing.post(second);

        // Participant 16 has steps on both pages.
        _settle(0, 16, 800);
        VM.assertEq(_bill(16), 800 * PRICE);
        VM.assertEq(exchange.houseBalance(address(this)), 1e15);
        _clear(1, "", "");
    }

    /// forge-config: default.isolate = true
    function test_Book_of_5040_steps_is_checked_within_the_cap() public {
        _stageAndClear(630);
        VM.assertTrue(VM.snapshotGasLastCall("limits", "clear 5040 staged steps") <= GAS_CAP);
    }

    /// forge-config: default.isolate = true
    function test_Pay_as_ask_checks_170_prices_for_170_buyers_within_the_cap() public {
        IAuction auction = IAuction(_create("PayAsAskAuction", ""));
        Market memory market = Markets.star(1, 0, 0);
        market.book = new BookEntry[](340);
        for (uint256 i; i < 170; ++i) {
            market.book[i] = BookEntries.pack(i, 0, 0, BUY, 1700, 1000);
            market.book[170 + i] = BookEntries.pack(170 + i, 0, 0, SELL, 1700, int256(i));
        }
        auction.check(market.terms, _allFilled(340, 1700), market.book);
        VM.assertTrue(VM.snapshotGasLastCall("limits", "pay as ask, 170 prices and 170 buyers") <= GAS_CAP);
    }

    function _stageAndClear(uint32 traders) private returns (BookEntry[] memory book) {
        _deploy(FIRST + traders, 0);
        _atGate(0);
        book = new BookEntry[](traders * STEPS);
        uint32 pages;
        bytes memory orders;
        for (uint32 i; i < traders; ++i) {
            orders = bytes.concat(orders, _curve(book, i));
            if (i % 20 != 19 && i + 1 != traders) continue;
            VM.prank(_owner(0));
            clearing.stage(0, 0, pages++, orders);
            orders = "";
        }
        bytes memory solution = _allFilled(book.length, 100);
        VM.prank(_owner(0));
        clearing.clear(0, 0, pages, book, "", solution);
    }

    /// @dev Signs a trader's order, and writes its steps into the book. The lowest bid meets the highest offer.
    function _curve(BookEntry[] memory book, uint32 trader) private view returns (bytes memory) {
        (uint256 kind, int64 price) = trader % 2 == 0 ? (BUY, PRICE) : (SELL, PRICE - 7);
        bytes memory steps;
        for (uint256 i; i < STEPS; ++i) {
            steps = bytes.concat(steps, _step(kind, 100, price));
            book[trader * STEPS + i] = BookEntries.pack(FIRST + trader, 0, 0, kind, 100, price++);
        }
        return _order(FIRST + trader, 0, 0, steps);
    }

    function _lines(BookEntry[] memory book, uint256 first, uint256 count)
        private
        pure
        returns (TradeLine[] memory lines)
    {
        lines = new TradeLine[](count);
        for (uint256 i; i < count; ++i) {
            int256 paid = book[first + i].buys() ? 100 * PRICE : -100 * PRICE;
            lines[i] = TradeLines.pack(book[first + i], Fill.wrap(0).plus(100, paid));
        }
    }

    function _allFilled(uint256 steps, uint16 energy) private pure returns (bytes memory solution) {
        solution = new bytes(4 * steps);
        for (uint256 i; i < steps; ++i) {
            (solution[4 * i + 2], solution[4 * i + 3]) = (bytes1(bytes2(energy)), bytes1(uint8(energy)));
        }
    }
}
