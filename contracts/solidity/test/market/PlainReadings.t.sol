// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {BUY, SELL} from "../../src/auction/BookEntry.sol";
import {IExchange} from "../../src/ledger/IExchange.sol";
import {Rate, RateChange} from "../../src/registry/IRegistry.sol";
import {CENTS, Fixture} from "../support/Fixture.sol";
import {IVm, VM} from "../support/Vm.sol";

/// @notice Holds the quick paths of settlement to the general one, which always takes a call's first reading.
contract PlainReadingsTest is Fixture {
    uint32 private constant MEMBERS = 9;

    function setUp() public {
        _deploy(MEMBERS - 1, 0);
        _admitOne(MEMBERS - 1, 0, 24e7, DEPOSIT);
    }

    function testFuzz_Readings_settle_together_as_they_do_one_by_one(bytes32 dice) public {
        bytes[] memory readings = _playFirstSlot(dice);
        _atEnd(0);
        uint256 start = VM.snapshotState();
        VM.recordLogs();
        for (uint256 i; i < MEMBERS; ++i) {
            exchange.settle(0, readings[i]);
        }
        bytes32 oneByOne = _outcome();

        VM.revertToState(start);
        exchange.settle(0, _joined(readings));
        VM.assertTrue(_outcome() == oneByOne);
    }

    function testFuzz_Settling_while_clearing_ends_as_doing_one_after_the_other(bytes32 dice) public {
        bytes memory readings = _joined(_playFirstSlot(dice));
        bytes memory orders = _pair(1, 20 * CENTS);
        // The accounts that trade are never in debt.
        _deposit(5, 1e15);
        _deposit(6, 1e15);
        _atGate(1);
        uint256 start = VM.snapshotState();
        VM.recordLogs();
        exchange.settle(0, readings);
        _clear(1, orders, _fills(1000, 1000));
        bytes32 apart = _outcome();

        VM.revertToState(start);
        _settleAndClear(1, readings, orders, _fills(1000, 1000));
        VM.assertTrue(_outcome() == apart);
    }

    function test_Reading_that_an_order_needed_by_its_gate_is_late_in_any_place_of_a_call() public {
        _atGate(2);
        exchange.settle(0, bytes.concat(_reading(5, 0, 0, 0), _reading(6, 0, 0, 0)));
        int256[] memory funds = exchange.funds(2, _everyone());
        VM.assertEq(funds[5], -1);
        VM.assertEq(funds[6], -1);
    }

    /// @dev Rates and the spot price fall on both sides of each other and of zero. Some readings are forged, answer
    /// for reserve, or run their account into debt.
    function _playFirstSlot(bytes32 dice) private returns (bytes[] memory readings) {
        RateChange[] memory changes = new RateChange[](1);
        Rate memory rate = Rate(_price(dice[0]) + 30 * CENTS, _price(dice[1]), uint64(uint8(dice[2])) * 1e6);
        changes[0] = RateChange(0, 0, rate);
        registry.publishRates(changes);
        _atGate(0);
        _clear(0, _pair(0, _price(dice[3]) + 15 * CENTS), _fills(1000, 1000));

        readings = new bytes[](MEMBERS);
        for (uint32 i; i < MEMBERS; ++i) {
            uint8 kind = uint8(dice[4 + i]) % 12;
            int32 net = int32(int8(uint8(dice[16 + i]))) * (kind < 2 ? int32(5000) : int32(20));
            int32[4] memory values = [net, kind == 2 ? net / 2 : int32(0), kind == 2 ? int32(900) : int32(0), 0];
            values[3] = kind == 3 ? int32(-100) : int32(0);
            readings[i] = _readingBy(kind == 4 ? 0xbad : _meterKey(i), i, 0, values);
        }
    }

    /// @dev Digests the settled lines since the last call, and all that settlement changes.
    function _outcome() private returns (bytes32) {
        IVm.Log[] memory logs = VM.getRecordedLogs();
        bytes memory lines;
        for (uint256 i; i < logs.length; ++i) {
            if (logs[i].topics[0] != IExchange.Settled.selector) continue;
            (,, uint256[] memory some) = abi.decode(logs[i].data, (bool, uint32, uint256[]));
            lines = abi.encodePacked(lines, some);
        }
        for (uint32 i; i < MEMBERS; ++i) {
            lines = abi.encode(lines, _account(i), exchange.unpaidReserve(0, i));
        }
        int256[2] memory houses = [exchange.houseBalance(SUPPLIER), exchange.houseBalance(address(this))];
        return keccak256(abi.encode(lines, houses, exchange.debts(), exchange.funds(1, _everyone())));
    }

    function _pair(uint32 slot, int64 price) private view returns (bytes memory) {
        return bytes.concat(_order(5, slot, 0, _step(BUY, 1000, price)), _order(6, slot, 0, _step(SELL, 1000, price)));
    }

    function _price(bytes1 die) private pure returns (int64) {
        return int64(int8(uint8(die))) * CENTS / 4;
    }

    function _joined(bytes[] memory parts) private pure returns (bytes memory all) {
        for (uint256 i; i < parts.length; ++i) {
            all = bytes.concat(all, parts[i]);
        }
    }

    function _everyone() private pure returns (uint256[] memory participants) {
        participants = new uint256[](MEMBERS);
        for (uint256 i; i < MEMBERS; ++i) {
            participants[i] = i;
        }
    }
}
