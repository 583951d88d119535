// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {abs, max} from "../../../src/Units.sol";
import {BookEntry, EMERGENCY_BUY} from "../../../src/auction/BookEntry.sol";
import {EMERGENCY_CAP, MEMBERS, ZONES} from "../Town.sol";
import {Deal, Journal, Place} from "../model/Journal.sol";
import {Sheet, Step, Traded, Via} from "../model/Sheet.sol";

/// @notice Promise 4: trades keep to signed limits and the connection, and collateral is priced for delivery.
abstract contract BoundedExposure is Journal {
    function _judgeTrades(Place memory place, Sheet memory sheet) internal {
        for (uint256 i; i < sheet.trades.length; ++i) {
            Traded memory trade = sheet.trades[i];
            _atMost(4, "a trade exceeds its signed quantity", place, abs(trade.energy), trade.allowed);
            // A call that is not paid in full is for promise 6.
            if (trade.via == Via.Call && trade.paid <= 0) continue;
            _atMost(4, "a trade is beyond its signed price", place, trade.paid, int256(trade.energy) * trade.limit);
        }
        // A call can take the room of a stopped trade, and the logs show what stopped only once the member settles.
        if (sheet.hasCalls() && isReported[place.slot] && !sheet.isSettled()) return;
        string memory what = "positions exceed the connection";
        if (sheet.stoppedPurchases + sheet.stoppedSales > 0) what = "positions exceed the connection after an outage";
        if (sheet.hasCalls()) what = "positions with a call exceed the connection";
        _atMost(4, what, place, abs(sheet.position()), _connectionLimit(place.member));
    }

    /// @notice No step in the book can cost more than its owner's funds.
    function _judgeFunding(uint32 slot, BookEntry[] memory book, int256[] memory funds) internal {
        int256[MEMBERS] memory worst;
        for (uint256 i; i < book.length; ++i) {
            uint32 member = uint32(book[i].owner());
            worst[member] += max(-book[i].cost(), 0) * int256(book[i].energy());
            _atMost(4, "an order exceeds its funds", Place(slot, member), worst[member], funds[member]);
        }
    }

    /// @notice Each party has locked what the slots of delivery can cost it, at the prices published for them. A
    /// seller that fails to deliver pays for the replacement, on top of any negative price.
    function _judgeCollateral(Deal storage deal, int256 ofBuyer, int256 ofSeller) internal {
        (int256 price, int256 replacement) = (0, 0);
        for (uint32 slot = deal.terms.first; slot < deal.end; ++slot) {
            int256 energy = _signedQuantity(deal, slot);
            price += energy * (deal.terms.max + _linkFees(deal, slot, slot + 1));
            replacement += energy * (max(_rateOf(deal.terms.seller, slot).importPrice, 0) + max(-deal.terms.min, 0));
        }
        _atMost(4, "a buyer locks too little", Place(deal.terms.first, deal.terms.buyer), price, ofBuyer);
        _atMost(4, "a seller locks too little", Place(deal.terms.first, deal.terms.seller), replacement, ofSeller);
    }

    /// @notice The sum, over the links between the parties, of the highest fee from slot `first` up to `end`.
    function _linkFees(Deal storage deal, uint32 first, uint32 end) internal view returns (int256 fees) {
        for (uint16 link = 1; link < ZONES; ++link) {
            if (_feeds(link, members[deal.terms.buyer].zone) == _feeds(link, members[deal.terms.seller].zone)) {
                continue;
            }
            int256 highest;
            for (uint32 slot = first; slot < end; ++slot) {
                highest = max(highest, registry.linkIn(link, slot).fee);
            }
            fees += highest;
        }
    }

    /// @notice The most that a signed order can cost.
    function _worstCase(Step[] storage steps) internal view returns (int256 cost) {
        for (uint256 i; i < steps.length; ++i) {
            int256 price = steps[i].kind == EMERGENCY_BUY ? EMERGENCY_CAP : steps[i].price;
            cost += max(steps[i].kind % 2 == 0 ? price : -price, 0) * int32(steps[i].energy);
        }
    }
}
