// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {BUY, SELL} from "../../src/auction/BookEntry.sol";
import {IExchange} from "../../src/ledger/IExchange.sol";
import {Saving, SupplierChange} from "../../src/ledger/Saving.sol";
import {Rate, Tariff} from "../../src/registry/IRegistry.sol";
import {Claim} from "../../src/sharing/Claim.sol";
import {ISharing, Pass, SharingKey, SharingPrice, SharingTerms} from "../../src/sharing/ISharing.sol";
import {Allotments} from "../support/Allotments.sol";
import {CENT, CENTS, Fixture} from "../support/Fixture.sol";
import {VM} from "../support/Vm.sol";

/// @notice Sharing at the mid price of 0.19, which saves each side 0.11 a kWh.
contract SharingTest is Fixture {
    uint32 private constant WINDOW = 20;
    uint32 private constant ROOF = 0;

    function test_Dynamic_key_follows_the_needs() public {
        _settleStreet(SharingKey.Dynamic);
        _share(0, [int256(-6000), 750, 3375, 1875]);
        VM.assertEq(_bill(ROOF), -114 * CENT);
        VM.assertEq(_bill(1), 30 * CENT - 750 * 11 * CENTS);
        VM.assertEq(exchange.houseBalance(SUPPLIER), 1e15 + 60 * CENT);
        VM.assertEq(exchange.houseBalance(address(sharing)), 0);
    }

    function test_Static_key_leaves_what_a_member_cannot_use() public {
        _settleStreet(SharingKey.Static);
        _share(0, [int256(-4000), 1000, 1500, 1500]);
        VM.assertEq(_bill(ROOF), -92 * CENT);
    }

    function test_Cascade_passes_on_what_a_member_cannot_use() public {
        _settleStreet(SharingKey.Cascade);
        _share(0, [int256(-6000), 1000, 3000, 2000]);
    }

    function test_Slot_is_shared_once_and_only_after_it_has_closed() public {
        _settleStreet(SharingKey.Dynamic);
        VM.warp(sharing.closesAt(0) - 1);
        VM.expectPartialRevert(ISharing.SharingNotClosed.selector);
        sharing.share(0, 0, new bytes(16));
        _share(0, [int256(-6000), 750, 3375, 1875]);
        VM.expectPartialRevert(ISharing.NothingToShare.selector);
        sharing.share(0, 0, new bytes(16));
    }

    function test_Sender_cannot_leave_a_member_out() public {
        _settleStreet(SharingKey.Dynamic);
        VM.warp(sharing.closesAt(0));
        VM.expectRevert(ISharing.WrongPage.selector);
        sharing.share(0, 0, abi.encodePacked(int32(-5500), int32(1000), int32(4500)));
    }

    function test_Late_reading_takes_no_part_and_holds_nobody_up() public {
        _found(SharingKey.Dynamic, true, 4);
        _atEnd(0);
        exchange.settle(0, bytes.concat(_reading(3, 0, 2500, 0), _reading(ROOF, 0, -2000, 0)));
        VM.warp(sharing.closesAt(0));
        _settle(0, 1, 1000);
        _share(0, [int256(-2000), 0, 0, 2000]);
        VM.assertEq(_bill(1), 30 * CENT);
    }

    function test_Bill_that_can_still_change_has_no_claim() public {
        _found(SharingKey.Dynamic, true, 4);
        _atEnd(0);
        exchange.settle(0, bytes.concat(_reading(ROOF, 0, -6000, 0), _estimate(1, 0, 9000)));
        exchange.settle(0, bytes.concat(_reading(2, 0, 1000, 1000), _reading(3, 0, 500, 0)));
        _share(0, [int256(-500), 0, 0, 500]);
    }

    /// @dev The roof sold 2 kWh and gave 1, and its buyer took only 1. Neither residual passed a meter.
    function test_Trade_that_is_not_kept_brings_nothing_to_share() public {
        _found(SharingKey.Dynamic, true, 4);
        _atGate(0);
        bytes memory ask = _single(ROOF, 0, SELL, 2000, 10 * CENTS);
        _clear(0, bytes.concat(ask, _single(1, 0, BUY, 2000, 10 * CENTS)), _fills(2000, 2000));
        _settleAll(0, [int32(-1000), 1000, 300, -800]);
        _share(0, [int256(0), 0, 300, -300]);
    }

    function test_Zones_share_apart_unless_the_scope_is_the_market() public {
        _found(SharingKey.Dynamic, false, 4);
        _settleAll(0, [int32(-6000), 1000, 0, 2500]);
        _share(0, [int256(-1000), 1000, 0, 0]);
    }

    function test_Nothing_is_shared_in_an_island() public {
        _found(SharingKey.Dynamic, true, 4);
        _announceLink(0, CENTS, true);
        _settleAll(0, [int32(-6000), 1000, 0, 2500]);
        _share(0, [int256(-1000), 1000, 0, 0]);
    }

    function test_Member_takes_no_part_at_a_price_worse_than_its_tariff() public {
        _found(SharingKey.Dynamic, true, 3);
        (Tariff[] memory tariffs, Rate[] memory rates) = (new Tariff[](1), new Rate[](1));
        (tariffs[0], rates[0]) = (Tariff(SUPPLIER, "cheap"), Rate(20 * CENTS, 0, 0));
        registry.addTariffs(tariffs, rates);
        _admitOne(3, 1, 0, DEPOSIT);
        sharing.publishPrice(SharingPrice(0, false, 25 * CENTS));
        _settleAll(0, [int32(-6000), 1000, 0, 2500]);
        _share(0, [int256(-1000), 1000, 0, 0]);
        VM.assertEq(_bill(1), 25 * CENT);
    }

    function test_Savings_do_not_change_the_funds_of_the_next_slot() public {
        _settleStreet(SharingKey.Dynamic);
        uint256[] memory roof = new uint256[](1);
        int256 before = exchange.funds(1, roof)[0];
        _share(0, [int256(-6000), 750, 3375, 1875]);
        VM.assertEq(exchange.funds(1, roof)[0], before);
    }

    function test_Claims_of_a_shared_slot_do_not_reach_a_later_one() public {
        _settleStreet(SharingKey.Dynamic);
        _share(0, [int256(-6000), 750, 3375, 1875]);
        _atEnd(1);
        exchange.settle(1, bytes.concat(_reading(ROOF, 1, -6000, 0), _reading(3, 1, 100, 0)));
        _share(1, [int256(-100), 0, 0, 100]);
    }

    function test_Only_the_operator_publishes_and_never_for_the_past() public {
        _settleStreet(SharingKey.Static);
        VM.expectPartialRevert(ISharing.NoticeTooShort.selector);
        sharing.publishShares(0, 0, _only(9));
        VM.expectPartialRevert(ISharing.NoticeTooShort.selector);
        sharing.publishPrice(SharingPrice(0, false, 0));
        VM.prank(_owner(1));
        VM.expectRevert(ISharing.NotAllowed.selector);
        sharing.publishShares(5, 0, _only(9));

        sharing.publishShares(1, 0, _only(9));
        _share(0, [int256(-4000), 1000, 1500, 1500]);
    }

    function test_Nobody_else_notes_claims_credits_savings_or_names_the_module() public {
        _found(SharingKey.Dynamic, true, 4);
        VM.expectRevert(ISharing.NotAllowed.selector);
        sharing.note(0, new Claim[](1));
        VM.expectRevert(IExchange.NotAllowed.selector);
        exchange.creditShared(0, new Saving[](0), new SupplierChange[](0));
        VM.expectRevert(IExchange.AlreadyWired.selector);
        exchange.wireSharing(address(this));
    }

    /// forge-config: default.fuzz.runs = 32
    function testFuzz_Allotment_one_watt_hour_off_is_refused(uint256 seed, uint8 who, bool isMore) public {
        uint32 members = _settleRandom(seed);
        int256[] memory energies = Allotments.accepted(sharing, 0, 0, members);
        energies[who % members] += isMore ? int256(1) : -1;
        bytes memory wrong = Allotments.pack(energies);
        VM.expectPartialRevert(ISharing.WrongAllotment.selector);
        sharing.share(0, 0, wrong);
    }

    /// forge-config: default.fuzz.runs = 32
    function testFuzz_Pages_give_the_bills_of_one_call_and_nobody_loses(uint256 seed, uint8 step) public {
        uint32 members = _settleRandom(seed);
        int256[] memory before = _bills(members);
        uint256 start = VM.snapshotState();
        sharing.tally(0, 3);
        sharing.share(0, 0, Allotments.pack(Allotments.accepted(sharing, 0, 0, members)));
        int256[] memory whole = _bills(members);

        VM.revertToState(start);
        for ((Pass pass,,) = sharing.progress(0); pass != Pass.Payment; (pass,,) = sharing.progress(0)) {
            sharing.tally(0, 1 + uint32(step) % 12);
        }
        for (uint32 first; first < members; first += 5) {
            uint256 count = members - first < 5 ? members - first : 5;
            sharing.share(0, first, Allotments.pack(Allotments.accepted(sharing, 0, first, count)));
        }
        for (uint32 i; i < members; ++i) {
            VM.assertEq(_bill(i), whole[i]);
            VM.assertTrue(whole[i] <= before[i]);
        }
        VM.assertEq(exchange.houseBalance(address(sharing)), 0);
    }

    function _found(SharingKey key, bool acrossZones, uint32 members) private {
        sharingTerms = SharingTerms(key, acrossZones, WINDOW);
        _deploy(members, 0);
    }

    /// @dev A roof gives 6 kWh to homes that need 1, 4.5 and 2.5, and whose shares are 2, 1 and 1.
    function _settleStreet(SharingKey key) private {
        _found(key, true, 4);
        uint32[] memory shares = new uint32[](2);
        shares[1] = 2;
        sharing.publishShares(0, 0, shares);
        _settleAll(0, [int32(-6000), 1000, 4500, 2500]);
    }

    function _settleRandom(uint256 seed) private returns (uint32 members) {
        members = 4 + uint32(seed % 17);
        _found(SharingKey(seed / 17 % 3), seed / 51 % 2 == 0, members);
        uint32[] memory shares = new uint32[](members);
        bytes memory readings;
        for (uint32 i; i < members; ++i) {
            uint256 lot = uint256(keccak256(abi.encode(seed, i)));
            shares[i] = uint32(lot % 5);
            readings = bytes.concat(_reading(i, 0, int32(int256(lot / 5 % 6001)) - 3000, 0), readings);
        }
        sharing.publishShares(0, 0, shares);
        _atEnd(0);
        exchange.settle(0, readings);
        VM.warp(sharing.closesAt(0));
    }

    function _settleAll(uint32 slot, int32[4] memory nets) private {
        _atEnd(slot);
        for (uint32 i; i < nets.length; ++i) {
            _settle(slot, i, nets[i]);
        }
    }

    function _share(uint32 slot, int256[4] memory energies) private {
        VM.warp(sharing.closesAt(slot));
        sharing.share(
            slot, 0, abi.encodePacked(int32(energies[0]), int32(energies[1]), int32(energies[2]), int32(energies[3]))
        );
    }

    function _bills(uint32 members) private view returns (int256[] memory bills) {
        bills = new int256[](members);
        for (uint32 i; i < members; ++i) {
            bills[i] = _bill(i);
        }
    }
}
