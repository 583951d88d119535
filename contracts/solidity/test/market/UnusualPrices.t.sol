// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {BUY, SELL} from "../../src/auction/BookEntry.sol";
import {CENT, CENTS, Fixture} from "../support/Fixture.sol";
import {VM} from "../support/Vm.sol";

/// @notice Funds, collateral, defaults and fees at unusual prices and times.
contract UnusualPricesTest is Fixture {
    function setUp() public {
        _deploy(4, 0);
    }

    function test_Correction_of_the_slot_before_does_not_add_to_the_funds() public {
        _atEnd(0);
        exchange.settle(0, _estimate(0, 0, 100_000));
        _settle(0, 0, 0);
        _atGate(1);
        VM.assertEq(_account(0).balance, DEPOSIT);
        VM.assertEq(_funds(1, 0), DEPOSIT);
    }

    /// @dev The buyer is paid 5.00 to take 1 kWh, and pays that back if its meter shows nothing.
    function test_What_a_forward_pays_its_buyer_funds_no_order_before_the_slot_settles() public {
        _record(_forward(0, 1, 0, 1, 1000, -500 * CENTS));
        _atGate(0);
        forwards.deliver(0, 9);
        int256 inThatSlot = _funds(0, 0);
        _atGate(1);
        forwards.deliver(1, 9);
        _expectAtMost(_funds(1, 0), DEPOSIT);
        _expectAtMost(inThatSlot, DEPOSIT);
    }

    function test_Sellers_collateral_covers_a_negative_price_and_the_replacement() public {
        _record(_forward(0, 1, 0, 1, 10_000, -30 * CENTS));
        int256 collateral = int256(_account(1).locked);
        _atGate(0);
        forwards.deliver(0, 9);
        _atEnd(0);
        _settle(0, 1, 0);
        _expectAtMost(_bill(1), collateral);
    }

    function test_Default_pays_nothing_where_import_and_export_both_pay() public {
        _announceRate(0, -5 * CENTS, 8 * CENTS);
        _billDefault();
        _expectAtMost(-_bill(0), 0);
    }

    function test_Default_does_not_back_a_purchase_at_a_negative_price() public {
        _atGate(0);
        _clear(
            0,
            bytes.concat(_single(0, 0, BUY, 5000, -100 * CENTS), _single(1, 0, SELL, 5000, -100 * CENTS)),
            _fills(5000, 5000)
        );
        _billDefault();
        _expectAtMost(-_bill(0), 0);
    }

    /// @dev The link is full, so the hill clears at the import price and the village at the export price.
    function test_Idle_meters_gain_nothing_and_their_operator_only_the_links_fees_and_rent() public {
        _announceRate(0, -5 * CENTS, 8 * CENTS);
        _atGate(0);
        _clear(
            0,
            bytes.concat(_single(0, 0, BUY, 3000, 8 * CENTS), _single(3, 0, SELL, 3000, -5 * CENTS)),
            _fills(2000, 2000)
        );
        _atEnd(0);
        exchange.settle(0, bytes.concat(_reading(0, 0, 0, 0), _reading(3, 0, 0, 0)));
        VM.assertEq(_bill(0), 0);
        VM.assertEq(_bill(3), 0);
        VM.assertEq(exchange.houseBalance(address(this)), 1e15 + 26 * CENT);
    }

    function test_Expelled_member_cannot_close_a_link_to_forwards() public {
        _record(_forward(0, 3, 1, 1, 1000, 15 * CENTS));
        exchange.expel(2);
        _atGate(0);
        VM.assertTrue(exchange.hasLeft(2, 1));
        VM.prank(_owner(2));
        // solhint-disable-next-line no-empty-blocks
        try registry.declareEmergency(2, 168) {} catch {}
        _atGate(1);
        forwards.deliver(1, 9);
        VM.assertEq(exchange.contracted(1, 0), 1000);
    }

    function _billDefault() private {
        _atEnd(2);
        exchange.settleByDefault(0, new uint256[](1));
    }

    function _funds(uint32 slot, uint32 participant) private view returns (int256) {
        uint256[] memory one = new uint256[](1);
        one[0] = participant;
        return exchange.funds(slot, one)[0];
    }

    /// @dev A failure shows both amounts.
    function _expectAtMost(int256 amount, int256 most) private pure {
        if (amount > most) VM.assertEq(amount, most);
    }
}
