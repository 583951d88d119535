// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {BookEntry} from "./BookEntry.sol";
import {Fill} from "./Fill.sol";

/// @notice A zone and what its link to the parent can still carry in this slot. Parents come first.
/// @dev A root is its own parent, and its link means nothing. Energy is in watt-hours, prices in millionths per kWh.
struct ZoneTerms {
    uint256 parent;
    uint256 up;
    uint256 down;
    int256 fee;
}

/// @notice All that decides a clearing besides the book.
struct AuctionTerms {
    uint256 slot;
    bool equalTies;
    int256 emergencyCap;
    int256 poolPrice;
    bool wholeService;
    uint64 seed;
    ZoneTerms[] zones;
}

/// @notice How a zone cleared.
/// @dev `price` is the ordinary round's, else the last emergency round's; `lowest` and `highest` span all rounds. All
/// three are zero unless `priced`. `flow` is the net energy sent up the link.
struct ZoneOutcome {
    bool priced;
    int256 price;
    int256 lowest;
    int256 highest;
    uint256 bought;
    int256 flow;
}

/// @notice Judges one slot's clearing. It holds no state, and each mechanism is one implementation.
interface IAuction {
    /// @notice Reverts unless `solution` is the one right clearing of `book`.
    /// @param solution The clearer's fills, and any hints that make them cheap to check.
    /// @param book The steps in registry order.
    /// @return fills What each step traded, over all rounds.
    /// @return zones How each zone cleared.
    /// @return fees Link fees and congestion rent: the sum of all that is paid.
    function check(AuctionTerms calldata terms, bytes calldata solution, BookEntry[] calldata book)
        external
        view
        returns (Fill[] memory fills, ZoneOutcome[] memory zones, int256 fees);

    /// @notice `check`, with the fills as they stood after each round. The last are those of the whole clearing.
    function checkRounds(AuctionTerms calldata terms, bytes calldata solution, BookEntry[] calldata book)
        external
        view
        returns (Fill[][] memory fills, ZoneOutcome[] memory zones, int256 fees);
}
