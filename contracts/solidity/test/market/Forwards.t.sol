// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {Signature} from "../../src/Signatures.sol";
import {BUY, SELL} from "../../src/auction/BookEntry.sol";
import {ANYONE, Agreement, IForwards} from "../../src/instruments/IForwards.sol";
import {IExchange} from "../../src/ledger/IExchange.sol";
import {Link, LinkChange} from "../../src/registry/IRegistry.sol";
import {CENT, CENTS, Fixture} from "../support/Fixture.sol";
import {VM} from "../support/Vm.sol";

contract ForwardsTest is Fixture {
    function setUp() public {
        _deploy(4, 0);
    }

    function test_Seller_who_fails_pays_for_the_replacement_and_then_gets_its_collateral() public {
        _record(_forward(0, 1, 0, 2, 1000, 15 * CENTS));
        VM.assertEq(int256(_account(0).locked), 30 * CENT);
        VM.assertEq(int256(_account(1).locked), 60 * CENT);
        _play(0, 1000, -1000);
        _play(1, 1000, 0);
        _play(2, 0, 0);
        VM.assertEq(int256(_account(1).locked), 60 * CENT);
        _play(3, 0, 0);
        VM.assertEq(_account(0).balance, DEPOSIT - 30 * CENT);
        VM.assertEq(_account(1).balance, DEPOSIT);
        VM.assertTrue(!forwards.isDue(4));
    }

    function test_Slot_cannot_clear_before_its_forwards_are_delivered() public {
        _record(_forward(0, 1, 0, 1, 1000, CENTS));
        _atGate(0);
        forwards.deliver(0, 1);
        VM.expectPartialRevert(IForwards.DeliveriesOutstanding.selector);
        _clear(0, "", "");
        forwards.deliver(0, 1);
        forwards.deliver(0, 9);
        _clear(0, "", "");
        VM.assertEq(exchange.contracted(0, 0), 1000);
    }

    function test_Forward_uses_the_link_first_pays_its_fee_and_lapses_while_it_is_cut() public {
        _record(_forward(3, 1, 0, 2, 1500, 10 * CENTS));
        _record(_forward(3, 0, 0, 2, 1500, 20 * CENTS));
        LinkChange[] memory changes = new LinkChange[](1);
        changes[0] = LinkChange(1, 1, Link(2000, 2000, CENTS, true));
        registry.publishLinks(changes);
        _atGate(0);
        forwards.deliver(0, 9);
        VM.assertEq(forwards.zonesLeft(0)[1].down, 0);
        VM.assertEq(forwards.zonesLeft(0)[1].up, 2000);
        _play(1, 0, 0);
        VM.assertEq(_bill(3), (15 + 10 + 2) * CENT);
    }

    function test_Buyer_never_pays_more_in_fees_than_was_published_at_signing() public {
        _announceLink(1, 2 * CENTS, false);
        _record(_forward(3, 1, 0, 3, 1000, 10 * CENTS));
        VM.assertEq(int256(_account(3).locked), 36 * CENT);
        _announceLink(2, 900 * CENTS, false);
        for (uint32 slot; slot < 3; ++slot) {
            _play(slot, 0, 0);
        }
        VM.assertEq(_bill(3), (11 + 12 + 12) * CENT);
    }

    function test_Declared_emergency_has_the_link_before_a_forward() public {
        _record(_forward(0, 3, 0, 2, 2000, 10 * CENTS));
        _declareEmergency(2);
        for (uint32 slot; slot < 2; ++slot) {
            _atGate(slot);
            forwards.deliver(slot, 9);
            VM.assertEq(exchange.contracted(slot, 0), slot == 0 ? int256(0) : int256(2000));
        }
    }

    function test_Agreements_share_a_connection_only_where_they_overlap() public {
        _deposit(1, 100 * DEPOSIT);
        _record(_forward(0, 1, 0, 2, 60_000, 0));
        _record(_forward(0, 1, 2, 2, 60_000, 0));
        _refuse(_forward(2, 1, 1, 5, 40_001, 0), IForwards.OverConnectionLimit.selector);
        _record(_forward(2, 1, 1, 5, 40_000, 0));
    }

    function test_Orders_get_what_forwards_leave_of_the_connection() public {
        _deposit(1, 100 * DEPOSIT);
        _record(_forward(0, 1, 0, 1, 99_000, 0));
        _atGate(0);
        forwards.deliver(0, 9);
        _clear(0, bytes.concat(_single(1, 0, SELL, 5000, 0), _single(2, 0, BUY, 5000, 0)), _fills(1000, 1000));
        VM.assertEq(exchange.cleared(), 1);
    }

    function test_Indexed_price_follows_the_oracle_within_bounds_and_holds_when_it_is_silent() public {
        Agreement memory terms = _forward(0, 1, 0, 3, 1000, 15 * CENTS);
        (terms.perDegree, terms.baseTemperature, terms.max, terms.margin) = (CENTS, 20_000, 30 * CENTS, 30 * CENTS);
        _record(terms);
        bytes32 typeHash = keccak256("Temperature(uint32 slot,int32 millidegrees)");
        Signature memory hot = _sign(ORACLE_KEY, keccak256(abi.encode(typeHash, 1, 45_000)));
        forwards.report(0, 30_000, _sign(ORACLE_KEY, keccak256(abi.encode(typeHash, 0, 30_000))));
        forwards.report(1, 45_000, hot);
        VM.expectRevert(IForwards.BadOracleSignature.selector);
        forwards.report(2, 45_000, hot);
        for (uint32 slot; slot < 3; ++slot) {
            _play(slot, 1000, -1000);
        }
        VM.assertEq(_bill(0), (25 + 30 + 15) * CENT);
    }

    function test_Call_delivers_only_what_its_holder_exercises() public {
        Agreement memory terms = _forward(0, 1, 0, 2, 3000, 20 * CENTS);
        (terms.kind, terms.premium) = (1, 10e7);
        uint32 id = _record(terms);
        VM.prank(_owner(1));
        VM.expectPartialRevert(IForwards.NotTheHolder.selector);
        forwards.exercise(id, 1, 1);
        VM.prank(_owner(0));
        VM.expectPartialRevert(IForwards.OverOptionLimit.selector);
        forwards.exercise(id, 1, 3001);
        VM.prank(_owner(0));
        forwards.exercise(id, 1, 2000);
        VM.assertTrue(!forwards.isDue(0));
        _play(0, 0, 0);
        _play(1, 2000, -2000);
        VM.assertEq(_bill(0), 50 * CENT);
    }

    function test_Exercise_delivers_once_and_only_in_its_own_slot() public {
        Agreement memory terms = _forward(0, 1, 0, 3, 3000, 20 * CENTS);
        terms.kind = 1;
        uint32 id = _record(terms);
        // Slot 2 is exercised first and then changed. Nobody delivers slot 0.
        uint32[2][3] memory exercises = [[uint32(2), 3000], [uint32(0), 1000], [uint32(2), 2000]];
        for (uint256 i; i < exercises.length; ++i) {
            VM.prank(_owner(0));
            forwards.exercise(id, exercises[i][0], exercises[i][1]);
        }
        VM.assertTrue(forwards.isDue(0) && !forwards.isDue(1) && forwards.isDue(2));

        for (uint32 slot = 1; slot < 3; ++slot) {
            _atGate(slot);
            forwards.deliver(slot, 99);
            forwards.deliver(slot, 99);
            VM.assertEq(exchange.contracted(slot, 0), slot == 2 ? int256(2000) : int256(0));
        }
        VM.assertEq(_bill(0), 40 * CENT);
    }

    function test_Open_offer_is_taken_once() public {
        Agreement memory terms = _forward(ANYONE, 1, 0, 1, 1000, CENTS);
        Signature memory offer = _signAs(1, _hash(terms));
        terms.buyer = 0;
        forwards.record(terms, IForwards.Offerer.Seller, _signAs(0, _hash(terms)), offer);
        terms.buyer = 2;
        Signature memory second = _signAs(2, _hash(terms));
        VM.expectRevert(IForwards.AlreadyUsed.selector);
        forwards.record(terms, IForwards.Offerer.Seller, second, offer);
    }

    function test_Cancelling_before_the_start_frees_all_collateral() public {
        uint32 id = _record(_forward(0, 1, 1, 5, 1000, CENTS));
        bytes32 hash = keccak256(abi.encode(keccak256("Cancel(uint32 id)"), id));
        (Signature memory ofBuyer, Signature memory ofSeller) = (_signAs(0, hash), _signAs(1, hash));
        VM.expectPartialRevert(IForwards.BadAgreementSignature.selector);
        forwards.cancel(id, ofBuyer, ofBuyer);
        forwards.cancel(id, ofBuyer, ofSeller);
        _play(0, 0, 0);
        _play(1, 0, 0);
        VM.assertEq(_account(0).balance, DEPOSIT);
        VM.assertEq(_account(1).balance, DEPOSIT);
    }

    function test_Faulty_agreements_are_refused_with_their_reason() public {
        _refuse(_forward(0, 0, 0, 1, 1000, CENTS), IForwards.SelfDealing.selector);
        _refuse(_forward(0, 1, 0, 100, 1000, CENTS), IExchange.InsufficientFunds.selector);
        _refuse(_forward(0, 1, 0, 1, 100_001, 0), IForwards.OverConnectionLimit.selector);
        Agreement memory terms = _forward(0, 1, 0, 1, 1000, CENTS);
        terms.margin -= 1;
        _refuse(terms, IForwards.MarginBelowPrice.selector);
        terms.margin += 1;
        _record(terms);
        _refuse(terms, IForwards.AlreadyUsed.selector);
        _atGate(0);
        _refuse(_forward(0, 1, 0, 2, 1000, CENTS), IForwards.AgreementExpired.selector);
        _refuse(_forward(0, 1, 1, 2, 1000, CENTS), IForwards.ClearingInProgress.selector);
    }

    function test_Altered_or_revoked_terms_are_refused() public {
        Agreement memory terms = _forward(0, 1, 0, 1, 1000, CENTS);
        Signature memory ofBuyer = _signAs(0, _hash(terms));
        terms.shape[0] += 1;
        Signature memory ofSeller = _signAs(1, _hash(terms));
        VM.expectPartialRevert(IForwards.BadAgreementSignature.selector);
        forwards.record(terms, IForwards.Offerer.Neither, ofBuyer, ofSeller);
        VM.prank(_owner(1));
        forwards.revoke(terms);
        _refuse(terms, IForwards.AlreadyUsed.selector);
    }

    function _play(uint32 slot, int32 buyerNet, int32 sellerNet) private {
        _atGate(slot);
        forwards.deliver(slot, 99);
        _clear(slot, "", "");
        _atEnd(slot);
        _settle(slot, 0, buyerNet);
        _settle(slot, 1, sellerNet);
    }
}
