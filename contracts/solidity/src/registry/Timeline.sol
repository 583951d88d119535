// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

/// @notice A value of up to 224 bits, and the slot from which it holds.
struct Point {
    uint32 fromSlot;
    uint224 value;
}

/// @notice A value that changes at announced slots: points in rising order, the first of them for slot 0.
library Timeline {
    /// @notice Sets the value from a slot on, in place of all that was announced for that slot or later.
    function publish(Point[] storage points, uint32 fromSlot, uint224 value) internal {
        while (points.length > 0 && points[points.length - 1].fromSlot >= fromSlot) points.pop();
        points.push(Point(fromSlot, value));
    }

    function valueIn(Point[] storage points, uint32 slot) internal view returns (uint224) {
        return points[indexIn(points, slot)].value;
    }

    /// @notice The place of the point that holds in a slot.
    function indexIn(Point[] storage points, uint32 slot) internal view returns (uint256 low) {
        uint256 high = points.length - 1;
        if (points[high].fromSlot <= slot) return high;
        while (low + 1 < high) {
            uint256 middle = (low + high) / 2;
            if (points[middle].fromSlot > slot) high = middle;
            else low = middle;
        }
    }

    /// @notice The highest price that holds in any slot from `first` up to `end`.
    /// @param priceOf Picks the price out of a value.
    function highest(Point[] storage points, uint32 first, uint32 end, function(uint224) pure returns (int64) priceOf)
        internal
        view
        returns (int64 price)
    {
        uint256 index = indexIn(points, first);
        price = priceOf(points[index].value);
        while (++index < points.length && points[index].fromSlot < end) {
            int64 later = priceOf(points[index].value);
            if (later > price) price = later;
        }
    }
}
