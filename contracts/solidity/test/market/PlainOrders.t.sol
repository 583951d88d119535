// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {PRICE_LIMIT} from "../../src/Units.sol";
import {Orders, Screen, Verdict} from "../../src/clearing/Orders.sol";
import {SignedOrder, SignedOrders} from "../../src/clearing/SignedOrder.sol";
import {VM} from "../support/Vm.sol";

/// @notice Holds the one-pass screen of usual orders to the general one.
contract PlainOrdersTest {
    using Orders for Screen;

    /// @dev Values come from small ranges, so that equal prices, zeros and the limits are all common.
    function test_Plain_order_gives_the_book_that_the_general_screen_gives() public view {
        uint256 plain;
        for (uint256 seed; seed < 2000; ++seed) {
            bytes32 dice = keccak256(abi.encode(seed));
            uint256 trader = uint256(uint8(dice[0]) % 40) << 192 | 7 << 160;
            int256 funds = uint8(dice[1]) < 64 ? int256(uint256(uint8(dice[1]))) - 2 : int256(1e20);
            if (this.compare(_orderFrom(dice), trader, funds)) ++plain;
        }
        VM.assertTrue(plain > 200 && plain < 1800);
    }

    function compare(bytes calldata order, uint256 trader, int256 funds) external pure returns (bool plain) {
        SignedOrder signed = SignedOrders.first(order);
        Screen memory quick = Screen(new uint256[](9), 0, 0, 0, 0, 0);
        (, uint256 added) = quick.admitPlain(signed, 0, _only(trader), _only(uint256(funds)));
        plain = added == 1;
        if (!plain) {
            VM.assertEq(quick.count, 0);
            return false;
        }

        Screen memory general = Screen(new uint256[](9), 0, 0, 0, 0, 0);
        VM.assertTrue(general.survey(signed) == Verdict.Accepted);
        VM.assertTrue(general.admit(signed, trader, funds) == Verdict.Accepted);
        VM.assertEq(quick.count, general.count);
        VM.assertTrue(keccak256(abi.encode(quick.book)) == keccak256(abi.encode(general.book)));
    }

    function _only(uint256 word) private pure returns (uint256[] memory list) {
        list = new uint256[](1);
        list[0] = word;
    }

    function _orderFrom(bytes32 dice) private pure returns (bytes memory order) {
        uint8 steps = uint8(dice[2]) % 10;
        int256[4] memory starts = [int256(-4), 0, -PRICE_LIMIT - 1, PRICE_LIMIT - 4];
        int256 price = starts[uint8(dice[3]) % 4];
        order = abi.encodePacked(uint32(5), uint24(0), steps, new bytes(64));
        for (uint256 i; i < steps; ++i) {
            uint8 kind = uint8(dice[4 + i]) < 20 ? uint8(dice[4 + i]) % 5 : (i < uint8(dice[31]) % 5 ? 0 : 1);
            price += uint8(dice[13 + i]) < 20 ? -int8(uint8(dice[13 + i]) % 2) : int8(1);
            uint32 energy = (uint32(uint8(dice[22 + i])) + 31) / 64 + uint32(i % 2);
            order = abi.encodePacked(order, kind, energy, int64(price));
        }
    }
}
