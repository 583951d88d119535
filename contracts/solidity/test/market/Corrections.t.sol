// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {BUY, SELL} from "../../src/auction/BookEntry.sol";
import {IBills} from "../../src/billing/IBills.sol";
import {Source} from "../../src/billing/Reading.sol";
import {IExchange} from "../../src/ledger/IExchange.sol";
import {IRegistry} from "../../src/registry/IRegistry.sol";
import {CENT, CENTS, Fixture} from "../support/Fixture.sol";
import {VM} from "../support/Vm.sol";

/// @notice Defaults and estimates, and the readings that replace them. The default is 5 kWh.
contract CorrectionsTest is Fixture {
    IBills private bills;

    function setUp() public {
        _deploy(4, 0);
        bills = exchange.BILLS();
    }

    function test_Each_better_reading_moves_the_bill_once_and_a_measured_one_is_final() public {
        _billDefault();
        _expect(5000, Source.Default);
        exchange.settle(0, bytes.concat(_estimate(0, 0, 4000), _estimate(0, 0, 4000), _estimate(0, 0, 1)));
        _expect(4000, Source.Estimate);
        _correct(3000);
        _correct(3000);
        exchange.settle(0, _estimate(0, 0, 4000));
        _expect(3000, Source.Operator);
        _correct(2000);
        _expect(2000, Source.Operator);
        exchange.settle(0, bytes.concat(_reading(0, 0, 1000, 0), _reading(0, 0, 1, 0)));
        VM.assertEq(_bill(0), 30 * CENT);

        VM.expectPartialRevert(IBills.NotProvisional.selector);
        _correct(2000);
        VM.assertEq(exchange.houseBalance(SUPPLIER), 1e15 + 30 * CENT);
    }

    function test_Correction_is_priced_against_the_slots_trades_and_rate() public {
        _atGate(0);
        _clear(
            0,
            bytes.concat(_single(0, 0, SELL, 2000, 40 * CENTS), _single(1, 0, BUY, 2000, 40 * CENTS)),
            _fills(2000, 2000)
        );
        _announceRate(1, 90 * CENTS, 0);
        _billDefault();
        VM.assertEq(_bill(0), 150 * CENT);
        _settle(0, 0, -3000);
        VM.assertEq(_bill(0), -88 * CENT);
    }

    function test_Window_counts_from_the_default_and_then_closes() public {
        VM.warp(block.timestamp + 100 days);
        exchange.settleByDefault(0, new uint256[](1));
        VM.warp(block.timestamp + 90 days - 1);
        _correct(3000);
        VM.warp(block.timestamp + 1);
        VM.expectPartialRevert(IBills.WindowClosed.selector);
        _correct(2000);

        VM.recordLogs();
        _settle(0, 0, 1000);
        VM.assertEq(abi.decode(VM.getRecordedLogs()[0].data, (uint256)), uint256(IExchange.Skip.WindowClosed));
        _expect(3000, Source.Operator);
    }

    function test_Supplier_cannot_withdraw_what_it_may_have_to_pay_back() public {
        _billDefault();
        VM.assertEq(exchange.freeHouseFunds(SUPPLIER), 1e15);
        VM.prank(SUPPLIER);
        VM.expectPartialRevert(IExchange.InsufficientFunds.selector);
        exchange.withdrawHouse(1e15 + 1);

        uint256 start = VM.snapshotState();
        _settle(0, 0, 1000);
        VM.assertEq(exchange.freeHouseFunds(SUPPLIER), 1e15 + 30 * CENT);
        VM.revertToState(start);
        VM.warp(block.timestamp + 90 days - 1);
        VM.assertEq(exchange.freeHouseFunds(SUPPLIER), 1e15);
        VM.warp(block.timestamp + 3 days);
        VM.assertEq(exchange.freeHouseFunds(SUPPLIER), 1e15 + 150 * CENT);
    }

    function test_Operator_corrects_only_provisional_readings_within_the_connection() public {
        VM.expectPartialRevert(IBills.NotProvisional.selector);
        _correct(1);
        _billDefault();
        VM.expectPartialRevert(IBills.OverCapacity.selector);
        _correct(100_001);
        VM.prank(_owner(0));
        VM.expectPartialRevert(IBills.NotAllowed.selector);
        _correct(0);
    }

    function test_Correction_does_not_spoil_a_clearing() public {
        _billDefault();
        _settle(1, 0, 0);
        _settle(2, 0, 0);
        _atGate(3);
        _correct(100_000);
        uint256[] memory one = new uint256[](1);
        VM.assertEq(exchange.funds(3, one)[0], DEPOSIT - 150 * CENT);
    }

    function test_Member_that_has_left_still_gets_its_refund() public {
        VM.prank(_owner(0));
        exchange.giveNotice(0);
        _billDefault();
        _settle(0, 0, 1000);
        VM.assertEq(_withdrawAll(0), DEPOSIT - 30 * CENT);
    }

    function test_Window_is_fixed_once_there_are_members() public {
        VM.expectRevert(IRegistry.AlreadyHasMembers.selector);
        registry.setCorrectionWindow(0);
    }

    function _billDefault() private {
        _atEnd(2);
        exchange.settleByDefault(0, new uint256[](1));
    }

    function _correct(int32 net) private {
        int32[] memory nets = new int32[](1);
        nets[0] = net;
        bills.correct(0, _only(0), nets);
    }

    function _expect(int32 net, Source source) private view {
        (int32 billed, Source found,) = bills.readingOf(0, 0);
        VM.assertEq(billed, net);
        VM.assertEq(uint256(found), uint256(source));
        VM.assertEq(_bill(0), int256(net) * 30 * CENTS);
    }
}
