// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {BUY, SELL} from "../../src/auction/BookEntry.sol";
import {Rate, RateChange, Tariff} from "../../src/registry/IRegistry.sol";
import {SharingKey, SharingTerms} from "../../src/sharing/ISharing.sol";
import {CENTS, Fixture} from "../support/Fixture.sol";
import {VM} from "../support/Vm.sol";

/// @notice Writes snapshots/market.json. With `FORGE_SNAPSHOT_CHECK=true` a change in any figure fails the test.
/// A hundred members trade in every slot. Neighbours in the registry have different tariffs and suppliers.
contract GasTest is Fixture {
    uint32 private constant FIRST = 4;
    uint32 private constant MEMBERS = 104;

    /// @dev Each gate closes while the slot before still delivers, and every member has had a forward.
    /// forge-config: default.isolate = true
    function test_Slot_of_a_pilot_stays_within_its_gas() public {
        gateOffset = -30;
        _deployMixed();
        for (uint32 i = FIRST; i < MEMBERS; i += 2) {
            _record(_forward(i, i + 1, 0, 1, 500, 20 * CENTS));
        }

        uint256 gas;
        bytes memory waiting;
        for (uint32 slot; slot < 5; ++slot) {
            (bytes memory orders, bytes memory fills, bytes memory readings) = _slot(slot);
            _atGate(slot);
            forwards.deliver(slot, 1000);
            _clear(slot, orders, fills);
            gas = VM.snapshotGasLastCall("market", "clear 100 orders");
            if (slot > 0) {
                _atEnd(slot - 1);
                exchange.settle(slot - 1, waiting);
                gas += VM.snapshotGasLastCall("market", "settle 100 readings");
            }
            waiting = readings;
        }
        VM.assertTrue(gas <= 100 * 41_000);
    }

    /// forge-config: default.isolate = true
    function test_Settling_while_clearing_stays_within_its_gas() public {
        _deployMixed();
        bytes memory waiting;
        for (uint32 slot; slot < 3; ++slot) {
            (bytes memory orders, bytes memory fills, bytes memory readings) = _slot(slot);
            _atGate(slot);
            if (slot == 0) _clear(0, orders, fills);
            else _settleAndClear(slot, waiting, orders, fills);
            waiting = readings;
        }
        VM.assertTrue(VM.snapshotGasLastCall("market", "settle 100 readings and clear 100 orders") <= 100 * 35_000);
    }

    /// @dev Every member gets or gives a share. To compare, see "settle 100 readings".
    /// forge-config: default.isolate = true
    function test_Sharing_stays_within_its_gas() public {
        sharingTerms = SharingTerms(SharingKey.Cascade, false, 5);
        _deployMixed();
        uint256 gas;
        for (uint32 slot; slot < 3; ++slot) {
            (,, bytes memory readings) = _slot(slot);
            bytes memory allotments = new bytes(4 * FIRST);
            for (uint32 i = FIRST; i < MEMBERS; i += 2) {
                allotments = abi.encodePacked(allotments, int32(1000), int32(-1000));
            }
            _atEnd(slot);
            exchange.settle(slot, readings);
            VM.snapshotGasLastCall("market", "settle 100 readings that will be shared");
            VM.warp(sharing.closesAt(slot));
            sharing.share(slot, 0, allotments);
            gas = VM.snapshotGasLastCall("market", "share among 100");
        }
        VM.assertTrue(gas <= 100 * 16_000);
    }

    /// forge-config: default.isolate = true
    function test_Rate_is_published_within_its_gas() public {
        _deploy(FIRST, 0);
        RateChange[] memory changes = new RateChange[](1);
        changes[0] = RateChange(0, 1, Rate(310_000, 70_000, 0));
        registry.publishRates(changes);
        VM.assertTrue(VM.snapshotGasLastCall("market", "publish one rate") <= 70_000);
    }

    /// @dev Anyone can give every account a hidden change after a clearer has estimated its gas. The wallet sends
    /// a quarter more than its estimate.
    /// forge-config: default.isolate = true
    function test_Deposits_after_the_gate_add_under_a_quarter_to_the_gas_of_clearing() public {
        _deployMixed();
        (bytes memory orders, bytes memory fills,) = _slot(0);
        uint32[] memory everyone = new uint32[](MEMBERS);
        for (uint32 i; i < MEMBERS; ++i) {
            everyone[i] = i;
        }
        _atGate(0);
        uint256 start = VM.snapshotState();
        _clear(0, orders, fills);
        uint256 estimate = VM.lastCallGas().gasTotalUsed;

        VM.revertToState(start);
        exchange.deposit(everyone, new uint256[](MEMBERS));
        _clear(0, orders, fills);
        uint256 needed = VM.lastCallGas().gasTotalUsed;
        VM.assertTrue(needed > estimate && needed < estimate + estimate / 4);
    }

    function _deployMixed() private {
        _deploy(FIRST, 0);
        Tariff[] memory tariffs = new Tariff[](3);
        Rate[] memory rates = new Rate[](3);
        (tariffs[0], rates[0]) = (Tariff(SUPPLIER, "green"), Rate(35 * CENTS, 5 * CENTS, 40e7));
        (tariffs[1], rates[1]) = (Tariff(address(0x5098), "basic"), Rate(32 * CENTS, 10 * CENTS, 25e7));
        (tariffs[2], rates[2]) = (Tariff(address(0x5098), "business"), Rate(45 * CENTS, 0, 0));
        registry.addTariffs(tariffs, rates);
        for (uint32 i = FIRST; i < MEMBERS; ++i) {
            _admitOne(i, uint16(i % 4), 0, DEPOSIT);
        }
    }

    function _slot(uint32 slot) private view returns (bytes memory orders, bytes memory fills, bytes memory readings) {
        bool buys;
        for (uint32 i = FIRST; i < MEMBERS; ++i) {
            buys = !buys;
            bytes memory step = buys ? _step(BUY, 2000, 300_000) : _step(SELL, 1000, 80_000);
            orders = bytes.concat(orders, _order(i, slot, 0, step));
            fills = abi.encodePacked(fills, uint32(1000));
            readings = bytes.concat(readings, _reading(i, slot, buys ? int32(2000) : -1000, 0));
        }
    }
}
