// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {AuctionTerms} from "./IAuction.sol";
import {LeavesUpAuction} from "./leaves-up/LeavesUpAuction.sol";
import {Lot, Lots} from "./leaves-up/Lot.sol";

/// @notice Takes the offers from the cheapest up, and shares each price's among the buyers who accept it.
contract PayAsAskAuction is LeavesUpAuction {
    using Lots for Lot[];

    function _trade(AuctionTerms calldata terms, Lot[] memory bids, Lot[] memory offers) internal pure override {
        offers = _bestFirst(offers);
        for (uint256 start = 0; start < offers.length;) {
            Lot[] memory level = offers.levelAt(start);
            int256 price = level[0].cost;
            uint256 traded = bids.share(-price, level.claim(price), terms.equalTies);
            if (traded == 0) return;
            level.share(price, traded, terms.equalTies);
            bids.take(price);
            level.take(price);
            start += level.length;
        }
    }

    function _ration(AuctionTerms calldata terms, Lot[] memory lots, bool, uint256 capacity) internal pure override {
        if (lots.claim(type(int256).max) <= capacity) return;
        lots = _bestFirst(lots);
        for (uint256 start = 0; start < lots.length;) {
            Lot[] memory level = lots.levelAt(start);
            capacity -= level.share(level[0].cost, capacity, terms.equalTies);
            level.keepShares();
            start += level.length;
        }
    }

    function _bestFirst(Lot[] memory lots) private pure returns (Lot[] memory) {
        for (uint256 i = 0; i < lots.length; ++i) {
            lots[i].key = lots[i].cost;
        }
        return lots.sorted();
    }
}
