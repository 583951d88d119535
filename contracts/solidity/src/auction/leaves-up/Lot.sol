// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {BookEntry} from "../BookEntry.sol";

/// @notice A step on its way up the tree.
/// @param key What lots are sorted by, before their place in the book.
/// @param step Its place in the book, and `entry` its word there.
/// @param energy What it can still trade here.
/// @param cost Its ask, or minus its bid, plus the fees on its way here.
/// @param share Its part in the latest trade or rationing.
/// @param filled What it has traded in this round.
/// @param next One more than the place of the next lot that waits in the same queue, or 0.
/// @param traded What it has traded in the zone that is clearing, for `turnover`, at prices `lowest` to `highest`.
struct Lot {
    int256 key;
    uint256 step;
    BookEntry entry;
    uint256 energy;
    int256 cost;
    uint256 share;
    uint256 filled;
    uint256 next;
    uint256 traded;
    int256 turnover;
    int256 lowest;
    int256 highest;
}

/// @dev Energies have 32 bits, so no sum or product here can overflow. Pay as ask runs `claim`, `_shareProRata` and
/// `take` over all buyers for each ask price, which is why those are in assembly.
library Lots {
    // Where the fields of a `Lot` are.
    uint256 private constant ENERGY = 0x60;
    uint256 private constant COST = 0x80;
    uint256 private constant SHARE = 0xa0;
    uint256 private constant TRADED = 0x100;
    uint256 private constant TURNOVER = 0x120;
    uint256 private constant LOWEST = 0x140;
    uint256 private constant HIGHEST = 0x160;

    /// @notice Gives each lot that costs at most `limit` all its energy as its share, and returns the sum.
    function claim(Lot[] memory lots, int256 limit) internal pure returns (uint256 total) {
        assembly ("memory-safe") {
            for { let place := add(lots, shl(5, mload(lots))) } gt(place, lots) { place := sub(place, 32) } {
                let lot := mload(place)
                let energy := mul(mload(add(lot, ENERGY)), iszero(sgt(mload(add(lot, COST)), limit)))
                mstore(add(lot, SHARE), energy)
                total := add(total, energy)
            }
        }
    }

    /// @notice Has each lot trade its share. Within a zone, prices must not fall from one call to the next.
    function take(Lot[] memory lots, int256 price) internal pure {
        assembly ("memory-safe") {
            for { let place := add(lots, shl(5, mload(lots))) } gt(place, lots) { place := sub(place, 32) } {
                let lot := mload(place)
                let energy := mload(add(lot, SHARE))
                if energy {
                    let traded := mload(add(lot, TRADED))
                    if iszero(traded) { mstore(add(lot, LOWEST), price) }
                    mstore(add(lot, HIGHEST), price)
                    mstore(add(lot, TRADED), add(traded, energy))
                    mstore(add(lot, TURNOVER), add(mload(add(lot, TURNOVER)), mul(energy, price)))
                    mstore(add(lot, ENERGY), sub(mload(add(lot, ENERGY)), energy))
                }
            }
        }
    }

    /// @notice Shares up to `amount` among the lots that cost at most `limit`, and returns what they took.
    function share(Lot[] memory lots, int256 limit, uint256 amount, bool equally) internal pure returns (uint256) {
        uint256 total = claim(lots, limit);
        if (total <= amount) return total;
        if (equally) _shareEqually(lots, amount);
        else _shareProRata(lots, amount, total);
        return amount;
    }

    function keepShares(Lot[] memory lots) internal pure {
        for (uint256 i = 0; i < lots.length; ++i) {
            lots[i].energy = lots[i].share;
        }
    }

    /// @notice The lots from `start` on that have the same key.
    function levelAt(Lot[] memory lots, uint256 start) internal pure returns (Lot[] memory level) {
        uint256 count = 1;
        while (start + count < lots.length && lots[start + count].key == lots[start].key) ++count;
        level = allocate(count);
        for (uint256 i = 0; i < count; ++i) {
            level[i] = lots[start + i];
        }
    }

    /// @notice The lots by key, then by place in the book; the given array keeps its order.
    /// @dev A merge sort, so that no book can make it slow.
    function sorted(Lot[] memory lots) internal pure returns (Lot[] memory) {
        if (_isSorted(lots)) return lots;
        Lot[] memory to = allocate(lots.length);
        Lot[] memory spare = allocate(lots.length);
        for (uint256 width = 1; width < lots.length; width *= 2) {
            for (uint256 start = 0; start < lots.length; start += 2 * width) {
                _merge(lots, to, start, width);
            }
            (lots, to, spare) = (to, spare, to);
        }
        return lots;
    }

    /// @notice An array whose items must all be assigned: `new` would also build a lot for each.
    function allocate(uint256 count) internal pure returns (Lot[] memory lots) {
        uint256[] memory words = new uint256[](count);
        assembly ("memory-safe") {
            lots := words
        }
    }

    function _shareProRata(Lot[] memory lots, uint256 amount, uint256 total) private pure {
        assembly ("memory-safe") {
            let claimed := 0
            let given := 0
            for { let last := add(lots, shl(5, mload(lots))) } lt(lots, last) {} {
                lots := add(lots, 32)
                let place := add(mload(lots), SHARE)
                claimed := add(claimed, mload(place))
                let due := div(mul(claimed, amount), total)
                mstore(place, sub(due, given))
                given := due
            }
        }
    }

    /// @dev Raises one level for all until the amount runs out. The odd watt-hours go to the first.
    function _shareEqually(Lot[] memory lots, uint256 amount) private pure {
        uint256 level;
        (uint256 left, uint256 above) = _leftAt(lots, level, amount);
        while (left >= above) {
            level += left / above;
            (left, above) = _leftAt(lots, level, amount);
        }
        for (uint256 i = 0; i < lots.length; ++i) {
            if (lots[i].share <= level) continue;
            lots[i].share = left > 0 ? level + 1 : level;
            if (left > 0) --left;
        }
    }

    function _leftAt(Lot[] memory lots, uint256 level, uint256 amount) private pure returns (uint256, uint256 above) {
        unchecked {
            for (uint256 i = 0; i < lots.length; ++i) {
                uint256 claimed = lots[i].share;
                if (claimed > level) ++above;
                amount -= claimed > level ? level : claimed;
            }
        }
        return (amount, above);
    }

    function _merge(Lot[] memory from, Lot[] memory to, uint256 start, uint256 width) private pure {
        unchecked {
            uint256 middle = start + width;
            uint256 end = middle + width < from.length ? middle + width : from.length;
            (uint256 left, uint256 right) = (start, middle);
            for (uint256 i = start; i < end; ++i) {
                bool takeLeft = right >= end || (left < middle && _precedes(from[left], from[right]));
                to[i] = from[takeLeft ? left++ : right++];
            }
        }
    }

    function _isSorted(Lot[] memory lots) private pure returns (bool) {
        unchecked {
            for (uint256 i = 1; i < lots.length; ++i) {
                if (_precedes(lots[i], lots[i - 1])) return false;
            }
        }
        return true;
    }

    function _precedes(Lot memory a, Lot memory b) private pure returns (bool) {
        return a.key == b.key ? a.step < b.step : a.key < b.key;
    }
}
