// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {AuctionTerms} from "./IAuction.sol";
import {LeavesUpAuction} from "./leaves-up/LeavesUpAuction.sol";
import {Lot, Lots} from "./leaves-up/Lot.sol";

/// @notice Trades at one given price, among the orders whose limits admit it.
contract PoolAuction is LeavesUpAuction {
    using Lots for Lot[];

    function _trade(AuctionTerms calldata terms, Lot[] memory bids, Lot[] memory offers) internal pure override {
        uint256 traded = _serve(terms, bids, true, offers.claim(terms.poolPrice));
        _serve(terms, offers, false, traded);
        bids.take(terms.poolPrice);
        offers.take(terms.poolPrice);
    }

    function _ration(AuctionTerms calldata terms, Lot[] memory lots, bool buys, uint256 capacity)
        internal
        pure
        override
    {
        _serve(terms, lots, buys, capacity);
        lots.keepShares();
    }

    function _serve(AuctionTerms calldata terms, Lot[] memory lots, bool buys, uint256 amount)
        private
        pure
        returns (uint256)
    {
        if (buys && terms.wholeService) return _serveWhole(terms, lots, amount);
        return lots.share(buys ? -terms.poolPrice : terms.poolPrice, amount, terms.equalTies && !terms.wholeService);
    }

    /// @dev Takes the buyers in the slot's random order, and skips any whose whole need does not fit.
    function _serveWhole(AuctionTerms calldata terms, Lot[] memory bids, uint256 amount)
        private
        pure
        returns (uint256 served)
    {
        served = bids.claim(-terms.poolPrice);
        if (served <= amount) return served;

        served = 0;
        bids = _shuffled(terms, bids);
        for (uint256 start = 0; start < bids.length;) {
            Lot[] memory own = bids.levelAt(start);
            uint256 need = own.claim(-terms.poolPrice);
            if (served + need <= amount) served += need;
            else own.share(-terms.poolPrice, 0, false);
            start += own.length;
        }
    }

    /// @dev The order follows from the seed, the slot and the registry, so the clearer cannot choose it.
    function _shuffled(AuctionTerms calldata terms, Lot[] memory bids) private pure returns (Lot[] memory) {
        unchecked {
            uint64 draw = _mix(_mix(terms.seed) + uint64(terms.slot));
            for (uint256 i = 0; i < bids.length; ++i) {
                bids[i].key = int64(_mix(draw + uint64(bids[i].entry.owner())));
            }
        }
        return bids.sorted();
    }

    /// @dev The output function of SplitMix64.
    function _mix(uint64 state) private pure returns (uint64) {
        unchecked {
            state += 0x9E3779B97F4A7C15;
            state = (state ^ (state >> 30)) * 0xBF58476D1CE4E5B9;
            state = (state ^ (state >> 27)) * 0x94D049BB133111EB;
            return state ^ (state >> 31);
        }
    }
}
