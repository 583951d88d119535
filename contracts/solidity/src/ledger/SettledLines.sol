// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {Arrays} from "@openzeppelin/contracts/utils/Arrays.sol";
import {Charge} from "../billing/Billing.sol";

/// @notice The lines of `IExchange.Settled` as they are collected. That event gives their layout.
struct SettledLines {
    uint256[] words;
    uint256 count;
}

using SettledLineWords for SettledLines global;

library SettledLineWords {
    // The first word.
    uint256 private constant HAS_SECOND = 1;
    uint256 private constant TO_SUPPLIER = 8;
    uint256 private constant GRID = 128;
    uint256 private constant NET = 192;
    uint256 private constant PARTICIPANT = 224;
    // The second word, whose low 128 bits are what the operator was paid.
    uint256 private constant STANDBY = 128;
    uint256 private constant ISLAND = 192;

    function withRoomFor(uint256 readings) internal pure returns (SettledLines memory lines) {
        lines.words = new uint256[](2 * readings);
    }

    function add(SettledLines memory lines, uint32 participant, int32 net, Charge memory due, int256 standby)
        internal
        pure
    {
        uint256 first = uint256(participant) << PARTICIPANT | uint256(uint32(net)) << NET
            | uint256(uint64(int64(due.grid))) << GRID | uint256(uint120(int120(due.toSupplier))) << TO_SUPPLIER;
        uint256 second = uint256(uint64(int64(due.island))) << ISLAND | uint256(standby) << STANDBY
            | uint128(int128(due.toOperator));
        unchecked {
            lines.words[lines.count++] = second == 0 ? first : first | HAS_SECOND;
            if (second != 0) lines.words[lines.count++] = second;
        }
    }

    /// @notice The words that were added.
    function finish(SettledLines memory lines) internal pure returns (uint256[] memory words) {
        return Arrays.splice(lines.words, 0, lines.count);
    }

    /// @notice Whose line starts at `place`, what that member earned in all, and where the next line starts.
    function read(uint256[] memory words, uint256 place)
        internal
        pure
        returns (uint32 participant, int256 earned, uint256 next)
    {
        uint256 first = words[place];
        uint256 second = first & HAS_SECOND == 0 ? 0 : words[place + 1];
        int256 paid = int256(int128(uint128(second))) + int120(uint120(first >> TO_SUPPLIER));
        earned = int256(uint256(uint64(second >> STANDBY))) - paid;
        return (uint32(first >> PARTICIPANT), earned, place + 1 + (first & HAS_SECOND));
    }
}
