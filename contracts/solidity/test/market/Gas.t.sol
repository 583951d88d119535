// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {BUY, SELL} from "../../src/auction/BookEntry.sol";
import {Rate, RateChange} from "../../src/registry/IRegistry.sol";
import {Fixture} from "../support/Fixture.sol";
import {VM} from "../support/Vm.sol";

/// @notice Writes snapshots/market.json. With `FORGE_SNAPSHOT_CHECK=true` a change in any figure fails the test.
contract GasTest is Fixture {
    uint32 private constant MEMBERS = 101;

    function setUp() public {
        _deploy(MEMBERS, 0);
    }

    /// forge-config: default.isolate = true
    function test_Slot_of_a_hundred_traders_stays_within_its_gas() public {
        (bytes memory orders, bytes memory fills, bytes memory readings) = _slot(0);
        RateChange[] memory changes = new RateChange[](1);
        changes[0] = RateChange(0, 1, Rate(310_000, 70_000, 0));
        registry.publishRates(changes);
        uint256 gas = VM.snapshotGasLastCall("market", "publish one rate");
        _atGate(0);
        _clear(0, orders, fills);
        gas += VM.snapshotGasLastCall("market", "clear 100 orders");
        _atEnd(0);
        exchange.settle(0, readings);
        gas += VM.snapshotGasLastCall("market", "settle 100 readings");
        VM.assertTrue(gas <= 100 * 35_000);
    }

    /// forge-config: default.isolate = true
    function test_Settling_while_clearing_stays_within_its_gas() public {
        bytes memory waiting;
        for (uint32 slot; slot < 3; ++slot) {
            (bytes memory orders, bytes memory fills, bytes memory readings) = _slot(slot);
            _atGate(slot);
            if (slot == 0) _clear(0, orders, fills);
            else _settleAndClear(slot, waiting, orders, fills);
            waiting = readings;
        }
        VM.assertTrue(VM.snapshotGasLastCall("market", "settle 100 readings and clear 100 orders") <= 100 * 22_000);
    }

    /// @dev Anyone can take every account off the quick paths after a clearer has estimated its gas. The wallet sends
    /// a quarter more than its estimate.
    /// forge-config: default.isolate = true
    function test_Deposits_after_the_gate_add_under_a_quarter_to_the_gas_of_clearing() public {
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

    function _slot(uint32 slot) private view returns (bytes memory orders, bytes memory fills, bytes memory readings) {
        bool buys;
        for (uint32 i; i < MEMBERS; ++i) {
            if (i == 3) continue;
            buys = !buys;
            bytes memory step = buys ? _step(BUY, 2000, 300_000) : _step(SELL, 1000, 80_000);
            orders = bytes.concat(orders, _order(i, slot, 0, step));
            fills = abi.encodePacked(fills, uint32(1000));
            readings = bytes.concat(readings, _reading(i, slot, buys ? int32(2000) : -1000, 0));
        }
    }
}
