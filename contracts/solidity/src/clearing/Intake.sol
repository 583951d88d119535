// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {Signatures} from "../Signatures.sol";
import {Words} from "../Words.sol";
import {IExchange} from "../ledger/IExchange.sol";
import {IRegistry} from "../registry/IRegistry.sol";
import {TraderWord} from "../registry/TraderWord.sol";
import {Clearers} from "./Clearers.sol";
import {Orders, Screen, Verdict} from "./Orders.sol";
import {HEADER_BYTES, STEP_BYTES, SignedOrder, SignedOrders} from "./SignedOrder.sol";

/// @notice Checks signed orders, page by page, and builds the book from those that count.
abstract contract Intake is Clearers {
    using Orders for Screen;
    using Words for uint256[];

    /// How far a clearer's pages have come.
    struct Progress {
        uint32 slot;
        uint32 pages;
        uint64 nextParticipant;
        uint32 postedSeen;
        uint224 includedHash;
        bytes32 bookHash;
    }

    /// One call's orders. `traders` and `funds` have a word for each; funds are signed.
    struct Page {
        uint256 slot;
        uint256[] traders;
        uint256[] funds;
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
        (uint256[] memory owners,, uint256 steps) = _scan(order, 0);
        require(owners.length == 1 && steps <= Orders.MAX_STEPS, TruncatedOrder());
        uint32 participant = uint32(owners[0]);
        owners[0] = uint160(REGISTRY.ownerOf(participant));
        SignedOrder signed = SignedOrders.first(order);
        bytes32 domain = Signatures.domain(address(EXCHANGE));
        require(signed.firstForged(owners, domain, slot) == 1, BadOrderSignature(participant));

        uint256 earlier = postedRevision[slot][participant];
        require(signed.revision() >= earlier, StaleRevision(participant));
        if (earlier == 0) ++postedCount[slot];
        postedRevision[slot][participant] = signed.revision() + 1;
        emit OrderPosted(slot, participant, order);
    }

    /// @notice Checks a page and advances `progress`. Gives a book that starts with `room` empty places.
    function _takePage(Progress memory progress, uint32 clearer, bytes calldata orders, uint256 room)
        internal
        returns (uint256[] memory book)
    {
        Page memory page = _prepare(progress, orders, room);
        _takeAll(page, SignedOrders.first(orders));
        if (postedCount[progress.slot] > 0) _countPosted(progress, SignedOrders.first(orders), page.traders.length);

        progress.includedHash = _withPage(progress.includedHash, page.included);
        emit OrdersIncluded(progress.slot, clearer, progress.pages++, page.included);
        book = page.screen.book;
        book.shorten(page.screen.count);
    }

    function _prepare(Progress memory progress, bytes calldata orders, uint256 room)
        private
        view
        returns (Page memory page)
    {
        (uint256[] memory owners, bytes memory included, uint256 steps) = _scan(orders, progress.nextParticipant);
        if (owners.length > 0) progress.nextParticipant = uint64(owners[owners.length - 1] + 1);
        page.slot = progress.slot;
        page.traders = owners.ask(address(REGISTRY), abi.encodeCall(IRegistry.traders, (Words.none())));
        page.funds = owners.ask(address(EXCHANGE), abi.encodeCall(IExchange.funds, (progress.slot, Words.none())));
        page.included = included;
        page.screen = Screen(new uint256[](room + steps), room, EMERGENCY_CAP, 0, 0, 0);

        bytes32 domain = Signatures.domain(address(EXCHANGE));
        uint256 forged = SignedOrders.first(orders).firstForged(page.traders, domain, page.slot);
        if (forged < owners.length) revert BadOrderSignature(uint32(owners[forged]));
    }

    function _takeAll(Page memory page, SignedOrder order) private view {
        for (uint256 i;; ++i) {
            (order, i) = page.screen.admitPlain(order, i, page.traders, page.funds);
            if (i == page.traders.length) return;
            Verdict verdict = _judge(page, order, page.traders.get(i), int256(page.funds.get(i)));
            page.included[(i + 1) * INCLUDED_BYTES - 1] = bytes1(uint8(verdict));
            order = order.next();
        }
    }

    function _judge(Page memory page, SignedOrder order, uint256 trader, int256 funds) private view returns (Verdict) {
        if (order.carrier() != TraderWord.carrier(trader)) return Verdict.Malformed;
        Screen memory screen = page.screen;
        Verdict verdict = screen.survey(order);
        if (verdict != Verdict.Accepted) return verdict;
        if (screen.urgent > 0 && !REGISTRY.inEmergency(uint32(order.participant()), uint32(page.slot))) {
            screen.urgent = 0;
        }
        return screen.admit(order, trader, funds);
    }

    /// @dev Counts the orders that are at least as recent as one that their owner posted.
    function _countPosted(Progress memory progress, SignedOrder order, uint256 count) private view {
        for (uint256 i; i < count; ++i) {
            uint256 posted = postedRevision[progress.slot][order.participant()];
            if (posted > 0 && order.revision() + 1 >= posted) ++progress.postedSeen;
            order = order.next();
        }
    }

    /// @dev Lists the orders' participants, which must rise from `least`, and counts their steps. After it, every
    /// order is known to be whole.
    /// @return participants A word for each order.
    /// @return included What `OrdersIncluded` logs if every order is accepted.
    /// @return steps Their sum over the orders.
    function _scan(bytes calldata orders, uint256 least)
        private
        pure
        returns (uint256[] memory participants, bytes memory included, uint256 steps)
    {
        participants = new uint256[](orders.length / HEADER_BYTES);
        // Items are written as whole words, so there is a spare one at the end.
        included = new bytes(participants.length * INCLUDED_BYTES + 32);
        SignedOrder order = SignedOrders.first(orders);
        uint256 end = SignedOrder.unwrap(order) + orders.length;
        assembly ("memory-safe") {
            let count := 0
            for {} iszero(gt(add(order, HEADER_BYTES), end)) {} {
                let header := calldataload(order)
                if lt(shr(224, header), least) { break }
                least := add(shr(224, header), 1)
                // Participant and revision. The verdict behind them stays zero, which is `Accepted`.
                mstore(add(add(included, 32), mul(count, INCLUDED_BYTES)), shl(208, shr(208, header)))
                count := add(count, 1)
                mstore(add(participants, shl(5, count)), shr(224, header))
                order := add(add(order, HEADER_BYTES), mul(byte(7, header), STEP_BYTES))
            }
            mstore(participants, count)
            mstore(included, mul(count, INCLUDED_BYTES))
        }
        if (SignedOrder.unwrap(order) + HEADER_BYTES <= end) {
            revert OrdersOutOfOrder(uint32(order.participant()));
        }
        require(SignedOrder.unwrap(order) == end, TruncatedOrder());
        steps = (orders.length - participants.length * HEADER_BYTES) / STEP_BYTES;
    }
}
