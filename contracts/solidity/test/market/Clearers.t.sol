// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {Signature} from "../../src/Signatures.sol";
import {BUY, BookEntry} from "../../src/auction/BookEntry.sol";
import {IClearing} from "../../src/clearing/IClearing.sol";
import {CENT, CENTS, Fixture} from "../support/Fixture.sol";
import {VM} from "../support/Vm.sol";

contract ClearersTest is Fixture {
    bytes32 private constant RECEIPT = keccak256("Receipt(uint32 participant,uint32 slot,uint16 revision)");

    function setUp() public {
        clearerFee = uint64(uint256(2 * CENT));
        _deploy(4, 0);
    }

    function test_Next_clearer_takes_over_after_its_time_out() public {
        _atGate(0);
        VM.expectPartialRevert(IClearing.NotYourTurn.selector);
        _clearAs(1, 0);
        VM.warp(ORIGIN + GATE + TURN);
        VM.expectPartialRevert(IClearing.NotBonded.selector);
        _clearAs(2, 0);
        _clearAs(1, 0);
        VM.assertTrue(exchange.isFinal(0));
    }

    function test_Newcomer_cannot_take_a_slot_whose_orders_are_on_their_way() public {
        _atEnd(1);
        clearing.bond(2);
        VM.assertEq(clearing.rotation(2).length, 2);
        VM.assertEq(clearing.rotation(3).length, 3);
    }

    function test_Omitted_order_costs_bond_and_seat_once() public {
        _atGate(0);
        _clear(0, _order(2, 0, 0, ""), "");
        (Signature memory receipt, bytes[] memory pages) = (_receipt(0, 1), _page(0, 0));
        clearing.proveOmission(0, 2, 1, receipt, pages);
        VM.assertEq(token.balanceOf(_owner(2)), PENALTY);
        VM.assertEq(clearing.rotation(2).length, 1);
        VM.expectRevert(IClearing.AlreadyClaimed.selector);
        clearing.proveOmission(0, 2, 1, receipt, pages);
    }

    function test_Honest_clearer_loses_nothing_for_a_replaced_or_unfunded_order() public {
        _atGate(0);
        _clear(0, _order(2, 0, 1, _step(BUY, 90_000, 30 * CENTS)), "");
        for (uint16 revision; revision < 2; ++revision) {
            Signature memory receipt = _receipt(0, revision);
            VM.expectRevert(IClearing.NoOmission.selector);
            clearing.proveOmission(0, 2, revision, receipt, _page(1, 3));
            VM.expectRevert(IClearing.WrongPage.selector);
            clearing.proveOmission(0, 2, revision, receipt, new bytes[](1));
        }
    }

    function test_Honest_clearer_loses_nothing_for_a_slot_that_another_cleared() public {
        Signature memory receipt = _receipt(0, 0);
        VM.warp(ORIGIN + GATE + TURN);
        _clearAs(1, 0);
        VM.expectRevert(IClearing.BadReceipt.selector);
        clearing.proveOmission(0, 2, 0, receipt, new bytes[](1));
    }

    function test_Bond_comes_back_only_after_the_time_for_claims() public {
        VM.prank(_owner(0));
        clearing.resign(0);
        _atGate(2);
        VM.expectPartialRevert(IClearing.BondStillClaimable.selector);
        clearing.reclaimBond(0);
        _atGate(3);
        clearing.reclaimBond(0);
        VM.assertEq(token.balanceOf(_owner(0)), BOND);
    }

    function test_Operator_pays_the_fee_to_the_one_who_clears() public {
        VM.warp(ORIGIN + GATE + TURN);
        _clearAs(1, 0);
        VM.assertEq(_bill(0), 0);
        VM.assertEq(_bill(1), -2 * CENT);
        VM.assertEq(exchange.houseBalance(address(this)), 1e15 - 2 * CENT);
    }

    function test_Clearer_cannot_empty_its_bond_ahead_of_its_victim() public {
        for (uint32 slot; slot < 3; slot += 2) {
            _atGate(slot);
            _clearAs(0, slot);
        }
        _prove(0, 0, IClearing.NoOmission.selector);
        _prove(0, 3, "");
        _prove(2, 3, IClearing.AlreadyClaimed.selector);
        _prove(2, 2, "");
        VM.assertEq(token.balanceOf(_owner(2)), PENALTY);
    }

    function test_Slashed_clearer_clears_nothing_until_it_bonds_again() public {
        _atGate(0);
        _clearAs(0, 0);
        _prove(0, 2, "");
        VM.warp(ORIGIN + SLOT + GATE + TURN);
        VM.expectPartialRevert(IClearing.NotBonded.selector);
        _clearAs(0, 1);
        clearing.bond(0);
        _clearAs(0, 1);
        _prove(1, 2, "");
        VM.assertEq(token.balanceOf(_owner(2)), 2 * PENALTY);
    }

    /// @dev Shows a receipt of participant 0 for a slot that it cleared with an empty book.
    function _prove(uint32 slot, uint32 victim, bytes4 refusal) private {
        Signature memory receipt = _signAs(0, keccak256(abi.encode(RECEIPT, victim, slot, 0)));
        if (refusal != "") VM.expectRevert(refusal);
        clearing.proveOmission(slot, victim, 0, receipt, new bytes[](1));
    }

    function _clearAs(uint32 clearer, uint32 slot) private {
        VM.prank(_owner(clearer));
        clearing.clear(slot, clearer, 0, new BookEntry[](0), "", "");
    }

    function _receipt(uint32 clearer, uint16 revision) private view returns (Signature memory) {
        return _signAs(clearer, keccak256(abi.encode(RECEIPT, 2, 0, revision)));
    }

    function _page(uint16 revision, uint8 verdict) private pure returns (bytes[] memory pages) {
        pages = new bytes[](1);
        pages[0] = abi.encodePacked(uint32(2), revision, verdict);
    }
}
