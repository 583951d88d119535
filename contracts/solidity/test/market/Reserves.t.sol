// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {BUY, SELL} from "../../src/auction/BookEntry.sol";
import {CENT, CENTS, Fixture} from "../support/Fixture.sol";
import {VM} from "../support/Vm.sol";

/// @notice Calls for reserve that meet late readings, full connections and cut links.
contract ReservesTest is Fixture {
    uint32 private constant SELLER = 0;
    uint32 private constant PROVIDER = 1;
    uint32 private constant BUYER = 2;
    uint32 private constant FARM = 3;

    function setUp() public {
        _deploy(4, 0);
    }

    /// @dev The provider is owed either the call's 0.75, or the 0.24 that its supplier pays for the export.
    function test_Buyer_with_nine_unsettled_slots_does_not_get_reserve_for_nothing() public {
        _deposit(BUYER, DEPOSIT);
        _atEnd(0);
        exchange.settle(0, bytes.concat(_reading(PROVIDER, 0, -3000, -3000), _reading(BUYER, 0, 3000, 3000)));
        _atEnd(9);
        reserves.pay(_reserveCall(BUYER, PROVIDER, 0, -3000, 25 * CENTS));
        if (_bill(PROVIDER) != -24 * CENT) VM.assertEq(_bill(PROVIDER), -75 * CENT);
    }

    function test_Buyers_bill_is_the_same_whether_or_not_a_default_came_before_its_reading() public {
        _atEnd(2);
        exchange.settle(0, _reading(PROVIDER, 0, -3000, -3000));
        uint256 start = VM.snapshotState();
        int256 direct = _settleBuyerAndPay();

        VM.revertToState(start);
        uint256[] memory silent = new uint256[](1);
        silent[0] = BUYER;
        exchange.settleByDefault(0, silent);
        VM.assertEq(_settleBuyerAndPay(), direct);
    }

    function test_Call_gets_only_what_fills_leave_of_the_buyers_connection() public {
        _atGate(0);
        _clear(
            0,
            bytes.concat(_single(SELLER, 0, SELL, 100_000, 8 * CENTS), _single(BUYER, 0, BUY, 100_000, 8 * CENTS)),
            _fills(100_000, 100_000)
        );
        _atEnd(0);
        exchange.settle(
            0, bytes.concat(_reading(PROVIDER, 0, -100_000, -100_000), _reading(BUYER, 0, 200_000, 100_000))
        );
        reserves.pay(_reserveCall(BUYER, PROVIDER, 0, -100_000, 8 * CENTS));
        VM.assertEq(exchange.unpaidReserve(0, PROVIDER), -100_000);
    }

    function test_Provider_keeps_nothing_for_an_estimated_answer_that_its_true_reading_denies() public {
        _atEnd(0);
        exchange.settle(0, _signReading("Estimate", _meterKey(PROVIDER), PROVIDER, 0, [int32(-3000), 0, 0, -3000]));
        exchange.settle(0, _reading(BUYER, 0, 3000, 3000));
        reserves.pay(_reserveCall(BUYER, PROVIDER, 0, -3000, 50 * CENTS));
        _settle(0, PROVIDER, 0);
        VM.assertEq(_bill(PROVIDER), 0);
    }

    function test_Call_moves_no_energy_across_a_link_that_is_cut_for_the_whole_slot() public {
        _announceLink(0, CENTS, true);
        _atEnd(0);
        exchange.settle(0, _readingBy(_meterKey(FARM), FARM, 0, [int32(-3000), 0, 3600, -3000]));
        exchange.settle(0, _reading(BUYER, 0, 3000, 3000));
        reserves.pay(_reserveCall(BUYER, FARM, 0, -3000, 10 * CENTS));
        VM.assertEq(exchange.houseBalance(SUPPLIER), 1e15 + 90 * CENT);
    }

    function _settleBuyerAndPay() private returns (int256) {
        _settle(0, BUYER, 3000);
        reserves.pay(_reserveCall(BUYER, PROVIDER, 0, -3000, 40 * CENTS));
        return _bill(BUYER);
    }
}
