// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {BUY, EMERGENCY_BUY, RESERVE, SELL} from "../../src/auction/BookEntry.sol";
import {ReserveCall, Reserves} from "../../src/instruments/Reserves.sol";
import {IExchange} from "../../src/ledger/IExchange.sol";
import {IRegistry, Rate, RateChange} from "../../src/registry/IRegistry.sol";
import {CENT, CENTS, Fixture} from "../support/Fixture.sol";
import {VM} from "../support/Vm.sol";

contract SettlementTest is Fixture {
    function setUp() public {
        _deploy(4, 2);
    }

    function test_Slot_that_nobody_cleared_settles_at_the_tariff() public {
        _atEnd(0);
        exchange.settle(0, bytes.concat(_reading(0, 0, 1000, 0), _reading(1, 0, -1000, 0)));
        VM.assertEq(_bill(0), 30 * CENT);
        VM.assertEq(_bill(1), -8 * CENT);
        VM.assertEq(exchange.houseBalance(SUPPLIER), 1e15 + 22 * CENT);
    }

    function test_Reselling_the_suppliers_energy_does_not_pay() public {
        _trade(40 * CENTS);
        _settle(0, 1, 0);
        VM.assertEq(_bill(1), 0);
        VM.assertEq(exchange.houseBalance(SUPPLIER), 1e15 + 40 * CENT);
        VM.assertEq(exchange.houseBalance(address(this)), 1e15);
    }

    function test_Unused_purchase_earns_at_most_what_it_cost() public {
        _trade(2 * CENTS);
        _settle(0, 0, 0);
        VM.assertEq(_bill(0), 0);
    }

    /// @dev An emergency pays its cap of 0.50 for all that is on offer.
    function test_Undelivered_sale_to_an_emergency_does_not_pay() public {
        _declareEmergency(2);
        _atGate(0);
        bytes memory orders =
            bytes.concat(_single(0, 0, RESERVE, 1000, 8 * CENTS), _single(2, 0, EMERGENCY_BUY, 3000, 0));
        _clear(0, orders, bytes.concat(_fills(1000, 1000), _fills(0, 0)));
        _atEnd(0);
        _settle(0, 0, -400);
        VM.assertEq(_bill(0), -20 * CENT);
    }

    /// @dev One offer sells 1 kWh at 0.08 to an emergency, and 1 kWh at 0.50 after it. The mean is within the tariff.
    function test_Cheap_round_does_not_hide_what_a_step_earned_in_a_dear_one() public {
        _declareEmergency(2);
        _atGate(0);
        bytes memory orders = bytes.concat(
            _single(0, 0, SELL, 2000, 8 * CENTS),
            _single(1, 0, BUY, 2000, 50 * CENTS),
            _single(2, 0, EMERGENCY_BUY, 1000, 0)
        );
        _clear(0, orders, bytes.concat(_fills(1000, 0), _fills(1000, 1000), _fills(1000, 0)));
        VM.assertEq(_bill(0), -58 * CENT);
        _atEnd(0);
        _settle(0, 0, 0);
        VM.assertEq(_bill(0), 22 * CENT);
    }

    function test_Auction_earnings_fund_no_order_until_their_slot_has_settled() public {
        _trade(20 * CENTS);
        uint256[] memory seller = new uint256[](1);
        seller[0] = 1;
        VM.assertEq(exchange.funds(1, seller)[0], DEPOSIT);
        _settle(0, 1, -1000);
        VM.assertEq(exchange.funds(1, seller)[0], DEPOSIT);
        VM.assertEq(exchange.funds(2, seller)[0], DEPOSIT + 20 * CENT);
    }

    function test_Provider_that_drops_its_load_keeps_its_price() public {
        _atEnd(0);
        exchange.settle(0, bytes.concat(_reading(1, 0, 0, -2000), _reading(2, 0, 2000, 2000)));
        reserves.pay(_reserveCall(2, 1, 0, -2000, 90 * CENTS));
        VM.assertEq(_bill(1), (60 - 180) * CENT);
        VM.assertEq(_bill(2), 180 * CENT);
    }

    function test_Call_between_idle_meters_gains_nothing_where_export_pays_more_than_import() public {
        _announceRate(2, -5 * CENTS, 8 * CENTS);
        _atEnd(2);
        for (uint32 slot; slot < 3; ++slot) {
            exchange.settle(slot, bytes.concat(_reading(1, slot, 0, -2000), _reading(2, slot, 0, 2000)));
        }
        reserves.pay(_reserveCall(2, 1, 2, -2000, 8 * CENTS));
        VM.assertEq(exchange.unpaidReserve(2, 1), 0);
        VM.assertEq(_bill(1) + _bill(2), 0);
    }

    function test_Call_costs_the_same_whether_or_not_its_buyers_reading_came_first() public {
        _atEnd(0);
        exchange.settle(0, _reading(1, 0, -2000, -2000));
        reserves.pay(_reserveCall(2, 1, 0, -2000, 5 * CENTS));
        exchange.settle(0, _reading(2, 0, 3000, 2000));
        VM.assertEq(_bill(2), (10 + 30) * CENT);
    }

    function test_Rest_of_a_call_is_paid_once_its_buyer_has_the_money() public {
        _join(4, 0, 0, 70 * CENT);
        ReserveCall[] memory calls = _reserveCall(4, 1, 0, -2000, 40 * CENTS);
        _atEnd(0);
        exchange.settle(0, bytes.concat(_reading(1, 0, -2000, -2000), _reading(4, 0, 2000, 2000)));
        reserves.pay(calls);
        VM.assertEq(exchange.unpaidReserve(0, 1), -1750);
        VM.assertTrue(_account(4).balance >= 0);

        _deposit(4, 10 * CENT);
        reserves.pay(calls);
        reserves.pay(calls);
        VM.assertEq(_bill(1), -80 * CENT);
        VM.assertEq(_account(4).balance, 0);
    }

    function test_Forged_repeated_and_early_readings_affect_nobody() public {
        bytes memory honest = _reading(1, 0, 1000, 0);
        VM.expectPartialRevert(IExchange.SlotNotOver.selector);
        exchange.settle(0, honest);
        _atEnd(1);
        exchange.settle(1, _reading(1, 1, 7000, 0));
        bytes memory forged = _readingBy(_ownerKey(0), 0, 0, [int32(-9000), 0, 0, 0]);
        exchange.settle(0, bytes.concat(forged, honest, honest, _reading(1, 0, -1000, 0)));
        VM.assertEq(_bill(0), 0);
        VM.assertEq(_bill(1), 30 * CENT);
    }

    function test_Withheld_reading_is_replaced_by_the_default_once() public {
        uint256[] memory silent = new uint256[](1);
        _atEnd(0);
        VM.expectPartialRevert(IExchange.ReadingsNotOverdue.selector);
        exchange.settleByDefault(0, silent);
        _atEnd(2);
        exchange.settleByDefault(0, silent);
        exchange.settleByDefault(0, silent);
        VM.assertEq(_bill(0), 150 * CENT);
    }

    function test_Withdrawal_waits_for_the_open_slot_and_covers_its_debt() public {
        VM.prank(_owner(0));
        exchange.requestWithdrawal(0, uint256(DEPOSIT));
        _atEnd(0);
        VM.expectPartialRevert(IExchange.ReadingsOutstanding.selector);
        exchange.claimWithdrawal(0);
        _settle(0, 0, 1000);
        exchange.claimWithdrawal(0);
        VM.assertEq(int256(token.balanceOf(_owner(0))), DEPOSIT - 30 * CENT);
        VM.assertEq(exchange.debts(), 0);
    }

    function test_Member_leaves_with_its_deposit_without_operator_or_meter() public {
        VM.prank(_owner(0));
        exchange.giveNotice(0);
        _atEnd(50);
        exchange.settleByDefault(0, new uint256[](1));
        exchange.settleByDefault(1, new uint256[](1));
        VM.prank(_owner(0));
        exchange.requestWithdrawal(0, uint256(DEPOSIT - 150 * CENT));
        exchange.claimWithdrawal(0);
        VM.assertEq(int256(token.balanceOf(_owner(0))), DEPOSIT - 150 * CENT);
    }

    function test_Supplier_cannot_take_an_unpaid_debt_out_of_deposits() public {
        _atEnd(0);
        _settle(0, 0, 100_000);
        VM.prank(SUPPLIER);
        VM.expectPartialRevert(IExchange.InsufficientFunds.selector);
        exchange.withdrawHouse(uint256(1e15 + DEPOSIT + 1));
        VM.prank(SUPPLIER);
        exchange.withdrawHouse(uint256(1e15 + DEPOSIT));
    }

    function test_Operator_cannot_touch_deposits_or_change_terms_without_notice() public {
        VM.expectPartialRevert(IExchange.NotOwner.selector);
        exchange.requestWithdrawal(0, 1);
        VM.expectRevert(IExchange.AlreadyWired.selector);
        exchange.wire(address(this), address(this), address(this));
        VM.expectRevert(IExchange.NotAllowed.selector);
        exchange.lock(0, 1, 0);
        RateChange[] memory changes = new RateChange[](1);
        changes[0] = RateChange(0, 1, Rate(900 * CENTS, 0, 0));
        VM.expectPartialRevert(IRegistry.NoticeTooShort.selector);
        registry.publishRates(changes);
    }

    function test_New_meter_key_and_rate_hold_from_the_end_of_the_notice() public {
        registry.replaceMeter(0, VM.addr(0xbeef));
        RateChange[] memory changes = new RateChange[](1);
        changes[0] = RateChange(0, 2, Rate(50 * CENTS, 0, 24e7));
        registry.publishRates(changes);
        _atEnd(2);
        for (uint32 slot; slot < 3; ++slot) {
            exchange.settle(slot, _readingBy(0xbeef, 0, slot, [int32(2000), 0, 0, 0]));
            _settle(slot, 0, 1000);
        }
        VM.assertEq(_bill(0), (30 + 30 + 100 + 1) * CENT);
    }

    function test_Reserve_is_paid_once_and_only_as_far_as_the_meter_shows() public {
        ReserveCall[] memory calls = _reserveCall(2, 1, 0, -3000, 40 * CENTS);
        _atEnd(0);
        VM.expectPartialRevert(IExchange.ReadingsOutstanding.selector);
        reserves.pay(calls);
        exchange.settle(0, _reading(1, 0, -2000, -2000));
        reserves.pay(calls);
        reserves.pay(calls);
        VM.assertEq(_bill(1), -80 * CENT);
        calls[0].price += 1;
        VM.expectPartialRevert(Reserves.BadReserveSignature.selector);
        reserves.pay(calls);
    }

    function test_Requesting_a_withdrawal_does_not_make_a_call_for_reserve_free() public {
        _requestWithdrawal(2, DEPOSIT);
        _atEnd(0);
        exchange.settle(0, bytes.concat(_reading(1, 0, -2000, -2000), _reading(2, 0, 2000, 2000)));
        reserves.pay(_reserveCall(2, 1, 0, -2000, 40 * CENTS));
        VM.assertEq(_bill(1), -80 * CENT);
        VM.assertEq(int256(_account(2).withdrawing), DEPOSIT - 80 * CENT);
    }

    function test_Standby_pay_adds_up_to_the_daily_amount() public {
        _admitOne(4, 0, uint64(uint256(100 * CENT)), DEPOSIT);
        _atEnd(23);
        for (uint32 slot; slot < 24; ++slot) {
            _settle(slot, 4, 0);
        }
        VM.assertEq(_bill(4), -100 * CENT);
        VM.assertEq(exchange.houseBalance(address(this)), 1e15 - 100 * CENT);
    }

    function test_Member_cannot_leave_while_a_forward_without_collateral_delivers() public {
        _record(_forward(0, 1, 0, 3, 1000, 0));
        VM.prank(_owner(0));
        VM.expectPartialRevert(IExchange.CollateralLocked.selector);
        exchange.giveNotice(0);
        _atGate(4);
        forwards.deliver(4, 10);
        VM.prank(_owner(0));
        exchange.giveNotice(0);
    }

    function _trade(int64 price) private {
        _atGate(0);
        bytes memory bid = _order(0, 0, 0, _step(BUY, 1000, price));
        _clear(0, bytes.concat(bid, _order(1, 0, 0, _step(SELL, 1000, price))), _fills(1000, 1000));
        _atEnd(0);
    }
}
