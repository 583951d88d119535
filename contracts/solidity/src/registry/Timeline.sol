// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

/// @notice A value that changes at announced slots. Each point is `slot << 224 | value`, in rising order.
library Timeline {
    /// @notice Sets the value from a slot on, in place of all that was announced for that slot or later.
    function publish(uint256[] storage points, uint256 fromSlot, uint256 value) internal {
        while (points.length > 0 && points[points.length - 1] >> 224 >= fromSlot) points.pop();
        points.push(fromSlot << 224 | value);
    }

    /// @notice The value in a slot. The first point must be for slot 0.
    function valueIn(uint256[] storage points, uint256 slot) internal view returns (uint256) {
        uint256 high = points.length - 1;
        uint256 point = points[high];
        if (point >> 224 > slot) {
            uint256 low;
            while (low + 1 < high) {
                uint256 middle = (low + high) / 2;
                if (points[middle] >> 224 > slot) high = middle;
                else low = middle;
            }
            point = points[low];
        }
        return uint224(point);
    }
}
