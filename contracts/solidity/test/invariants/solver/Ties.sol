// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {min} from "../../../src/Units.sol";
import {BookEntry} from "../../../src/auction/BookEntry.sol";

/// @notice Shares the fills of steps with the same price, side and zone, pro rata or in equal parts.
library Ties {
    function share(BookEntry[] memory book, int256[] memory offered, int256[] memory fills, bool equally)
        internal
        pure
    {
        for (uint256 step; step < book.length; ++step) {
            if (fills[step] == 0) continue;
            int256[] memory claims = new int256[](book.length);
            (int256 amount, int256 total) = (0, 0);
            for (uint256 i; i < book.length; ++i) {
                if (book[i].side() != book[step].side() || book[i].price() != book[step].price()) continue;
                (claims[i], amount, total) = (offered[i], amount + fills[i], total + offered[i]);
            }
            if (amount == total) continue;
            if (equally) _equally(claims, amount, fills);
            else _proRata(claims, amount, total, fills);
        }
    }

    function _proRata(int256[] memory claims, int256 amount, int256 total, int256[] memory fills) private pure {
        int256 before;
        for (uint256 i; i < claims.length; ++i) {
            if (claims[i] == 0) continue;
            fills[i] = (before + claims[i]) * amount / total - before * amount / total;
            before += claims[i];
        }
    }

    /// @dev Finds by bisection the highest level that all can have. The odd watt-hours go to the first.
    function _equally(int256[] memory claims, int256 amount, int256[] memory fills) private pure {
        (int256 level, int256 tooHigh) = (0, amount + 1);
        while (level + 1 < tooHigh) {
            int256 middle = (level + tooHigh) / 2;
            if (_sumUpTo(claims, middle) <= amount) level = middle;
            else tooHigh = middle;
        }
        int256 odd = amount - _sumUpTo(claims, level);
        for (uint256 i; i < claims.length; ++i) {
            if (claims[i] == 0) continue;
            fills[i] = min(claims[i], odd > 0 ? level + 1 : level);
            if (fills[i] > level) --odd;
        }
    }

    function _sumUpTo(int256[] memory claims, int256 level) private pure returns (int256 sum) {
        for (uint256 i; i < claims.length; ++i) {
            sum += min(claims[i], level);
        }
    }
}
