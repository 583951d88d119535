// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {ReserveCall} from "../../src/instruments/Reserves.sol";
import {Link, LinkChange, Member, Rate, Tariff, Zone} from "../../src/registry/IRegistry.sol";
import {Pass, SharingKey, SharingTerms} from "../../src/sharing/ISharing.sol";
import {CENTS, Fixture} from "../support/Fixture.sol";
import {VM} from "../support/Vm.sol";

/// @notice The largest pages that the bindings send, against the cap on a transaction's gas. Writes
/// snapshots/pages.json. The first half of a crowd takes 1 kWh each, and the second half gives as much.
/// forge-config: default.isolate = true
contract PageGasTest is Fixture {
    uint256 private constant GAS_CAP = 16_777_216;

    /// The pages of `SharingContract.cs`. A node halves the first until it fits, and two halvings are always enough.
    uint32 private constant MEMBERS_PAGE = 440;
    uint32 private constant SHARES_PAGE = 1050;
    /// The pages of `ExchangeContract.cs` and `ReservesContract.cs`.
    uint32 private constant READINGS_PAGE = 100;
    uint32 private constant CALLS_PAGE = 24;

    uint32 private constant FIRST = 4;
    uint32 private constant MOST_ZONES = 1024;

    uint32 private crowd;

    function test_Page_of_one_group_fits_while_a_later_slot_is_being_cleared() public {
        _settleCrowd(MEMBERS_PAGE - FIRST, false, false);
        _atGate(2);
        _shareFirstPage(MEMBERS_PAGE, "share in one group, while clearing");
    }

    function test_Quarter_page_fits_at_worst() public {
        _settleCrowd(MEMBERS_PAGE / 2, true, true);
        _emptyHousesAndRunShort();
        _shareFirstPage(MEMBERS_PAGE / 4, "share a quarter page, at worst");
    }

    function test_Page_of_shares_fits() public {
        _found();
        uint32[] memory shares = new uint32[](SHARES_PAGE);
        sharing.publishShares(1, 0, shares);
        _requireFit("publish shares");
    }

    /// @dev Each reading is the first in its word of claims.
    function test_Page_of_scattered_estimates_in_an_island_fits() public {
        _found();
        _settleScatteredEstimates("scattered estimates");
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
        uint256 gas = VM.snapshotGasLastCall("pages", name);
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
