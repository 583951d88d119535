// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {BUY, SELL} from "../../src/auction/BookEntry.sol";
import {Agreement} from "../../src/instruments/IForwards.sol";
import {Rate, Tariff} from "../../src/registry/IRegistry.sol";
import {CENT, CENTS, Fixture} from "../support/Fixture.sol";
import {VM} from "../support/Vm.sol";

/// @notice The operator admits two accounts of its own, whose supplier has no money and pays 1,000 for each kWh.
contract SolvencyTest is Fixture {
    uint32 private constant PUPPET = 4;
    uint32 private constant FENCE = 5;
    address private constant SHELL = address(0x5e11);
    int256 private constant FORGED = 1e16;

    function setUp() public {
        _deploy(4, 0);
        Tariff[] memory tariffs = new Tariff[](1);
        Rate[] memory rates = new Rate[](1);
        (tariffs[0], rates[0]) = (Tariff(SHELL, "shell"), Rate(0, 100_000 * CENTS, 0));
        registry.addTariffs(tariffs, rates);
        _admitOne(PUPPET, 1, 0, DEPOSIT);
        _admitOne(FENCE, 1, 0, 0);
        _atEnd(0);
        exchange.settle(0, bytes.concat(_reading(0, 0, 0, 0), _reading(PUPPET, 0, -1e7, 0), _reading(FENCE, 0, 0, 0)));
        VM.assertEq(_bill(PUPPET), -FORGED);
    }

    function test_Credit_that_no_house_covers_is_not_paid_out_of_deposits() public {
        VM.assertEq(_withdrawAll(PUPPET), DEPOSIT);
        VM.assertEq(_account(PUPPET).balance, FORGED);
    }

    function test_Deposit_can_be_withdrawn_while_the_exchange_is_short() public {
        VM.assertEq(_withdrawAll(0), DEPOSIT);
    }

    function test_Credit_is_paid_out_once_the_house_has_paid_in() public {
        exchange.depositHouse(SHELL, uint256(FORGED));
        VM.assertEq(_withdrawAll(PUPPET), DEPOSIT + FORGED);
    }

    function test_Uncovered_credit_cannot_be_passed_on_by_a_trade() public {
        _atEnd(1);
        exchange.settle(1, bytes.concat(_reading(PUPPET, 1, 0, 0), _reading(FENCE, 1, 0, 0)));
        _atGate(2);
        bytes memory bid = _order(PUPPET, 2, 0, _step(BUY, 1000, 1e9));
        _clear(2, bytes.concat(bid, _order(FENCE, 2, 0, _step(SELL, 1000, 1e9))), _fills(1000, 1000));
        _atEnd(2);
        _settle(2, FENCE, -1000);
        VM.assertEq(_account(FENCE).balance, 1e12);
        VM.assertEq(_withdrawAll(FENCE), 0);
    }

    function test_Uncovered_credit_cannot_be_passed_on_as_a_premium() public {
        _record(_option(PUPPET, FENCE, 1e12));
        VM.assertEq(_withdrawAll(FENCE), 0);
    }

    function test_Uncovered_credit_cannot_be_passed_on_by_a_forward() public {
        _deposit(FENCE, 1e12);
        _record(_forward(PUPPET, FENCE, 1, 1, 1000, 1e9));
        _atGate(1);
        forwards.deliver(1, 10);
        _atGate(3);
        forwards.deliver(3, 10);
        _settle(1, FENCE, -1000);
        VM.assertEq(_account(FENCE).balance, 2e12);
        VM.assertEq(_withdrawAll(FENCE), 1e12);
    }

    function test_Account_that_overflows_does_not_stop_the_slot() public {
        _settle(0, 1, 0);
        for (uint64 nonce; nonce < 4; ++nonce) {
            _deposit(1, (1 << 85) - _account(1).balance);
            int256 room = int256(type(int88).max) - _account(FENCE).balance;
            Agreement memory terms = _option(1, FENCE, uint128(uint256(room < 1 << 85 ? room : int256(1 << 85))));
            terms.nonce = nonce;
            _record(terms);
        }
        _atGate(1);
        forwards.deliver(1, 10);
        bytes memory bid = _order(0, 1, 0, _step(BUY, 1000, 20 * CENTS));
        _clear(1, bytes.concat(bid, _order(FENCE, 1, 0, _step(SELL, 1000, 20 * CENTS))), _fills(1000, 1000));
        VM.assertEq(_account(FENCE).balance, type(int88).max);
        VM.assertEq(exchange.houseBalance(address(this)), 1e15 + 20 * CENT);
    }

    function _option(uint32 buyer, uint32 seller, uint128 premium) private pure returns (Agreement memory terms) {
        terms = _forward(buyer, seller, 1, 1, 0, 1);
        (terms.kind, terms.premium) = (1, premium);
    }
}
