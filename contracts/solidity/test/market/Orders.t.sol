// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {BUY, BookEntries, BookEntry, EMERGENCY_BUY, RESERVE, SELL} from "../../src/auction/BookEntry.sol";
import {IClearing} from "../../src/clearing/IClearing.sol";
import {Verdict} from "../../src/clearing/Orders.sol";
import {IRegistry} from "../../src/registry/IRegistry.sol";
import {CENT, CENTS, Fixture} from "../support/Fixture.sol";
import {VM} from "../support/Vm.sol";

contract OrdersTest is Fixture {
    function setUp() public {
        _deploy(5, 0);
    }

    function test_Balanced_book_trades_at_the_midpoint() public {
        _atGate(0);
        _clear(0, _pair(0), _fills(2000, 2000));
        VM.assertEq(_bill(0), 38 * CENT);
        VM.assertEq(_bill(1), -38 * CENT);
    }

    function testFuzz_Nobody_trades_beyond_a_signed_limit(uint16 wanted, uint16 offered, int16 bid, int16 ask) public {
        (uint32 demand, uint32 supply) = (uint32(wanted) + 1, uint32(offered) + 1);
        uint32 traded = bid < ask ? 0 : demand < supply ? demand : supply;
        bytes memory orders = _order(0, 0, 0, _step(BUY, demand, bid));
        _atGate(0);
        _clear(0, bytes.concat(orders, _order(1, 0, 0, _step(SELL, supply, ask))), _fills(traded, traded));
        VM.assertTrue(_bill(0) <= int256(uint256(traded)) * bid && -_bill(1) >= int256(uint256(traded)) * ask);
        VM.assertEq(_bill(0), -_bill(1));
    }

    function testFuzz_Altered_order_is_refused(uint8 place, uint8 flip) public {
        bytes memory orders = _pair(0);
        orders[place % orders.length] ^= bytes1(flip | 1);
        _atGate(0);
        VM.prank(_owner(0));
        try clearing.clear(0, 0, 0, new BookEntry[](0), orders, _fills(2000, 2000)) {
            revert("accepted");
        } catch {
            VM.assertEq(_bill(0), 0);
        }
    }

    function test_Order_cannot_be_replayed_in_another_slot() public {
        bytes memory orders = _pair(0);
        _atGate(1);
        VM.expectPartialRevert(IClearing.BadOrderSignature.selector);
        _clear(1, orders, _fills(2000, 2000));
    }

    function test_Order_cannot_be_replayed_on_another_exchange() public {
        bytes memory orders = _pair(0);
        _deploy(2, 0);
        _atGate(0);
        VM.expectPartialRevert(IClearing.BadOrderSignature.selector);
        _clear(0, orders, _fills(2000, 2000));
    }

    function test_Order_cannot_count_twice() public {
        bytes memory order = _order(0, 0, 0, _step(BUY, 1, 0));
        _atGate(0);
        VM.expectPartialRevert(IClearing.OrdersOutOfOrder.selector);
        _clear(0, bytes.concat(order, order), _fills(0, 0));
    }

    function test_Slot_clears_once_and_only_between_gate_and_deadline() public {
        VM.expectPartialRevert(IClearing.SlotNotClearing.selector);
        _clear(0, "", "");
        _atGate(0);
        _clear(0, "", "");
        VM.expectPartialRevert(IClearing.SlotNotClearing.selector);
        _clear(0, "", "");
        VM.warp(ORIGIN + SLOT + GATE + CLEAR_WINDOW);
        VM.expectPartialRevert(IClearing.SlotNotClearing.selector);
        _clear(1, "", "");
    }

    function test_Unfunded_crossed_and_malformed_orders_harm_nobody_else() public {
        bytes memory faulty = bytes.concat(
            _order(2, 0, 0, _step(BUY, 40_000, 30 * CENTS)),
            _order(3, 0, 0, bytes.concat(_step(BUY, 1, CENTS), _step(SELL, 1, CENTS))),
            _order(4, 0, 0, _step(7, 1, CENTS))
        );
        _atGate(0);
        _clear(0, bytes.concat(_pair(0), faulty), _fills(2000, 2000));
        VM.assertEq(_bill(0), 38 * CENT);
        VM.assertEq(_bill(2), 0);
    }

    function test_Money_moved_after_the_gate_does_not_spoil_the_clearing() public {
        bytes memory unfunded = _order(2, 0, 0, _step(BUY, 40_000, 30 * CENTS));
        _atGate(0);
        _deposit(2, DEPOSIT);
        VM.prank(_owner(0));
        exchange.requestWithdrawal(0, uint256(DEPOSIT));
        _clear(0, bytes.concat(_pair(0), unfunded), _fills(2000, 2000));
        VM.assertEq(_account(0).balance, -38 * CENT);
    }

    function test_Reading_that_comes_after_the_gate_does_not_spoil_the_clearing() public {
        _atEnd(0);
        _settle(0, 1, 0);
        _atGate(2);
        _settle(0, 0, 0);
        _clear(2, _pair(2), abi.encodePacked(uint32(0)));
        VM.assertEq(_bill(0), 0);
    }

    function test_Void_order_names_its_cause() public {
        VM.prank(_owner(2));
        exchange.giveNotice(2);
        _atEnd(0);
        _settle(0, 1, 0);
        _atGate(2);
        bytes memory orders = _single(0, 2, BUY, 1, CENTS);
        orders = bytes.concat(orders, _single(1, 2, BUY, 40_000, 30 * CENTS), _single(2, 2, BUY, 1, CENTS));
        VM.recordLogs();
        _clear(2, orders, "");
        (, bytes memory included) = abi.decode(VM.getRecordedLogs()[0].data, (uint32, bytes));
        VM.assertEq(uint8(included[6]), uint256(Verdict.ReadingsMissing));
        VM.assertEq(uint8(included[13]), uint256(Verdict.Unfunded));
        VM.assertEq(uint8(included[20]), uint256(Verdict.NotOpen));
    }

    function test_Funds_do_not_depend_on_whether_the_last_slot_has_settled() public {
        _atEnd(0);
        _settle(0, 0, 90_000);
        _atGate(1);
        _clear(1, _pair(1), _fills(2000, 2000));
        VM.assertEq(_bill(0), 2738 * CENT);
    }

    function test_Connection_limit_cuts_the_cheapest_bid() public {
        _deposit(0, 100 * DEPOSIT);
        bytes memory bids = bytes.concat(_step(BUY, 60_000, CENTS), _step(BUY, 60_000, 2 * CENTS));
        bytes memory orders = bytes.concat(_order(0, 0, 0, bids), _order(1, 0, 0, _step(SELL, 200_000, 0)));
        _atGate(0);
        _clear(0, orders, abi.encodePacked(uint32(40_000), uint32(60_000), uint32(100_000)));
        VM.assertEq(_bill(1), -50 * CENT);
    }

    function test_Declared_emergency_is_served_first_up_to_its_limit() public {
        VM.prank(_owner(2));
        registry.declareEmergency(2, 1);
        bytes memory orders = bytes.concat(
            _order(0, 0, 0, _step(BUY, 4000, 90 * CENTS)),
            _order(1, 0, 0, bytes.concat(_step(SELL, 2000, 8 * CENTS), _step(RESERVE, 5000, 30 * CENTS))),
            _order(2, 0, 0, _step(EMERGENCY_BUY, 9000, 0))
        );
        _atGate(0);
        VM.prank(_owner(2));
        registry.declareEmergency(2, 0);
        bytes memory urgent = bytes.concat(_fills(0, 2000), _fills(1000, 3000));
        _clear(0, orders, bytes.concat(urgent, _fills(0, 0), _fills(0, 0)));
        VM.assertEq(_bill(2), 90 * CENT);
        VM.assertEq(_bill(0), 0);
    }

    function test_Emergency_needs_a_tier_and_a_declaration() public {
        VM.prank(_owner(0));
        VM.expectPartialRevert(IRegistry.NotEntitledToEmergency.selector);
        registry.declareEmergency(0, 1);
        VM.expectPartialRevert(IRegistry.NotOwner.selector);
        registry.declareEmergency(2, 1);
        bytes memory undeclared = _order(2, 0, 0, _step(EMERGENCY_BUY, 1000, 0));
        _atGate(0);
        _clear(0, bytes.concat(_pair(0), undeclared), _fills(2000, 2000));
        VM.assertEq(_bill(2), 0);
    }

    function test_Posted_order_must_be_included_unless_replaced() public {
        bytes memory posted = _order(2, 0, 1, _step(BUY, 1, 0));
        clearing.postOrder(0, posted);
        _atGate(0);
        VM.expectPartialRevert(IClearing.GateClosed.selector);
        clearing.postOrder(0, posted);
        bytes memory older = _order(2, 0, 0, "");
        VM.expectRevert(IClearing.PostedOrderOmitted.selector);
        _clear(0, older, "");
        _clear(0, _order(2, 0, 2, ""), "");
    }

    function test_Book_in_pages_counts_only_after_the_last() public {
        bytes memory first = _order(0, 0, 0, _step(BUY, 2000, 30 * CENTS));
        bytes memory second = _order(1, 0, 0, _step(SELL, 2000, 8 * CENTS));
        _atGate(0);
        VM.prank(_owner(0));
        clearing.stage(0, 0, 0, first);
        VM.assertTrue(!exchange.isFinal(0));

        BookEntry[] memory staged = new BookEntry[](1);
        staged[0] = BookEntries.pack(0, 0, 0, BUY, 2000, 31 * CENTS);
        VM.prank(_owner(0));
        VM.expectRevert(IClearing.WrongStagedSteps.selector);
        clearing.clear(0, 0, 1, staged, second, _fills(2000, 2000));
        staged[0] = BookEntries.pack(0, 0, 0, BUY, 2000, 30 * CENTS);
        VM.prank(_owner(0));
        clearing.clear(0, 0, 1, staged, second, _fills(2000, 2000));
        VM.assertEq(_bill(0), 38 * CENT);
    }

    function _pair(uint32 slot) private view returns (bytes memory) {
        return bytes.concat(
            _order(0, slot, 0, _step(BUY, 2000, 30 * CENTS)), _order(1, slot, 0, _step(SELL, 2000, 8 * CENTS))
        );
    }
}
