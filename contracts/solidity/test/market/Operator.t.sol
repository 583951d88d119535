// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {Handover} from "../../src/Handover.sol";
import {Token} from "../../src/Token.sol";
import {IClearing} from "../../src/clearing/IClearing.sol";
import {IForwards} from "../../src/instruments/IForwards.sol";
import {IExchange} from "../../src/ledger/IExchange.sol";
import {IRegistry} from "../../src/registry/IRegistry.sol";
import {CENT, CENTS, Fixture} from "../support/Fixture.sol";
import {VM} from "../support/Vm.sol";

/// @notice Handing the operator's role over, and expelling a member. The notice period is two slots.
contract OperatorTest is Fixture {
    address private constant SUCCESSOR = address(0x5cc);

    function setUp() public {
        _deploy(4, 2);
    }

    function test_Role_and_its_account_pass_only_when_the_successor_takes_over() public {
        VM.prank(SUCCESSOR);
        VM.expectRevert(Handover.NotHolder.selector);
        registry.handOver(SUCCESSOR);
        registry.handOver(SUCCESSOR);
        VM.expectRevert(Handover.NotSuccessor.selector);
        registry.takeOver();
        VM.assertTrue(registry.operator() == address(this));

        VM.prank(SUCCESSOR);
        registry.takeOver();
        VM.expectRevert(IRegistry.NotOperator.selector);
        registry.setOracle(address(this));
        VM.expectRevert(IExchange.NotAllowed.selector);
        exchange.withdrawHouse(1);
        VM.prank(SUCCESSOR);
        exchange.withdrawFromHouse(address(this), 1e15);
        VM.assertEq(token.balanceOf(SUCCESSOR), 1e15);
        VM.assertEq(_account(0).balance, DEPOSIT);
    }

    function test_Operator_cannot_draw_on_a_suppliers_account() public {
        VM.expectRevert(IExchange.NotAllowed.selector);
        exchange.withdrawFromHouse(SUPPLIER, 1);
    }

    function test_Old_issuer_mints_nothing() public {
        token.handOver(SUCCESSOR);
        VM.prank(SUCCESSOR);
        token.takeOver();
        VM.expectRevert(Token.NotIssuer.selector);
        token.mint(new address[](0), new uint256[](0));
    }

    function test_Expelled_member_is_billed_through_the_notice_and_keeps_its_deposit() public {
        VM.prank(_owner(1));
        VM.expectRevert(IExchange.NotAllowed.selector);
        exchange.expel(0);
        exchange.expel(0);
        VM.expectPartialRevert(IClearing.IsLeaving.selector);
        clearing.bond(0);

        _atEnd(5);
        for (uint32 slot; slot < 5; ++slot) {
            _settle(slot, 0, 1000);
        }
        VM.assertEq(_withdrawAll(0), DEPOSIT - 90 * CENT);
    }

    function test_Expelled_member_can_still_leave_sooner() public {
        exchange.expel(0);
        VM.prank(_owner(0));
        exchange.giveNotice(0);
        VM.assertEq(uint256(_account(0).untilSlot), 1);
        VM.expectPartialRevert(IExchange.AlreadyLeaving.selector);
        exchange.expel(0);
    }

    function test_Agreements_end_with_an_expulsion_and_free_their_collateral() public {
        uint32 id = _record(_forward(2, 1, 0, 30, 1000, 10 * CENTS));
        exchange.expel(2);
        VM.expectPartialRevert(IForwards.PartiesStillMembers.selector);
        forwards.terminate(id);
        for (uint32 slot; slot < 4; ++slot) {
            _atGate(slot);
            forwards.deliver(slot, 9);
            VM.assertEq(exchange.contracted(slot, 2), slot < 3 ? int256(1000) : int256(0));
        }

        _atEnd(3);
        forwards.terminate(id);
        _atGate(5);
        forwards.deliver(5, 9);
        VM.assertEq(_account(1).locked + _account(2).locked, 0);
    }
}
