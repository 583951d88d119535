// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {Auction} from "./Auction.sol";
import {BookEntry} from "./BookEntry.sol";
import {AuctionTerms} from "./IAuction.sol";
import {Rounds} from "./Round.sol";
import {Outcome} from "./Outcome.sol";
import {UniformCheck} from "./uniform/UniformCheck.sol";

/// @notice The best welfare over all zones, at one price in each. It checks in linear time, and never solves.
contract UniformAuction is Auction {
    function _checkOrdinary(
        AuctionTerms calldata terms,
        BookEntry[] calldata book,
        bytes calldata claims,
        Outcome memory outcome
    ) internal pure override {
        UniformCheck.check(terms, book, Rounds.ORDINARY, claims, outcome);
    }
}
