// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {BUY, SELL} from "../../src/auction/BookEntry.sol";
import {IExchange} from "../../src/ledger/IExchange.sol";
import {CENT, CENTS, Fixture} from "../support/Fixture.sol";
import {VM} from "../support/Vm.sol";

/// @notice A pilot's schedule: each gate closes while the slot before still delivers.
contract EarlyGateTest is Fixture {
    function setUp() public {
        gateOffset = -30;
        _deploy(4, 0);
    }

    function test_Two_open_slots_keep_their_positions_apart() public {
        _trade(0, 1000);
        _trade(1, 3000);
        _atEnd(0);
        _meter(0, 1000);
        _trade(2, 500);
        _atEnd(1);
        _meter(1, 3000);
        _atEnd(2);
        _meter(2, 500);
        VM.assertEq(_bill(0), 90 * CENT);
        VM.assertEq(_bill(1), -90 * CENT);
    }

    function test_Order_is_void_while_the_reading_of_two_slots_before_is_missing() public {
        _atGate(2);
        _clear(2, _orders(2, 1000), "");
        VM.assertEq(_bill(0), 0);
    }

    function test_Withdrawal_waits_for_a_slot_that_is_traded_but_has_not_begun() public {
        _trade(0, 1000);
        _requestWithdrawal(1, DEPOSIT + 20 * CENT);
        _atEnd(0);
        _settle(0, 1, 0);
        VM.expectPartialRevert(IExchange.ReadingsOutstanding.selector);
        exchange.claimWithdrawal(1);
        _atEnd(1);
        _settle(1, 1, 0);
        exchange.claimWithdrawal(1);
        VM.assertEq(int256(token.balanceOf(_owner(1))), DEPOSIT - 10 * CENT);
    }

    function _trade(uint32 slot, uint32 energy) private {
        _atGate(slot);
        _clear(slot, _orders(slot, energy), _fills(energy, energy));
    }

    function _meter(uint32 slot, int32 energy) private {
        exchange.settle(slot, bytes.concat(_reading(0, slot, energy, 0), _reading(1, slot, -energy, 0)));
    }

    function _orders(uint32 slot, uint32 energy) private view returns (bytes memory) {
        bytes memory bid = _order(0, slot, 0, _step(BUY, energy, 20 * CENTS));
        return bytes.concat(bid, _order(1, slot, 0, _step(SELL, energy, 20 * CENTS)));
    }
}
