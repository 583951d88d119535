// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {Words} from "../Words.sol";
import {Bill} from "./Residuals.sol";

/// @notice The lines of `IExchange.Settled`, which gives their layout.
library SettledLines {
    using Words for uint256[];

    /// @notice Writes a line at `place`, where there must be room for two words, and gives the next place.
    function write(uint256[] memory lines, uint256 place, uint256 participant, Bill memory bill, int256 standby)
        internal
        pure
        returns (uint256)
    {
        uint256 second =
            uint256(uint64(int64(bill.island))) << 192 | uint256(standby) << 128 | uint128(int128(bill.toOperator));
        uint256 first = participant << 224 | uint256(uint32(int32(bill.net))) << 192 | uint256(uint64(int64(bill.grid)))
            << 128 | uint256(uint120(int120(bill.toSupplier))) << 8;
        lines.set(place, second == 0 ? first : first | 1);
        lines.set(place + 1, second);
        return second == 0 ? place + 1 : place + 2;
    }

    /// @notice Whose line is at `place`, what it earned in all, and the next place.
    function read(uint256[] memory lines, uint256 place)
        internal
        pure
        returns (uint256 participant, int256 earned, uint256 next)
    {
        uint256 first = lines[place];
        uint256 second = first & 1 == 0 ? 0 : lines[place + 1];
        earned = int256(uint256(uint64(second >> 128))) - int128(uint128(second)) - int120(uint120(first >> 8));
        return (first >> 224, earned, place + 1 + (first & 1));
    }
}
