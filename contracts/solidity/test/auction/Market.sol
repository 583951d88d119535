// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {BookEntries, BookEntry} from "../../src/auction/BookEntry.sol";
import {AuctionTerms, IAuction, ZoneTerms} from "../../src/auction/IAuction.sol";

/// @notice A book with its terms, built up by a test.
struct Market {
    AuctionTerms terms;
    BookEntry[] book;
}

using Markets for Market global;

library Markets {
    /// @notice A root with children behind equal links.
    function star(uint256 zones, uint256 limit, int256 fee) internal pure returns (Market memory market) {
        market.terms.zones = new ZoneTerms[](zones);
        for (uint256 zone = 1; zone < zones; ++zone) {
            market.terms.zones[zone] = ZoneTerms(0, limit, limit, fee);
        }
    }

    function add(Market memory market, uint256 kind, uint256 energy, int256 price, uint256 zone) internal pure {
        addEntry(market, BookEntries.pack(market.book.length, zone, 0, kind, energy, price));
    }

    function addEntry(Market memory market, BookEntry entry) internal pure {
        BookEntry[] memory book = new BookEntry[](market.book.length + 1);
        for (uint256 i = 0; i < market.book.length; ++i) {
            book[i] = market.book[i];
        }
        book[market.book.length] = entry;
        market.book = book;
    }

    /// @return The revert data, which is empty if the auction accepts the fills.
    function refusal(Market memory market, IAuction auction, uint32[] memory fills)
        internal
        view
        returns (bytes memory)
    {
        (bool accepted, bytes memory answer) = address(auction)
            .staticcall(abi.encodeCall(IAuction.check, (market.terms, encode(fills), market.book)));
        require(accepted || (answer.length >= 4 && bytes4(answer) != bytes4(keccak256("Panic(uint256)"))), "no reason");
        return accepted ? bytes("") : answer;
    }

    function encode(uint32[] memory fills) internal pure returns (bytes memory solution) {
        for (uint256 i = 0; i < fills.length; ++i) {
            solution = abi.encodePacked(solution, fills[i]);
        }
    }
}
