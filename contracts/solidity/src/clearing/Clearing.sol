// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {Hashes} from "@openzeppelin/contracts/utils/cryptography/Hashes.sol";
import {BookEntry} from "../auction/BookEntry.sol";
import {Fill} from "../auction/Fill.sol";
import {AuctionTerms, IAuction, ZoneOutcome} from "../auction/IAuction.sol";
import {Steps} from "../auction/Steps.sol";
import {IForwards} from "../instruments/IForwards.sol";
import {Exchange} from "../ledger/Exchange.sol";
import {TradeLine} from "../ledger/TradeLine.sol";
import {MarketRules, Rate} from "../registry/IRegistry.sol";
import {BookLines} from "./BookLines.sol";
import {Clearers} from "./Clearers.sol";
import {ClearerTerms} from "./IClearing.sol";
import {Intake} from "./Intake.sol";

/// @notice From signed orders to booked trades. `IClearing` is its manual.
contract Clearing is Intake {
    /// @notice A page must fit in one transaction even if every line needs new storage, or it would stop the market.
    uint256 public constant LINES_PER_POST = 100;

    IAuction public immutable AUCTION;
    IForwards private immutable FORWARDS;
    uint256 private immutable CLEARER_FEE;
    bool private immutable EQUAL_TIES;
    bool private immutable POOL_AT_MID;
    int256 private immutable POOL_PRICE;
    bool private immutable WHOLE_SERVICE;
    uint64 private immutable SEED;

    /// @notice While a large book is being posted: how many pages of lines are booked.
    uint256 public pagesPosted;
    bytes32[] private _pageHashes;
    mapping(uint32 clearer => Progress) private _staged;

    constructor(Exchange exchange, IAuction auction, IForwards forwards, ClearerTerms memory terms)
        Clearers(exchange, terms)
    {
        MarketRules memory rules = REGISTRY.rules();
        AUCTION = auction;
        FORWARDS = forwards;
        CLEARER_FEE = terms.fee;
        EQUAL_TIES = rules.equalTies;
        POOL_AT_MID = rules.poolAtMid;
        POOL_PRICE = rules.poolPrice;
        WHOLE_SERVICE = rules.wholeService;
        SEED = rules.seed;
    }

    function stage(uint32 slot, uint32 clearer, uint32 page, bytes calldata orders) external {
        Progress memory progress = _resume(slot, clearer, page);
        BookEntry[] memory steps = _takePage(progress, clearer, orders, 0);
        for (uint256 i; i < steps.length; ++i) {
            progress.bookHash = _withStep(progress.bookHash, steps[i]);
        }
        _staged[clearer] = progress;
    }

    function clear(
        uint32 slot,
        uint32 clearer,
        uint32 page,
        BookEntry[] calldata staged,
        bytes calldata orders,
        bytes calldata solution
    ) external {
        Progress memory progress = _resume(slot, clearer, page);
        BookEntry[] memory book = _takePage(progress, clearer, orders, staged.length);
        _restoreStaged(book, staged, progress.bookHash);
        _conclude(progress, clearer, book, solution);
    }

    function settleAndClear(
        uint32 slot,
        uint32 clearer,
        bytes calldata readings,
        bytes calldata orders,
        bytes calldata solution
    ) external {
        Progress memory progress = _resume(slot, clearer, 0);
        unchecked {
            // Slot 0 has none before it. The number wraps to a slot that the exchange refuses as not over.
            EXCHANGE.settle(slot - 1, readings);
        }
        _conclude(progress, clearer, _takePage(progress, clearer, orders, 0), solution);
    }

    function post(TradeLine[] calldata lines) external {
        uint256 page = pagesPosted++;
        require(page < _pageHashes.length && _pageHashes[page] == keccak256(abi.encodePacked(lines)), WrongPage());
        uint32 slot = EXCHANGE.cleared() - 1;
        bool last = page + 1 == _pageHashes.length;
        if (last) {
            delete _pageHashes;
            delete pagesPosted;
            emit Posted(slot);
        }
        EXCHANGE.post(slot, lines, last);
    }

    /// @notice All that decides a slot's clearing besides the book, once its forwards are delivered.
    function auctionTerms(uint32 slot) public view returns (AuctionTerms memory) {
        int256 poolPrice = POOL_PRICE;
        if (POOL_AT_MID) {
            (Rate memory rate,) = REGISTRY.rateIn(0, slot);
            poolPrice = (int256(rate.importPrice) + rate.exportPrice) >> 1;
        }
        return AuctionTerms(slot, EQUAL_TIES, EMERGENCY_CAP, poolPrice, WHOLE_SERVICE, SEED, FORWARDS.zonesLeft(slot));
    }

    function _conclude(Progress memory progress, uint32 clearer, BookEntry[] memory book, bytes calldata solution)
        private
    {
        uint32 slot = progress.slot;
        require(progress.postedSeen == postedCount[slot], PostedOrderOmitted());
        records[slot] = Record(clearer, progress.includedHash);
        _book(slot, _check(slot, clearer, book, solution));
    }

    /// @dev Has the auction judge the solution, and gives the lines that are to be posted.
    function _check(uint32 slot, uint32 clearer, BookEntry[] memory book, bytes calldata solution)
        private
        returns (TradeLine[] memory lines)
    {
        (Fill[][] memory fills, ZoneOutcome[] memory zones, int256 fees) =
            AUCTION.checkRounds(auctionTerms(slot), solution, book);
        lines = BookLines.from(book, fills);
        emit Cleared(slot, clearer, fees, zones, lines);
        EXCHANGE.conclude(slot, zones, clearer, CLEARER_FEE);
    }

    function _book(uint32 slot, TradeLine[] memory lines) private {
        if (lines.length <= LINES_PER_POST) return EXCHANGE.post(slot, lines, true);
        for (uint256 first; first < lines.length; first += LINES_PER_POST) {
            _pageHashes.push(BookLines.hashOf(lines, first, LINES_PER_POST));
        }
    }

    /// @dev From here to the deadline the funds of this slot's orders stand still, so staged pages stay true.
    function _resume(uint32 slot, uint32 clearer, uint32 page) private view returns (Progress memory progress) {
        require(EXCHANGE.clearingSlot() == uint256(slot) + 1, SlotNotClearing(slot));
        require(!EXCHANGE.isPosting(), EarlierSlotNotPosted());
        require(!FORWARDS.isDue(slot), IForwards.DeliveriesOutstanding(slot));
        _requireTurn(slot, clearer);
        progress.slot = slot;
        if (page > 0) {
            progress = _staged[clearer];
            require(progress.slot == slot && progress.pages == page, WrongPage());
        }
    }

    function _restoreStaged(BookEntry[] memory book, BookEntry[] calldata staged, bytes32 bookHash) private pure {
        bytes32 running;
        for (uint256 i; i < staged.length; ++i) {
            BookEntry step = Steps.get(staged, i);
            book[i] = step;
            running = _withStep(running, step);
        }
        require(running == bookHash, WrongStagedSteps());
    }

    function _withStep(bytes32 bookHash, BookEntry step) private pure returns (bytes32) {
        return Hashes.efficientKeccak256(bookHash, bytes32(BookEntry.unwrap(step)));
    }
}
