// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {Signatures} from "../Signatures.sol";
import {BookEntry} from "../auction/BookEntry.sol";
import {Allowance, Standing} from "../ledger/Allowance.sol";
import {TraderWord} from "../registry/TraderWord.sol";
import {Clearers} from "./Clearers.sol";
import {IncludedOrders} from "./IncludedOrders.sol";
import {OrderHeader} from "./OrderHeader.sol";
import {Orders, Screen, Verdict} from "./Orders.sol";
import {SignedOrders} from "./SignedOrders.sol";

/// @notice Checks signed orders, page by page, and builds the book from those that count.
abstract contract Intake is Clearers {
    using Orders for Screen;
    using SignedOrders for bytes;

    /// How far a clearer's pages have come.
    struct Progress {
        uint32 slot;
        uint32 pages;
        uint64 nextParticipant;
        uint32 postedSeen;
        uint224 includedHash;
        bytes32 bookHash;
    }

    /// One call's orders. `traders` and `allowances` have a word for each.
    struct Page {
        uint32 slot;
        bytes32 domain;
        bool hasPostedOrders;
        TraderWord[] traders;
        Allowance[] allowances;
        bytes included;
        Screen screen;
    }

    int256 internal immutable EMERGENCY_CAP;

    /// @notice How many participants have posted an order for a slot.
    mapping(uint32 slot => uint256) public postedCount;
    /// @notice One more than the revision that a participant posted; 0 if none.
    mapping(uint32 slot => mapping(uint256 participant => uint256)) public postedRevision;

    constructor() {
        EMERGENCY_CAP = REGISTRY.rules().emergencyCap;
    }

    function postOrder(uint32 slot, bytes calldata order) external {
        require(slot >= openSlot(), GateClosed(slot));
        (uint256[] memory owners, uint256 steps) = order.scan(0);
        require(owners.length == 1 && steps <= Orders.MAX_STEPS, TruncatedOrder());
        (uint32 participant, uint256 revision) = (order.header().participant(), order.header().revision());
        bytes32 domain = Signatures.domain(address(EXCHANGE));
        require(order.isSignedBy(REGISTRY.ownerOf(participant), domain, slot), BadOrderSignature(participant));

        uint256 earlier = postedRevision[slot][participant];
        require(revision >= earlier, StaleRevision(participant));
        if (earlier == 0) ++postedCount[slot];
        postedRevision[slot][participant] = revision + 1;
        emit OrderPosted(slot, participant, order);
    }

    /// @notice Checks a page and advances `progress`. Gives a book that starts with `room` empty places.
    function _takePage(Progress memory progress, uint32 clearer, bytes calldata orders, uint256 room)
        internal
        returns (BookEntry[] memory)
    {
        Page memory page = _prepare(progress, orders, room);
        for (uint256 i; i < page.traders.length; ++i) {
            OrderHeader header = orders.header();
            if (!orders.isSignedBy(page.traders[i].owner(), page.domain, page.slot)) {
                revert BadOrderSignature(header.participant());
            }
            IncludedOrders.write(page.included, i, header, _judge(page, orders, page.traders[i], page.allowances[i]));
            if (page.hasPostedOrders && _standsForPosted(page.slot, header)) ++progress.postedSeen;
            orders = orders[SignedOrders.size(header):];
        }

        progress.includedHash = _withPage(progress.includedHash, page.included);
        emit OrdersIncluded(progress.slot, clearer, progress.pages++, page.included);
        return page.screen.finish();
    }

    function _prepare(Progress memory progress, bytes calldata orders, uint256 room)
        private
        view
        returns (Page memory page)
    {
        (uint256[] memory owners, uint256 steps) = orders.scan(progress.nextParticipant);
        if (owners.length > 0) progress.nextParticipant = uint64(owners[owners.length - 1] + 1);
        page.slot = progress.slot;
        page.domain = Signatures.domain(address(EXCHANGE));
        page.hasPostedOrders = postedCount[progress.slot] > 0;
        page.traders = REGISTRY.traders(owners);
        page.allowances = EXCHANGE.allowances(progress.slot, owners);
        page.included = IncludedOrders.withRoomFor(owners.length);
        page.screen = Screen(new BookEntry[](room + steps), room, EMERGENCY_CAP, 0, 0, 0);
    }

    function _judge(Page memory page, bytes calldata order, TraderWord trader, Allowance allowance)
        private
        view
        returns (Verdict)
    {
        if (order.header().carrier() != trader.carrier()) return Verdict.Malformed;
        Screen memory screen = page.screen;
        Verdict verdict = screen.survey(order);
        if (verdict != Verdict.Accepted) return verdict;
        if (allowance.standing() != Standing.UpToDate) {
            return allowance.standing() == Standing.NotOpen ? Verdict.NotOpen : Verdict.ReadingsMissing;
        }
        if (screen.urgent > 0 && !REGISTRY.inEmergency(order.header().participant(), page.slot)) screen.urgent = 0;
        return screen.admit(order, trader, allowance);
    }

    /// @dev Whether the order's owner posted one, and this is at least as recent.
    function _standsForPosted(uint32 slot, OrderHeader header) private view returns (bool) {
        uint256 posted = postedRevision[slot][header.participant()];
        return posted > 0 && uint256(header.revision()) + 1 >= posted;
    }
}
