// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {PRICE_LIMIT} from "../../src/Units.sol";
import {BUY, SELL} from "../../src/auction/BookEntry.sol";
import {IClearing} from "../../src/clearing/IClearing.sol";
import {IExchange} from "../../src/ledger/IExchange.sol";
import {Rate, RateChange} from "../../src/registry/IRegistry.sol";
import {CENT, CENTS, Fixture} from "../support/Fixture.sol";
import {VM} from "../support/Vm.sol";

/// @notice Whatever is settled before or during a clearing, and by whom, the book stays the same. In it, the buyer's
/// deposit just covers its bid, the seller's offer is funded, and a third order is not.
contract SettleAndClearTest is Fixture {
    uint32 private constant MEMBERS = 7;
    uint32 private constant BUYER = 4;
    uint32 private constant SELLER = 5;
    uint32 private constant UNFUNDED = 6;
    uint32 private constant ENERGY = 50_000;
    int32 private constant HUGE = 2e9;

    function setUp() public {
        _deploy(MEMBERS, 0);
    }

    /// @dev Each reading is settled before the gate, by a stranger after it, by the clearer, by both, or not at all.
    function testFuzz_Choice_of_readings_does_not_change_the_book(bytes32 dice) public {
        bytes[3] memory readings;
        for (uint32 i; i < MEMBERS; ++i) {
            bytes memory reading = _reading(i, 0, int32(int8(uint8(dice[i]))) * 1000, 0);
            for (uint256 moment; moment < readings.length; ++moment) {
                if (uint8(dice[8 + 8 * moment + i]) < 100) readings[moment] = bytes.concat(readings[moment], reading);
            }
        }
        _atEnd(0);
        exchange.settle(0, readings[0]);
        _atGate(1);
        exchange.settle(0, readings[1]);
        _settleAndClear(1, readings[2], _orders(1), _fills(ENERGY, ENERGY));
        VM.assertEq(exchange.cleared(), 2);
    }

    function test_Forged_repeated_and_unknown_readings_do_not_spoil_the_clearing() public {
        bytes memory good = _reading(BUYER, 0, 1000, 0);
        bytes memory forged = _readingBy(0xbad, SELLER, 0, [int32(1000), 0, 0, 0]);
        bytes memory unsigned = abi.encodePacked(uint32(999), new bytes(80));
        bytes memory readings = bytes.concat(_reading(0, 0, 0, 0), good, good, forged, unsigned, _reading(99, 0, 1, 0));
        _atGate(1);
        _settleAndClear(1, readings, _orders(1), _fills(ENERGY, ENERGY));
        VM.assertEq(_bill(BUYER), DEPOSIT + 30 * CENT);
        VM.assertEq(_bill(SELLER), -DEPOSIT);
        VM.assertEq(uint256(_account(SELLER).nextReading), 0);
    }

    function test_Settlement_beyond_64_bits_does_not_spoil_the_clearing() public {
        _chargeTheMost();
        _atGate(1);
        _settleAndClear(1, _hugeReadings(), _orders(1), _fills(ENERGY, ENERGY));
        VM.assertEq(_bill(BUYER), DEPOSIT + HUGE * PRICE_LIMIT);
    }

    function test_Settlement_beyond_64_bits_counts_from_the_same_slot_as_any_other() public {
        _chargeTheMost();
        _atEnd(0);
        exchange.settle(0, _hugeReadings());
        _atGate(1);
        _deposit(UNFUNDED, 1);
        VM.assertEq(_funds(1, BUYER), DEPOSIT);
        VM.assertEq(_funds(1, UNFUNDED), DEPOSIT);
        _atGate(2);
        VM.assertEq(_funds(2, BUYER), DEPOSIT - HUGE * PRICE_LIMIT);
        VM.assertEq(_funds(2, UNFUNDED), DEPOSIT + HUGE * PRICE_LIMIT + 1);
    }

    function test_Late_settlement_beyond_64_bits_leaves_the_order_void() public {
        _chargeTheMost();
        _atGate(2);
        exchange.settle(0, _hugeReadings());
        VM.assertEq(_funds(2, UNFUNDED), -1);
    }

    function test_Settling_keeps_late_readings_and_deposits_from_the_book() public {
        _atEnd(0);
        exchange.settle(0, bytes.concat(_reading(BUYER, 0, 0, 0), _reading(UNFUNDED, 0, 0, 0)));
        _atGate(2);
        _settle(0, SELLER, 0);
        _deposit(UNFUNDED, DEPOSIT);
        bytes memory readings =
            bytes.concat(_reading(BUYER, 1, 0, 0), _reading(SELLER, 1, 0, 0), _reading(UNFUNDED, 1, 0, 0));

        // Only the buyer's step is in the book.
        _settleAndClear(2, readings, _orders(2), new bytes(4));
        VM.assertEq(uint256(_account(SELLER).nextReading), 2);
        VM.assertEq(_bill(BUYER), 0);
    }

    function test_Settling_gives_no_way_around_the_turn_or_the_first_slot() public {
        _atGate(0);
        address clearer = _owner(0);
        VM.expectPartialRevert(IExchange.SlotNotOver.selector);
        VM.prank(clearer);
        clearing.settleAndClear(0, 0, "", "", "");

        _atGate(1);
        VM.expectPartialRevert(IClearing.NotYourTurn.selector);
        VM.prank(clearer);
        clearing.settleAndClear(1, 0, "", "", "");
    }

    function _chargeTheMost() private {
        RateChange[] memory changes = new RateChange[](1);
        changes[0] = RateChange(0, 0, Rate(int64(PRICE_LIMIT), int64(PRICE_LIMIT), 0));
        registry.publishRates(changes);
    }

    function _hugeReadings() private view returns (bytes memory) {
        return bytes.concat(_reading(BUYER, 0, HUGE, 0), _reading(UNFUNDED, 0, -HUGE, 0));
    }

    function _orders(uint32 slot) private view returns (bytes memory) {
        return bytes.concat(
            _order(BUYER, slot, 0, _step(BUY, ENERGY, 20 * CENTS)),
            _order(SELLER, slot, 0, _step(SELL, ENERGY, 20 * CENTS)),
            _order(UNFUNDED, slot, 0, _step(BUY, ENERGY + 1, 20 * CENTS))
        );
    }

    function _funds(uint32 slot, uint32 participant) private view returns (int256) {
        uint256[] memory one = new uint256[](1);
        one[0] = participant;
        return exchange.funds(slot, one)[0];
    }
}
