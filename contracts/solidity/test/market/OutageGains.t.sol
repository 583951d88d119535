// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {BUY, SELL} from "../../src/auction/BookEntry.sol";
import {SPOT, Trade, Trades} from "../../src/billing/Trade.sol";
import {IExchange} from "../../src/ledger/IExchange.sol";
import {Cut, Volume} from "../../src/outages/IOutages.sol";
import {CENT, CENTS, Fixture} from "../support/Fixture.sol";
import {VM} from "../support/Vm.sol";

/// @notice Who can gain from an outage of the hill's link. The farm and its neighbour live on the hill.
contract OutageGainsTest is Fixture {
    uint32 private constant SHOP = 0;
    uint32 private constant ROOF = 1;
    uint32 private constant FARM = 3;
    uint32 private constant NEIGHBOUR = 4;
    int64 private constant THOUSAND = 100_000 * CENTS;

    Trade[] private trades;
    Volume[] private volumes;

    /// @dev The shop buys 2 kWh from the farm at 0.11, and 1 kWh from its accomplice at 1,000. Without an outage that
    /// costs the pair nothing extra. With one, the farm's 2 kWh are refunded at the shop's mean price.
    function test_Pair_cannot_set_the_price_at_which_the_operator_refunds_stopped_trades() public {
        mechanism = "PayAsAskAuction";
        _deploy(4, 0);
        _deposit(SHOP, 300_000 * CENT);
        _atGate(0);
        bytes memory pair = bytes.concat(_single(SHOP, 0, BUY, 3000, THOUSAND), _single(ROOF, 0, SELL, 1000, THOUSAND));
        bytes memory fills = abi.encodePacked(uint32(3000), uint32(1000), uint32(2000));
        _clear(0, bytes.concat(pair, _single(FARM, 0, SELL, 2000, 10 * CENTS)), fills);
        trades.push(Trades.pack(SHOP, SPOT, 3000, 100_022 * CENT));
        trades.push(Trades.pack(ROOF, SPOT, -1000, -100_000 * CENT));
        trades.push(Trades.pack(FARM, SPOT, -2000, -20 * CENT));
        volumes.push(Volume(3000, 1000));
        volumes.push(Volume(0, 2000));
        _reportCutFrom(0);

        _atEnd(0);
        exchange.settle(0, bytes.concat(_reading(SHOP, 0, 1000, 0), _reading(ROOF, 0, -1000, 0)));
        exchange.settle(0, _islandReading(FARM, 0, 0, 0, 3600));

        // It refunds the 2 kWh at the emergency cap, and has the farm's 0.20 and the link's 0.02.
        VM.assertEq(1e15 - exchange.houseBalance(address(this)), 78 * CENT);
    }

    /// @dev Both meters are idle. The buyer sends no reading, and the operator supplies the true figure.
    function test_Supplier_buys_nothing_from_a_member_that_was_cut_off_for_the_whole_slot() public {
        _deploy(4, 0);
        _join(NEIGHBOUR, 1, 0, DEPOSIT);
        _announceLink(0, CENTS, true);
        _record(_forward(NEIGHBOUR, FARM, 0, 1, 30_000, 8 * CENTS));
        _atGate(0);
        forwards.deliver(0, 9);
        _atEnd(2);
        exchange.settle(0, _islandReading(FARM, 0, 0, 0, 3600));
        uint256[] memory silent = new uint256[](1);
        silent[0] = NEIGHBOUR;
        exchange.settleByDefault(0, silent);
        exchange.BILLS().correct(NEIGHBOUR, _only(0), new int32[](1));

        // The supplier pays nothing. It only receives the 0.11 a kWh that the buyer may not keep on an unused purchase.
        VM.assertEq(exchange.houseBalance(SUPPLIER), 1e15 + 30 * 11 * CENT);
    }

    /// @dev The link fails in mid-slot. The operator reports it as out to the slot's end, before that has come.
    function test_Buyer_cannot_keep_an_outage_off_the_chain_by_settling_first() public {
        _deploy(4, 0);
        _atGate(0);
        _clear(
            0,
            bytes.concat(_single(SHOP, 0, BUY, 1000, 20 * CENTS), _single(FARM, 0, SELL, 1000, 19 * CENTS)),
            _fills(1000, 1000)
        );
        trades.push(Trades.pack(SHOP, SPOT, 1000, 20 * CENT));
        trades.push(Trades.pack(FARM, SPOT, -1000, -19 * CENT));
        volumes.push(Volume(1000, 0));
        volumes.push(Volume(0, 1000));

        VM.warp(ORIGIN + SLOT - 1);
        bytes memory early = _reading(SHOP, 0, 1000, 0);
        VM.expectPartialRevert(IExchange.SlotNotOver.selector);
        exchange.settle(0, early);
        _reportCutFrom(1800);
        _atEnd(1);
        _settle(0, SHOP, 1000);
        VM.assertEq(_bill(SHOP), (10 + 15) * CENT);
    }

    function _reportCutFrom(uint32 second) private {
        Cut[] memory cuts = new Cut[](1);
        cuts[0] = Cut(1, second, 3600);
        exchange.OUTAGES().report(0, cuts, volumes, 0, trades);
        VM.assertTrue(exchange.hasOutageReport(0));
    }
}
