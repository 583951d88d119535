// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {BUY, SELL} from "../../src/auction/BookEntry.sol";
import {SPOT, Trade, Trades} from "../../src/billing/Trade.sol";
import {ReserveCall} from "../../src/instruments/Reserves.sol";
import {Cut, Volume} from "../../src/outages/IOutages.sol";
import {ISharing, SharingKey, SharingTerms} from "../../src/sharing/ISharing.sol";
import {Sharing} from "../../src/sharing/Sharing.sol";
import {Allotments} from "../support/Allotments.sol";
import {CENT, CENTS, Fixture} from "../support/Fixture.sol";
import {VM} from "../support/Vm.sol";

/// @notice Sharing and calls for reserve where they meet withdrawals, outages and the order of transactions.
contract SharingLimitsTest is Fixture {
    uint32 private constant ROOF = 0;
    uint32 private constant HOME = 1;
    uint32 private constant SHOP = 2;
    uint32 private constant FARM = 3;

    /// @dev Settlement leaves the supplier 0.22 for each of 6 kWh, and sharing takes all of that back. Like
    /// the price of an export, it is not held for the open slot, so a supplier that withdraws it falls into debt.
    function test_Supplier_that_withdraws_before_sharing_owes_what_that_takes_back() public {
        _found();
        _atEnd(0);
        exchange.settle(0, bytes.concat(_reading(ROOF, 0, -6000, 0), _reading(HOME, 0, 6000, 0)));
        uint256 free = uint256(exchange.freeHouseFunds(SUPPLIER));
        VM.prank(SUPPLIER);
        exchange.withdrawHouse(free);
        _share();
        VM.assertEq(int256(exchange.debts()), 132 * CENT);
        VM.assertEq(exchange.freeHouseFunds(address(this)), 1e15 - 132 * CENT);
        VM.assertEq(_bill(HOME), 114 * CENT);
    }

    /// @dev The home sold 2 kWh and gave none. All that it took, it took in the half hour without the grid.
    function test_Energy_taken_in_an_island_does_not_cover_a_sale_that_was_not_kept() public {
        _found();
        _atGate(0);
        bytes memory ask = _single(HOME, 0, SELL, 2000, 20 * CENTS);
        _clear(0, bytes.concat(ask, _single(SHOP, 0, BUY, 2000, 20 * CENTS)), _fills(2000, 2000));
        (Cut[] memory cuts, Volume[] memory volumes, Trade[] memory trades) =
            (new Cut[](1), new Volume[](2), new Trade[](2));
        (cuts[0], volumes[0]) = (Cut(0, 1800, 3600), Volume(2000, 2000));
        (trades[0], trades[1]) = (Trades.pack(HOME, SPOT, -2000, -40 * CENT), Trades.pack(SHOP, SPOT, 2000, 40 * CENT));
        exchange.OUTAGES().report(0, cuts, volumes, 0, trades);
        VM.assertTrue(exchange.hasOutageReport(0));

        _atEnd(0);
        exchange.settle(0, _islandReading(HOME, 0, 3000, 3000, 1800));
        VM.assertEq(sharing.claimsIn(0, HOME, 1)[0].energy, 0);
    }

    function test_True_reading_that_replaces_an_estimate_is_billed_at_the_tariff() public {
        _found();
        _atEnd(0);
        exchange.settle(0, bytes.concat(_reading(ROOF, 0, -1000, 0), _estimate(HOME, 0, 900)));
        _settle(0, HOME, 1000);
        _share();
        VM.assertEq(_bill(HOME), 30 * CENT);
    }

    /// @dev No reading settles before its slot is final, which is here 30 seconds after its end if nobody clears.
    function test_Sharing_cannot_close_before_a_slot_that_nobody_cleared_can_settle() public {
        gateOffset = 90;
        _deploy(FARM + 1, 0);
        VM.expectRevert(ISharing.OutOfRange.selector);
        new Sharing(exchange, SharingTerms(SharingKey.Dynamic, true, 30));
    }

    /// @dev The shop calls 1 kWh up and later 1 kWh down, so its true reserve share is zero.
    function test_Providers_are_paid_when_the_buyers_calls_cancel_out() public {
        _found();
        reserves.lodge(_reserveCall(SHOP, ROOF, 0, -1000, 25 * CENTS));
        _atEnd(0);
        exchange.settle(0, bytes.concat(_reading(ROOF, 0, -1000, -1000), _reading(HOME, 0, 1000, 1000)));
        _settle(0, SHOP, 0);
        reserves.pay(_reserveCall(SHOP, ROOF, 0, -1000, 25 * CENTS));
        reserves.pay(_reserveCall(SHOP, HOME, 0, 1000, 25 * CENTS));
        VM.assertEq(exchange.unpaidReserve(0, ROOF), 0);
        VM.assertEq(exchange.unpaidReserve(0, HOME), 0);
    }

    function test_Provider_earns_the_same_whether_its_lodged_call_or_the_buyers_reading_comes_first() public {
        _found();
        ReserveCall[] memory call = _reserveCall(SHOP, ROOF, 0, -3000, 25 * CENTS);
        reserves.lodge(call);
        _atEnd(0);
        exchange.settle(0, _reading(ROOF, 0, -3000, -3000));
        uint256 start = VM.snapshotState();
        reserves.pay(call);
        _settle(0, SHOP, 3000);
        int256 callFirst = _bill(ROOF);

        VM.revertToState(start);
        _settle(0, SHOP, 3000);
        reserves.pay(call);
        VM.assertEq(_bill(ROOF), callFirst);
        VM.assertEq(_bill(SHOP), 75 * CENT);
    }

    function _found() private {
        sharingTerms = SharingTerms(SharingKey.Dynamic, true, 20);
        _deploy(FARM + 1, 0);
    }

    function _share() private {
        VM.warp(sharing.closesAt(0));
        (,, uint32 members) = sharing.progress(0);
        sharing.share(0, 0, Allotments.pack(Allotments.accepted(sharing, 0, 0, members)));
    }
}
