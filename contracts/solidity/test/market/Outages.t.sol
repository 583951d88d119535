// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {BUY, SELL} from "../../src/auction/BookEntry.sol";
import {SPOT, Trade, Trades} from "../../src/billing/Trade.sol";
import {IExchange} from "../../src/ledger/IExchange.sol";
import {Cut, IOutages, Volume} from "../../src/outages/IOutages.sol";
import {CENT, CENTS, Fixture} from "../support/Fixture.sol";
import {VM} from "../support/Vm.sol";

/// @notice Islands, and links that fail inside a slot. The farm and its neighbour live on the hill.
contract OutagesTest is Fixture {
    uint32 private constant SHOP = 0;
    uint32 private constant ROOF = 1;
    uint32 private constant HOME = 2;
    uint32 private constant FARM = 3;
    uint32 private constant NEIGHBOUR = 4;

    IOutages private outages;
    Trade[] private trades;
    Volume[] private volumes;

    function setUp() public {
        _deploy(4, 0);
        _join(NEIGHBOUR, 1, 0, DEPOSIT);
        outages = exchange.OUTAGES();
        volumes.push();
        volumes.push();
    }

    function test_Trade_across_a_link_that_fails_stops_for_both_sides() public {
        _sellDownhill();
        _report(1, 360, 3600);
        _atEnd(0);
        exchange.settle(0, bytes.concat(_reading(SHOP, 0, 1000, 0), _islandReading(FARM, 0, -100, 0, 3240)));
        VM.assertEq(_bill(SHOP), 2 * CENT + 27 * CENT);
        VM.assertEq(_bill(FARM), -100 * 19 * CENTS);
        VM.assertEq(exchange.houseBalance(address(this)), 1e15 + 100 * CENTS);
    }

    function test_Forward_across_the_link_stops_and_leaves_local_trades_alone() public {
        _record(_forward(SHOP, FARM, 0, 1, 2000, 15 * CENTS));
        _atGate(0);
        forwards.deliver(0, 9);
        trades.push(Trades.pack(SHOP, FARM, 2000, 32 * CENT));
        trades.push(Trades.pack(FARM, SHOP, -2000, -30 * CENT));
        _trade(ROOF, HOME, 0, 20 * CENTS);
        _report(1, 1800, 3600);
        _atEnd(0);
        exchange.settle(0, bytes.concat(_reading(SHOP, 0, 2000, 0), _reading(HOME, 0, 1000, 0)));
        VM.assertEq(_bill(SHOP), (16 + 30) * CENT);
        VM.assertEq(_bill(HOME), 20 * CENT);
    }

    function test_Nobody_pays_for_energy_that_did_not_arrive_in_an_island() public {
        _atGate(0);
        _trade(ROOF, HOME, 0, 20 * CENTS);
        _report(0, 1800, 3600);
        _atEnd(0);
        exchange.settle(0, bytes.concat(_islandReading(ROOF, 0, -500, 0, 1800), _islandReading(HOME, 0, 500, 0, 1800)));
        VM.assertEq(_bill(HOME), 10 * CENT);
        VM.assertEq(_bill(ROOF), -10 * CENT);
    }

    function test_Forward_that_is_not_kept_in_an_island_does_not_pay() public {
        _announceLink(0, CENTS, true);
        _record(_forward(NEIGHBOUR, FARM, 0, 1, 1000, 28 * CENTS));
        _atGate(0);
        forwards.deliver(0, 9);
        _atEnd(0);
        exchange.settle(0, _islandReading(FARM, 0, 0, 0, 3600));
        VM.assertEq(_bill(FARM), 0);
    }

    function test_Outage_share_counts_only_for_the_reported_time_and_within_the_connection() public {
        _atGate(0);
        _clear(0, "", "");
        _report(1, 0, 36);
        _atEnd(0);
        exchange.settle(0, _islandReading(FARM, 0, 10_000, 10_000, 3600));
        exchange.settle(0, _islandReading(NEIGHBOUR, 0, 10_000, 10_000, 36));
        exchange.settle(0, _islandReading(SHOP, 0, 10_000, 10_000, 36));
        VM.assertEq(_bill(FARM), 300 * CENT - 100 * 11 * CENTS);
        VM.assertEq(_bill(NEIGHBOUR), 300 * CENT - 1036 * 11 * CENTS);
        VM.assertEq(_bill(SHOP), 300 * CENT);
    }

    function test_Reading_that_knows_of_no_outage_is_split_by_time() public {
        _atGate(0);
        _clear(0, "", "");
        _report(1, 900, 1800);
        _atEnd(0);
        _settle(0, FARM, 4000);
        VM.assertEq(_bill(FARM), (90 + 19) * CENT);
    }

    function test_Splitting_a_reading_gains_nothing_where_export_pays_more_than_import() public {
        _announceRate(0, -5 * CENTS, 8 * CENTS);
        _atGate(0);
        _clear(0, "", "");
        _report(1, 0, 1800);
        _atEnd(0);
        exchange.settle(0, _islandReading(FARM, 0, 0, -50_000, 1800));
        VM.assertEq(_bill(FARM), 0);
    }

    function test_Report_counts_only_with_the_slots_true_trades_and_volumes() public {
        _sellDownhill();
        Trade last = trades[1];
        trades.pop();
        _report(1, 0, 3600);
        trades.push(Trades.pack(FARM, SPOT, -1000, 0));
        _report(1, 0, 3600);
        VM.assertTrue(!exchange.hasOutageReport(0));

        trades[1] = last;
        volumes[0].bought += 1;
        VM.expectRevert(IOutages.WrongVolumes.selector);
        _report(1, 0, 3600);
    }

    function test_Report_in_pages_counts_after_the_last() public {
        _sellDownhill();
        Trade[] memory page = new Trade[](1);
        page[0] = trades[0];
        outages.report(0, _cut(1, 0, 3600), volumes, 0, page);
        page[0] = trades[1];
        VM.expectRevert(IOutages.WrongPage.selector);
        outages.report(0, _cut(1, 1, 3600), volumes, 1, page);
        VM.assertTrue(!exchange.hasOutageReport(0));
        outages.report(0, _cut(1, 0, 3600), volumes, 1, page);
        VM.assertEq(outages.islandOf(0, FARM).cutSeconds, 3600);
    }

    function test_Only_the_operator_reports_and_only_between_clearing_and_the_first_reading() public {
        VM.expectPartialRevert(IExchange.SlotNotOver.selector);
        _report(1, 0, 3600);
        _sellDownhill();
        VM.prank(_owner(FARM));
        VM.expectRevert(IOutages.NotAllowed.selector);
        _report(1, 0, 3600);
        VM.expectRevert(IOutages.MalformedCut.selector);
        _report(1, 0, 3601);
        _atEnd(0);
        _settle(0, HOME, 0);
        VM.expectPartialRevert(IExchange.TooLate.selector);
        _report(1, 0, 3600);
    }

    /// @dev The farm sells 1 kWh at 0.19, and the shop pays that and the link's cent.
    function _sellDownhill() private {
        _atGate(0);
        _clear(
            0,
            bytes.concat(_single(SHOP, 0, BUY, 1000, 20 * CENTS), _single(FARM, 0, SELL, 1000, 19 * CENTS)),
            _fills(1000, 1000)
        );
        trades.push(Trades.pack(SHOP, SPOT, 1000, 20 * CENT));
        trades.push(Trades.pack(FARM, SPOT, -1000, -19 * CENT));
        (volumes[0].bought, volumes[1].sold) = (1000, 1000);
    }

    function _trade(uint32 seller, uint32 buyer, uint256 zone, int64 price) private {
        _clear(
            0,
            bytes.concat(_single(seller, 0, SELL, 1000, price), _single(buyer, 0, BUY, 1000, price)),
            _fills(1000, 1000)
        );
        trades.push(Trades.pack(seller, SPOT, -1000, -1000 * int256(price)));
        trades.push(Trades.pack(buyer, SPOT, 1000, 1000 * int256(price)));
        volumes[zone] = Volume(1000, 1000);
    }

    function _report(uint16 zone, uint32 from, uint32 to) private {
        outages.report(0, _cut(zone, from, to), volumes, 0, trades);
    }

    function _cut(uint16 zone, uint32 from, uint32 to) private pure returns (Cut[] memory cuts) {
        cuts = new Cut[](1);
        cuts[0] = Cut(zone, from, to);
    }
}
