// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {BookEntries, BUY, EMERGENCY_BUY, RESERVE, SELL} from "../../src/auction/BookEntry.sol";
import {IAuction, ZoneTerms} from "../../src/auction/IAuction.sol";
import {PayAsAskAuction} from "../../src/auction/PayAsAskAuction.sol";
import {PoolAuction} from "../../src/auction/PoolAuction.sol";
import {UniformAuction} from "../../src/auction/UniformAuction.sol";
import {Market, Markets} from "./Market.sol";

/// @notice The clearer has no choice. Tiny books full of ties are tried with every possible set of fills.
contract UniquenessTest {
    IAuction private uniform = new UniformAuction();
    IAuction private payAsAsk = new PayAsAskAuction();
    IAuction private pool = new PoolAuction();

    function testFuzz_uniform_auction_accepts_exactly_one_solution(uint256 seed) public view {
        _requireOneSolution(uniform, _tinyMarket(seed, 5), 1);
    }

    function testFuzz_pay_as_ask_accepts_exactly_one_solution(uint256 seed) public view {
        _requireOneSolution(payAsAsk, _tinyMarket(seed, 3), 1);
    }

    function testFuzz_pool_accepts_exactly_one_solution(uint256 seed) public view {
        _requireOneSolution(pool, _tinyMarket(seed, 3), 1);
    }

    function testFuzz_emergency_leaves_exactly_one_solution(uint256 seed) public view {
        Market memory market = _tinyMarket(seed, 0);
        market.addEntry(BookEntries.pack(0, _draw(seed, 50, 3), 1 + _draw(seed, 51, 3), EMERGENCY_BUY, 1, 1));
        market.add(_draw(seed, 52, 2) == 0 ? SELL : RESERVE, 2, int256(_draw(seed, 53, 3)), _draw(seed, 54, 3));
        market.add(BUY, 1, 5, _draw(seed, 55, 3));
        _requireOneSolution(uniform, market, 2);
    }

    /// @dev Two tied offers behind a full link and a dearer one beyond it, at any size. Moving a watt-hour between any
    /// two steps, or adding it to both or to one, is refused.
    function testFuzz_clearing_one_watt_hour_off_is_refused(uint24 size, int40 base, bool equalTies) public view {
        uint32 unit = uint32(size) + 1;
        Market memory market = Markets.star(2, 3 * unit, 2);
        market.terms.equalTies = equalTies;
        market.add(SELL, 9 * unit, int256(base) + 5, 1);
        market.add(SELL, 3 * unit, int256(base) + 5, 1);
        market.add(BUY, unit, int256(base) + 30, 1);
        market.add(BUY, 6 * unit, int256(base) + 30, 0);
        market.add(SELL, 9 * unit, int256(base) + 20, 0);
        uint32[] memory fills = new uint32[](5);
        (fills[0], fills[1]) = equalTies ? (2 * unit, 2 * unit) : (3 * unit, unit);
        (fills[2], fills[3], fills[4]) = (unit, 6 * unit, 3 * unit);
        require(market.refusal(uniform, fills).length == 0, "the right solution is refused");

        for (uint256 a = 0; a < fills.length; ++a) {
            for (uint256 b = a + 1; b < fills.length; ++b) {
                _requireNeighboursRefused(market, fills, a, b);
            }
        }
    }

    function _requireNeighboursRefused(Market memory market, uint32[] memory fills, uint256 a, uint256 b) private view {
        (uint32 first, uint32 second) = (fills[a], fills[b]);
        for (uint32 change = 0; change < 9; ++change) {
            (fills[a], fills[b]) = (first + change / 3 - 1, second + change % 3 - 1);
            require(change == 4 || market.refusal(uniform, fills).length > 0, "a wrong solution is accepted");
        }
        (fills[a], fills[b]) = (first, second);
    }

    function _requireOneSolution(IAuction auction, Market memory market, uint256 rounds) private view {
        uint32[] memory fills = new uint32[](rounds * market.book.length);
        uint256 accepted;
        do {
            if (market.refusal(auction, fills).length == 0) ++accepted;
        } while (_advance(market, fills));
        require(accepted == 1, accepted == 0 ? "no solution is accepted" : "several solutions are accepted");
    }

    /// @dev Counts through all fills like an odometer, and returns false after the last.
    function _advance(Market memory market, uint32[] memory fills) private pure returns (bool) {
        for (uint256 i = 0; i < fills.length; ++i) {
            if (++fills[i] <= market.book[i % market.book.length].energy()) return true;
            fills[i] = 0;
        }
        return false;
    }

    function _tinyMarket(uint256 seed, uint256 steps) private pure returns (Market memory market) {
        market = Markets.star(3, 0, 0);
        for (uint256 zone = 1; zone < 3; ++zone) {
            ZoneTerms memory link = market.terms.zones[zone];
            link.parent = _draw(seed, zone, zone);
            (link.up, link.down) = (_draw(seed, 2 + zone, 4), _draw(seed, 4 + zone, 4));
            link.fee = int256(_draw(seed, 6 + zone, 3) / 2);
        }
        market.terms.slot = _draw(seed, 9, 3);
        market.terms.equalTies = _draw(seed, 10, 2) == 0;
        market.terms.wholeService = _draw(seed, 11, 2) == 0;
        for (uint256 i = 0; i < steps; ++i) {
            int256 price = int256(_draw(seed, 20 + i, 3)) - 1;
            market.add(i % 2, 1 + _draw(seed, 30 + i, 2), price, _draw(seed, 40 + i, 3));
        }
    }

    function _draw(uint256 seed, uint256 which, uint256 below) private pure returns (uint256) {
        return uint256(keccak256(abi.encode(seed, which))) % below;
    }
}
