// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {BUY, SELL} from "../../src/auction/BookEntry.sol";
import {WrongSolutionLength} from "../../src/auction/Refusals.sol";
import {SPOT, Trade, Trades} from "../../src/billing/Trade.sol";
import {Cut, Volume} from "../../src/outages/IOutages.sol";
import {Link, LinkChange, Rate, Tariff} from "../../src/registry/IRegistry.sol";
import {CENT, CENTS, Fixture} from "../support/Fixture.sol";
import {VM} from "../support/Vm.sol";

/// @notice Ways to break a promise that runs reach rarely, each in a few steps. A test's number is that of its promise.
contract CounterexamplesTest is Fixture {
    uint32 private constant SHOP = 0;
    uint32 private constant ROOF = 1;
    uint32 private constant HOME = 2;
    uint32 private constant FARM = 3;
    int64 private constant THOUSAND = 100_000 * CENTS;

    Trade[] private trades;
    Volume[] private volumes;

    function setUp() public {
        _deploy(4, 0);
        volumes.push();
        volumes.push();
    }

    /// @dev The grid is down and so is the hill's link, so the two are in different islands.
    function test_1_Call_moves_no_energy_from_one_island_to_another() public {
        _announceLink(0, CENTS, true);
        _cutGrid();
        _atEnd(0);
        exchange.settle(0, _readingBy(_meterKey(FARM), FARM, 0, [int32(-1000), 0, 3600, -1000]));
        exchange.settle(0, _readingBy(_meterKey(SHOP), SHOP, 0, [int32(1000), 0, 3600, 1000]));
        reserves.pay(_reserveCall(SHOP, FARM, 0, -1000, 40 * CENTS));
        VM.assertEq(exchange.unpaidReserve(0, FARM), -1000);
    }

    /// @dev Both meters show that nothing passed while the grid was down, so the operator has nothing to settle.
    function test_1_Call_by_a_buyer_without_a_reserve_share_puts_no_energy_into_an_island() public {
        _atEnd(0);
        _reportCut(0, 1800);
        exchange.settle(0, _islandReading(SHOP, 0, 1000, 0, 1800));
        exchange.settle(0, _readingBy(_meterKey(ROOF), ROOF, 0, [int32(-1000), 0, 1800, -1000]));
        reserves.pay(_reserveCall(SHOP, ROOF, 0, -1000, 40 * CENTS));
        VM.assertEq(exchange.houseBalance(address(this)), 1e15);
    }

    /// @dev It takes 3 kWh and calls for them at 0.40. Its supplier has then sold it nothing.
    function test_2_Buyer_whose_reading_follows_its_call_pays_for_the_energy_once() public {
        _atEnd(0);
        exchange.settle(0, _reading(ROOF, 0, -3000, -3000));
        reserves.pay(_reserveCall(SHOP, ROOF, 0, -3000, 40 * CENTS));
        _settle(0, SHOP, 3000);
        VM.assertEq(_bill(SHOP), 120 * CENT);
        VM.assertEq(_bill(ROOF), -120 * CENT);
    }

    /// @dev Nobody lodged the call and its meter shows no answer, so both keep their residuals.
    function test_2_Buyer_without_a_reserve_share_pays_for_called_energy_once() public {
        _atEnd(0);
        exchange.settle(0, bytes.concat(_reading(SHOP, 0, 3000, 0), _reading(ROOF, 0, -3000, -3000)));
        reserves.pay(_reserveCall(SHOP, ROOF, 0, -3000, 40 * CENTS));
        VM.assertEq(_bill(SHOP), 90 * CENT);
        VM.assertEq(_bill(ROOF), -24 * CENT);
    }

    /// @dev The refund is capped, but the bill stays below that of a fill at the signed limit which went unused.
    function test_2_Fill_that_an_outage_stops_costs_less_than_if_it_had_stood() public {
        _atGate(0);
        bytes memory bid = _single(SHOP, 0, BUY, 5, THOUSAND + CENTS);
        _clear(0, bytes.concat(bid, _single(FARM, 0, SELL, 5, THOUSAND)), _fills(5, 5));
        trades.push(Trades.pack(SHOP, SPOT, 5, 5 * (THOUSAND + CENTS)));
        trades.push(Trades.pack(FARM, SPOT, -5, -5 * THOUSAND));
        (volumes[0].bought, volumes[1].sold) = (5, 5);
        _reportCut(1, 3600);
        _atEnd(0);
        _settle(0, SHOP, 0);
        _assertAtMost(_bill(SHOP), 5 * (THOUSAND + CENTS - 8 * CENTS));
    }

    /// @dev The island pays the buyer 0.40, midway between its tariffs. The provider answers for only 0.35 of that.
    function test_3_Idle_pair_on_two_tariffs_gains_nothing_by_a_call_in_an_island() public {
        Tariff[] memory tariffs = new Tariff[](1);
        Rate[] memory rates = new Rate[](1);
        (tariffs[0], rates[0]) = (Tariff(SUPPLIER, "feed-in"), Rate(45 * CENTS, 35 * CENTS, 0));
        registry.addTariffs(tariffs, rates);
        uint32 buyer = 4;
        _admitOne(buyer, 1, 0, DEPOSIT);
        _cutGrid();
        _atEnd(0);
        exchange.settle(0, _readingBy(_meterKey(ROOF), ROOF, 0, [int32(0), 0, 3600, -10_000]));
        exchange.settle(0, _readingBy(_meterKey(buyer), buyer, 0, [int32(0), 0, 3600, 10_000]));
        reserves.pay(_reserveCall(buyer, ROOF, 0, -10_000, 40 * CENTS));
        _assertAtMost(-_bill(ROOF) - _bill(buyer), 0);
    }

    /// @dev The shop sells 1 kWh at 0.29 in an island whose price is 0.19, and delivers nothing. It then pays the roof
    /// 1.00 for taking a watt-hour, which would bring the mean price of its sales below the island's.
    function test_3_Fee_for_a_call_does_not_hide_an_unkept_sale_in_an_island() public {
        _cutGrid();
        _record(_forward(HOME, SHOP, 0, 1, 1000, 29 * CENTS));
        _atGate(0);
        forwards.deliver(0, 9);
        _atEnd(0);
        exchange.settle(0, _readingBy(_meterKey(ROOF), ROOF, 0, [int32(0), 0, 3600, 1]));
        exchange.settle(0, _readingBy(_meterKey(SHOP), SHOP, 0, [int32(0), 0, 3600, -1]));
        reserves.pay(_reserveCall(SHOP, ROOF, 0, 1, THOUSAND));
        VM.assertEq(exchange.unpaidReserve(0, ROOF), 0);
        _assertAtMost(-_bill(ROOF) - _bill(SHOP), 0);
    }

    /// @dev The farm's reading knows of no outage, so nearly all of its answer is settled with the operator. The shop
    /// is on the grid, and its supplier buys all of that answer.
    function test_3_Operator_and_an_idle_pair_gain_nothing_from_a_supplier_by_a_call_in_an_outage() public {
        _atEnd(0);
        _reportCut(1, 3564);
        exchange.settle(0, bytes.concat(_reading(SHOP, 0, 0, 10_000), _reading(FARM, 0, 0, -10_000)));
        reserves.pay(_reserveCall(SHOP, FARM, 0, -10_000, 30 * CENTS));
        _assertAtMost(1e15 - exchange.houseBalance(SUPPLIER), 0);
    }

    function test_4_Call_finds_no_room_on_the_full_connection_of_a_buyer_without_a_reserve_share() public {
        _deposit(HOME, 3 * DEPOSIT);
        _record(_forward(SHOP, HOME, 0, 1, 100_000, 9 * CENTS));
        _atGate(0);
        forwards.deliver(0, 9);
        _atEnd(0);
        exchange.settle(0, bytes.concat(_reading(SHOP, 0, 100_000, 0), _reading(ROOF, 0, -1000, -1000)));
        reserves.pay(_reserveCall(SHOP, ROOF, 0, -1000, 10 * CENTS));
        VM.assertEq(exchange.unpaidReserve(0, ROOF), -1000);
    }

    function test_4_Call_finds_no_room_on_the_full_connection_of_a_buyer_that_is_not_settled() public {
        _deposit(HOME, 3 * DEPOSIT);
        _record(_forward(SHOP, HOME, 0, 1, 100_000, 9 * CENTS));
        _atGate(0);
        forwards.deliver(0, 9);
        _atEnd(0);
        exchange.settle(0, _reading(ROOF, 0, -1000, -1000));
        reserves.pay(_reserveCall(SHOP, ROOF, 0, -1000, 10 * CENTS));
        VM.assertEq(exchange.unpaidReserve(0, ROOF), -1000);
    }

    /// @dev The shop fills its connection, sells 2 kWh to the hill, and bids for that room. An outage can stop the
    /// sale, so the bid must stay out of the book.
    function test_4_Sale_that_an_outage_can_stop_makes_no_room_on_the_connection() public {
        _deposit(HOME, 3 * DEPOSIT);
        _record(_forward(SHOP, HOME, 0, 1, 100_000, 9 * CENTS));
        _record(_forward(FARM, SHOP, 0, 1, 2000, 9 * CENTS));
        _atGate(0);
        forwards.deliver(0, 9);
        bytes memory bid = _single(SHOP, 0, BUY, 2000, 9 * CENTS);
        bytes memory orders = bytes.concat(bid, _single(ROOF, 0, SELL, 2000, 9 * CENTS));
        VM.expectPartialRevert(WrongSolutionLength.selector);
        _clear(0, orders, _fills(2000, 2000));
    }

    /// @dev It sold 1 kWh and gets it back by the call, so neither it nor the provider has a residual to be paid for.
    function test_6_Idle_buyer_without_a_reserve_share_earns_nothing_where_export_pays_more_than_import() public {
        _announceRate(0, -5 * CENTS, 8 * CENTS);
        _record(_forward(HOME, SHOP, 0, 1, 1000, -5 * CENTS));
        _atGate(0);
        forwards.deliver(0, 9);
        _atEnd(0);
        exchange.settle(0, bytes.concat(_reading(SHOP, 0, 0, 0), _reading(ROOF, 0, -1000, -1000)));
        reserves.pay(_reserveCall(SHOP, ROOF, 0, -1000, 8 * CENTS));
        bool isPaid = exchange.unpaidReserve(0, ROOF) == 0;
        _assertAtMost(1e15 - exchange.houseBalance(SUPPLIER), isPaid ? int256(0) : 13 * CENT);
    }

    function _cutGrid() private {
        LinkChange[] memory changes = new LinkChange[](1);
        changes[0] = LinkChange(0, 0, Link(0, 0, 0, true));
        registry.publishLinks(changes);
    }

    function _reportCut(uint16 zone, uint32 until) private {
        Cut[] memory cuts = new Cut[](1);
        cuts[0] = Cut(zone, 0, until);
        exchange.OUTAGES().report(0, cuts, volumes, 0, trades);
    }

    /// @dev A failure shows both amounts.
    function _assertAtMost(int256 amount, int256 most) private pure {
        if (amount > most) VM.assertEq(amount, most);
    }
}
