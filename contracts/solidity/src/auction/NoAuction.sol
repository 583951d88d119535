// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {BookEntry} from "./BookEntry.sol";
import {Fill} from "./Fill.sol";
import {AuctionTerms, IAuction, ZoneOutcome} from "./IAuction.sol";

/// @notice The mechanism of a market without an auction: nothing trades, whatever the book and the solution.
contract NoAuction is IAuction {
    /// @inheritdoc IAuction
    function check(AuctionTerms calldata terms, bytes calldata, BookEntry[] calldata book)
        external
        pure
        returns (Fill[] memory, ZoneOutcome[] memory, int256)
    {
        return (new Fill[](book.length), new ZoneOutcome[](terms.zones.length), 0);
    }

    /// @inheritdoc IAuction
    function checkRounds(AuctionTerms calldata terms, bytes calldata, BookEntry[] calldata book)
        external
        pure
        returns (Fill[][] memory fills, ZoneOutcome[] memory, int256)
    {
        fills = new Fill[][](1);
        fills[0] = new Fill[](book.length);
        return (fills, new ZoneOutcome[](terms.zones.length), 0);
    }
}
