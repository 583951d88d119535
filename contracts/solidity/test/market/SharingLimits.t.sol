// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {BUY, SELL} from "../../src/auction/BookEntry.sol";
import {SPOT, Trade, Trades} from "../../src/billing/Trade.sol";
import {ReserveCall} from "../../src/instruments/Reserves.sol";
import {Cut, Volume} from "../../src/outages/IOutages.sol";
import {Link, LinkChange, Member, Rate, Tariff, Zone} from "../../src/registry/IRegistry.sol";
import {Pass, SharingKey, SharingTerms} from "../../src/sharing/ISharing.sol";
import {Allotments} from "../support/Allotments.sol";
import {CENT, CENTS, Fixture} from "../support/Fixture.sol";
import {VM} from "../support/Vm.sol";

/// @notice Sharing and calls for reserve where they meet withdrawals, outages and the order of transactions.
contract SharingLimitsTest is Fixture {
    uint32 private constant ROOF = 0;
    uint32 private constant HOME = 1;
    uint32 private constant SHOP = 2;
    uint32 private constant FARM = 3;

    /// @dev Settlement leaves the supplier 0.22 for each of 6 kWh, and sharing takes all of that back.
    function test_Supplier_cannot_withdraw_what_sharing_will_take_back() public {
        _found();
        _atEnd(0);
        exchange.settle(0, bytes.concat(_reading(ROOF, 0, -6000, 0), _reading(HOME, 0, 6000, 0)));
        uint256 free = uint256(exchange.freeHouseFunds(SUPPLIER));
        VM.prank(SUPPLIER);
        exchange.withdrawHouse(free);
        _share();
        VM.assertEq(exchange.debts(), 0);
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

    /// @dev Whoever holds both signatures chooses which settles first.
    function test_True_reading_that_replaces_an_estimate_in_time_takes_part() public {
        _found();
        _atEnd(0);
        exchange.settle(0, bytes.concat(_reading(ROOF, 0, -1000, 0), _estimate(HOME, 0, 900)));
        _settle(0, HOME, 1000);
        _share();
        VM.assertEq(_bill(HOME), 19 * CENT);
    }

    /// @dev No reading settles before its slot is final, which is here 30 seconds after its end if nobody clears.
    function test_Sharing_closes_only_after_a_slot_that_nobody_cleared_can_settle() public {
        gateOffset = 90;
        _found();
        VM.warp(sharing.closesAt(0) - 1);
        VM.assertTrue(exchange.isFinal(0));
    }

    /// @dev The shop calls 1 kWh up and later 1 kWh down, so its true reserve share is zero.
    function test_Providers_are_paid_when_the_buyers_calls_cancel_out() public {
        _found();
        _atEnd(0);
        exchange.settle(0, bytes.concat(_reading(ROOF, 0, -1000, -1000), _reading(HOME, 0, 1000, 1000)));
        _settle(0, SHOP, 0);
        reserves.pay(_reserveCall(SHOP, ROOF, 0, -1000, 25 * CENTS));
        reserves.pay(_reserveCall(SHOP, HOME, 0, 1000, 25 * CENTS));
        VM.assertEq(exchange.unpaidReserve(0, ROOF), 0);
        VM.assertEq(exchange.unpaidReserve(0, HOME), 0);
    }

    function test_Provider_earns_the_same_whether_its_call_or_the_buyers_reading_comes_first() public {
        _found();
        _atEnd(0);
        exchange.settle(0, _reading(ROOF, 0, -3000, -3000));
        ReserveCall[] memory call = _reserveCall(SHOP, ROOF, 0, -3000, 25 * CENTS);
        uint256 start = VM.snapshotState();
        reserves.pay(call);
        _settle(0, SHOP, 3000);
        int256 callFirst = _bill(ROOF);

        VM.revertToState(start);
        _settle(0, SHOP, 3000);
        reserves.pay(call);
        VM.assertEq(_bill(ROOF), callFirst);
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

/// @notice The largest pages that the bindings send, against the cap on a transaction's gas. Writes
/// snapshots/sharing.json. The first half of a crowd takes 1 kWh each, and the second half gives as much.
/// forge-config: default.isolate = true
contract SharingPagesTest is Fixture {
    uint256 private constant GAS_CAP = 16_777_216;

    /// The pages of `SharingContract.cs` for one group and for 1,024, and for `publishShares`.
    uint32 private constant ONE_GROUP_PAGE = 498;
    uint32 private constant MANY_GROUPS_PAGE = 179;
    uint32 private constant SHARES_PAGE = 1050;
    /// The pages of `ExchangeContract.cs` and `ReservesContract.cs`.
    uint32 private constant READINGS_PAGE = 128;
    uint32 private constant CALLS_PAGE = 36;
    /// A page that fits whatever the market.
    uint32 private constant SAFE_PAGE = 110;

    uint32 private constant FIRST = 4;
    uint32 private constant MOST_ZONES = 1024;

    uint32 private crowd;

    function test_Page_of_one_group_fits() public {
        _settleCrowd(ONE_GROUP_PAGE - FIRST, false, false);
        _shareFirstPage(ONE_GROUP_PAGE, "one group");
    }

    function test_Page_of_one_group_fits_while_a_later_slot_is_being_cleared() public {
        _settleCrowd(ONE_GROUP_PAGE - FIRST, false, false);
        _atGate(2);
        _shareFirstPage(ONE_GROUP_PAGE, "one group, while clearing");
    }

    function test_Page_of_one_group_fits_with_a_tariff_and_a_supplier_for_each_member() public {
        _settleCrowd(ONE_GROUP_PAGE - FIRST, false, true);
        _shareFirstPage(ONE_GROUP_PAGE, "one group, own tariffs");
    }

    function test_Page_of_many_groups_fits() public {
        _settleCrowd(2 * MANY_GROUPS_PAGE, true, false);
        _shareFirstPage(MANY_GROUPS_PAGE, "many groups");
    }

    function test_Page_of_many_groups_fits_at_worst() public {
        _settleCrowd(2 * MANY_GROUPS_PAGE, true, true);
        _emptyHousesAndRunShort();
        _shareFirstPage(MANY_GROUPS_PAGE, "many groups, at worst");
    }

    function test_Safe_page_fits_at_worst() public {
        _settleCrowd(2 * SAFE_PAGE, true, true);
        _emptyHousesAndRunShort();
        _shareFirstPage(SAFE_PAGE, "safe page, at worst");
    }

    function test_Page_of_shares_fits() public {
        _found();
        uint32[] memory shares = new uint32[](SHARES_PAGE);
        sharing.publishShares(1, 0, shares);
        _requireFit("publish shares");
    }

    function test_Page_of_scattered_estimates_in_an_island_fits_without_sharing() public {
        _deploy(FIRST, 0);
        _settleScatteredEstimates("scattered estimates, no sharing");
    }

    /// @dev Each reading is the first in its word of claims.
    function test_Page_of_scattered_estimates_in_an_island_fits() public {
        _found();
        _settleScatteredEstimates("scattered estimates");
    }

    function test_Page_of_calls_fits_across_one_link() public {
        _payCallsAcross(1, "calls across 1 link");
    }

    function test_Page_of_calls_fits_across_thirty_links() public {
        _payCallsAcross(30, "calls across 30 links");
    }

    function _found() private {
        sharingTerms = SharingTerms(SharingKey.Cascade, false, 50);
        _deploy(FIRST, 0);
    }

    /// @param inPairs Whether each taker has a zone to itself and one giver, among the most zones that there can be.
    function _settleCrowd(uint32 count, bool inPairs, bool hasOwnTariffs) private {
        _found();
        if (inPairs) _addZones(MOST_ZONES - 2, false);
        _admitCrowd(count, inPairs, hasOwnTariffs);
        _atEnd(0);
        for (uint32 first; first < count; first += 50) {
            bytes memory readings;
            for (uint32 i = first; i < count && i < first + 50; ++i) {
                readings = bytes.concat(readings, _reading(FIRST + i, 0, _netOf(i), 0));
            }
            exchange.settle(0, readings);
        }
        VM.warp(sharing.closesAt(0));
    }

    /// @dev Each supplier's balance, and each member's hidden and unbacked money, then takes a new word of storage.
    function _emptyHousesAndRunShort() private {
        for (uint32 i; i < crowd; ++i) {
            exchange.depositHouse(_supplierOf(i), uint256(DEPOSIT));
        }
        for (uint32 i; i < crowd; ++i) {
            _emptyHouse(_supplierOf(i));
        }
        _emptyHouse(SUPPLIER);
        _emptyHouse(address(this));
        _settle(0, 0, -2e9);
        _atGate(2);
    }

    function _emptyHouse(address house) private {
        int256 free = exchange.freeHouseFunds(house);
        VM.prank(house);
        exchange.withdrawHouse(uint256(free));
    }

    function _shareFirstPage(uint32 page, string memory name) private {
        for ((Pass pass,,) = sharing.progress(0); FIRST + crowd > page && pass != Pass.Payment;) {
            sharing.tally(0, page);
            VM.assertTrue(VM.lastCallGas().gasTotalUsed <= GAS_CAP, "A tally is over the cap");
            (pass,,) = sharing.progress(0);
        }
        bytes memory allotments = new bytes(4 * FIRST);
        for (uint32 i; FIRST + i < page; ++i) {
            allotments = abi.encodePacked(allotments, _netOf(i));
        }
        sharing.share(0, 0, allotments);
        _requireFit(name);
    }

    function _settleScatteredEstimates(string memory name) private {
        _admitCrowd(7 * READINGS_PAGE, false, false);
        LinkChange[] memory outage = new LinkChange[](1);
        outage[0].link.cut = true;
        registry.publishLinks(outage);
        bytes memory readings;
        for (uint32 i; i < crowd; i += 7) {
            readings = bytes.concat(readings, _estimate(FIRST + i, 0, 1000));
        }
        _atEnd(0);
        exchange.settle(0, readings);
        _requireFit(name);
    }

    function _payCallsAcross(uint16 links, string memory name) private {
        _found();
        _addZones(links, true);
        _atEnd(0);
        ReserveCall[] memory calls = new ReserveCall[](CALLS_PAGE);
        bytes memory readings;
        for (uint32 i; i < CALLS_PAGE; ++i) {
            (uint32 buyer, uint32 provider) = (FIRST + 2 * i, FIRST + 2 * i + 1);
            _join(buyer, 1, 0, DEPOSIT);
            _join(provider, 1 + links, 0, DEPOSIT);
            readings = bytes.concat(readings, _reading(buyer, 1, 1000, 1000), _reading(provider, 1, -1000, -1000));
            calls[i] = _reserveCall(buyer, provider, 1, -1000, 40 * CENTS)[0];
        }
        _atEnd(1);
        exchange.settle(1, readings);
        reserves.pay(calls);
        _requireFit(name);
        VM.assertEq(exchange.unpaidReserve(1, FIRST + 1), 0);
    }

    function _requireFit(string memory name) private {
        uint256 gas = VM.snapshotGasLastCall("sharing", name);
        VM.assertTrue(gas <= GAS_CAP, string.concat("The page takes ", VM.toString(int256(gas)), " gas"));
    }

    /// @param inLine Whether they form one line below the hill. If not, each hangs from the village.
    function _addZones(uint256 count, bool inLine) private {
        Zone[] memory zones = new Zone[](count);
        for (uint16 i; inLine && i < count; ++i) {
            zones[i].parent = 1 + i;
        }
        registry.addZones(zones, new Link[](count));
    }

    function _admitCrowd(uint32 count, bool inPairs, bool hasOwnTariffs) private {
        crowd = count;
        if (hasOwnTariffs) _addOwnTariffs();
        (Member[] memory members, uint32[] memory numbers) = (new Member[](count), new uint32[](count));
        uint256[] memory deposits = new uint256[](count);
        for (uint32 i; i < count; ++i) {
            Member memory member = members[i];
            (member.owner, member.meter) = (_owner(FIRST + i), VM.addr(_meterKey(FIRST + i)));
            if (inPairs) member.zone = uint16(2 + i % (count / 2));
            if (hasOwnTariffs) member.tariff = uint16(1 + i);
            (numbers[i], deposits[i]) = (FIRST + i, uint256(DEPOSIT));
        }
        registry.admit(members);
        exchange.deposit(numbers, deposits);
    }

    function _addOwnTariffs() private {
        (Tariff[] memory tariffs, Rate[] memory rates) = (new Tariff[](crowd), new Rate[](crowd));
        for (uint32 i; i < crowd; ++i) {
            (tariffs[i].supplier, rates[i]) = (_supplierOf(i), Rate(30 * CENTS, 8 * CENTS, 0));
        }
        registry.addTariffs(tariffs, rates);
    }

    function _netOf(uint32 place) private view returns (int32) {
        return place < crowd / 2 ? int32(1000) : -1000;
    }

    function _supplierOf(uint32 place) private pure returns (address) {
        return address(uint160(0x500000 + place));
    }
}
