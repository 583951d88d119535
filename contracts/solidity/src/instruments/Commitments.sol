// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";
import {EnumerableSet} from "@openzeppelin/contracts/utils/structs/EnumerableSet.sol";

/// @notice The agreements in which one member buys, or those in which it sells.
struct Commitments {
    /// The sum of their peaks, whether or not they overlap in time.
    uint256 sumOfPeaks;
    EnumerableSet.UintSet ids;
}

/// @notice What an agreement takes of a connection: its largest quantity, in each slot from `first` up to `end`.
struct Load {
    uint32 first;
    uint32 end;
    uint32 peak;
}

library Loads {
    /// @notice The most that the loads take together in any slot from `first` up to `end`.
    /// @dev The sum can only rise where a load starts, so those slots are the ones to try.
    function highestSum(Load[] memory loads, uint32 first, uint32 end) internal pure returns (uint256 highest) {
        highest = _sumIn(loads, first);
        for (uint256 i; i < loads.length; ++i) {
            if (loads[i].first > first && loads[i].first < end) {
                highest = Math.max(highest, _sumIn(loads, loads[i].first));
            }
        }
    }

    function _sumIn(Load[] memory loads, uint32 slot) private pure returns (uint256 sum) {
        for (uint256 i; i < loads.length; ++i) {
            if (loads[i].first <= slot && slot < loads[i].end) sum += loads[i].peak;
        }
    }
}
