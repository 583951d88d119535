// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {BookEntries, BookEntry, BUY, EMERGENCY_BUY, SELL} from "../../src/auction/BookEntry.sol";
import {Fill} from "../../src/auction/Fill.sol";
import {ZoneOutcome} from "../../src/auction/IAuction.sol";
import {
    LinkOverloaded,
    Overfilled,
    TieBrokenWrongly,
    Unbalanced,
    UnfairShare,
    WelfareNotBest,
    WrongSolutionLength
} from "../../src/auction/Refusals.sol";
import {UniformAuction} from "../../src/auction/UniformAuction.sol";
import {Market, Markets} from "./Market.sol";

contract UniformAuctionTest {
    uint256 private constant TOWN = 0;
    uint256 private constant HILL = 1;

    UniformAuction private auction = new UniformAuction();

    function test_full_link_splits_the_price_and_the_operator_takes_the_difference() public view {
        Market memory market = _hillAndTown();
        (Fill[] memory fills, ZoneOutcome[] memory zones, int256 fees) =
            auction.check(market.terms, Markets.encode(_fills([5, 2, 6, 3])), market.book);

        require(zones[HILL].price == 5 && zones[TOWN].price == 20 && zones[HILL].flow == 3, "zones");
        require(fills[0].paid() == -25 && fills[0].energy() == 5 && fees == 45, "payments");
    }

    function test_refusal_names_its_reason_and_place() public view {
        _expect(_hillAndTown(), [5, 3, 6, 4], abi.encodeWithSelector(Overfilled.selector, 0, 1));
        _expect(_hillAndTown(), [5, 2, 6, 4], abi.encodeWithSelector(Unbalanced.selector, 0, TOWN, 1));
        _expect(_hillAndTown(), [6, 2, 6, 2], abi.encodeWithSelector(LinkOverloaded.selector, 0, HILL));
        _expect(_hillAndTown(), [4, 2, 6, 4], abi.encodeWithSelector(WelfareNotBest.selector, 0, TOWN));
    }

    function test_clearer_cannot_favour_a_tied_seller_or_a_tied_zone() public view {
        Market memory market = Markets.star(2, 100, 0);
        market.add(SELL, 9, 10, TOWN);
        market.add(SELL, 3, 10, TOWN);
        market.add(SELL, 9, 10, HILL);
        market.add(BUY, 4, 30, TOWN);

        _expect(market, [3, 1, 0, 4], "");
        _expect(market, [4, 0, 0, 4], abi.encodeWithSelector(UnfairShare.selector, 0, 0));
        _expect(market, [0, 0, 4, 4], abi.encodeWithSelector(TieBrokenWrongly.selector, 0, TOWN));
    }

    function test_clearer_cannot_leave_out_an_emergency_round() public view {
        Market memory market = _hillAndTown();
        market.book[1] = BookEntries.pack(1, HILL, 2, EMERGENCY_BUY, 2, 50);

        _expect(market, [3, 0, 6, 3], abi.encodeWithSelector(WrongSolutionLength.selector, 32));
    }

    function test_each_further_step_costs_under_2500_gas() public view {
        uint256 perStep = (_gasFor(200) - _gasFor(100)) / 100;

        require(perStep < 2500, "too dear");
    }

    /// @dev All trade, and the offers tie, which is the dearest case.
    function _gasFor(uint256 steps) private view returns (uint256) {
        Market memory market = Markets.star(1, 0, 0);
        market.book = new BookEntry[](steps);
        uint32[] memory fills = new uint32[](steps);
        for (uint256 i = 0; i < steps; ++i) {
            market.book[i] =
                i % 2 == 0 ? BookEntries.pack(i, 0, 0, BUY, 500, 30) : BookEntries.pack(i, 0, 0, SELL, 900, 8);
            fills[i] = 500;
        }
        bytes memory call = abi.encodeCall(auction.check, (market.terms, Markets.encode(fills), market.book));
        uint256 before = gasleft();
        (bool accepted,) = address(auction).staticcall(call);
        require(accepted, "refused");
        return before - gasleft();
    }

    function _expect(Market memory market, uint8[4] memory fills, bytes memory refusal) private view {
        require(keccak256(market.refusal(auction, _fills(fills))) == keccak256(refusal), "another answer");
    }

    function _hillAndTown() private pure returns (Market memory market) {
        market = Markets.star(2, 3, 2);
        market.add(SELL, 10, 5, HILL);
        market.add(BUY, 2, 30, HILL);
        market.add(BUY, 6, 30, TOWN);
        market.add(SELL, 10, 20, TOWN);
    }

    function _fills(uint8[4] memory values) private pure returns (uint32[] memory fills) {
        fills = new uint32[](values.length);
        for (uint256 i = 0; i < values.length; ++i) {
            fills[i] = values[i];
        }
    }
}
