// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {Auction} from "./Auction.sol";
import {AuctionTerms} from "./IAuction.sol";
import {Round} from "./Round.sol";
import {Tally} from "./Tally.sol";
import {UniformCheck} from "./uniform/UniformCheck.sol";

/// @notice The best welfare over all zones, at one price in each. It checks in linear time, and never solves.
contract UniformAuction is Auction {
    function _checkOrdinary(
        AuctionTerms calldata terms,
        uint256[] calldata book,
        Round memory round,
        Tally memory tally
    ) internal pure override {
        UniformCheck.check(terms, book, round, tally);
    }
}
