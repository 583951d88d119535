// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {Signatures} from "../Signatures.sol";
import {TraderWord} from "../registry/TraderWord.sol";
import {Clearers} from "./Clearers.sol";
import {Orders, Screen, Verdict} from "./Orders.sol";

/// @notice Checks signed orders, page by page, and builds the book from those that count.
abstract contract Intake is Clearers {
    using Orders for Screen;
    using Signatures for bytes;

    /// How far a clearer's pages have come.
    struct Progress {
        uint32 slot;
        uint32 pages;
        uint64 nextParticipant;
        uint32 postedSeen;
        uint224 includedHash;
        bytes32 bookHash;
    }

    struct Page {
        bytes32 domain;
        bool anyPosted;
        uint256[] participants;
        uint256[] traders;
        int256[] funds;
        bytes included;
        Screen screen;
        Progress progress;
    }

    bytes32 private constant ORDER =
        keccak256("Order(uint32 participant,uint32 slot,uint16 revision,uint8 carrier,bytes steps)");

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
        (uint256[] memory participants, uint256 steps) = _scan(order);
        require(participants.length == 1 && steps <= Orders.MAX_STEPS, TruncatedOrder());
        uint32 participant = uint32(participants[0]);
        _requireSigned(order, slot, Signatures.domain(address(EXCHANGE)), REGISTRY.ownerOf(participant));

        uint256 earlier = postedRevision[slot][participant];
        require(_revision(order) >= earlier, StaleRevision(participant));
        if (earlier == 0) ++postedCount[slot];
        postedRevision[slot][participant] = _revision(order) + 1;
        emit OrderPosted(slot, participant, order);
    }

    /// @notice Checks a page and advances `progress`. Gives a book that starts with `room` empty places.
    function _takePage(Progress memory progress, uint32 clearer, bytes calldata orders, uint256 room)
        internal
        returns (uint256[] memory book)
    {
        Page memory page = _prepare(progress, orders, room);
        for (uint256 i; orders.length > 0; ++i) {
            uint256 length = _length(orders, 0);
            _take(page, i, orders[:length]);
            orders = orders[length:];
        }

        progress.includedHash = _withPage(progress.includedHash, page.included);
        emit OrdersIncluded(progress.slot, clearer, progress.pages++, page.included);
        book = page.screen.book;
        _shorten(book, page.screen.count);
    }

    function _prepare(Progress memory progress, bytes calldata orders, uint256 room)
        private
        view
        returns (Page memory page)
    {
        uint256 steps;
        (page.participants, steps) = _scan(orders);
        page.domain = Signatures.domain(address(EXCHANGE));
        page.anyPosted = postedCount[progress.slot] > 0;
        page.traders = REGISTRY.traders(page.participants);
        page.funds = EXCHANGE.funds(progress.slot, page.participants);
        page.included = new bytes(page.participants.length * INCLUDED_BYTES + 32);
        _shorten(page.included, page.participants.length * INCLUDED_BYTES);
        page.screen = Screen(new uint256[](room + steps), room, EMERGENCY_CAP, 0, 0, 0);
        page.progress = progress;
    }

    function _take(Page memory page, uint256 index, bytes calldata order) private view {
        Progress memory progress = page.progress;
        uint256 participant = uint256(order.wordAt(0)) >> 224;
        require(participant >= progress.nextParticipant, OrdersOutOfOrder(uint32(participant)));
        unchecked {
            progress.nextParticipant = uint64(participant + 1);
        }
        _requireSigned(order, progress.slot, page.domain, TraderWord.owner(page.traders[index]));
        if (page.anyPosted) {
            uint256 posted = postedRevision[progress.slot][participant];
            if (posted > 0 && _revision(order) + 1 >= posted) ++progress.postedSeen;
        }
        _include(page.included, index, order.wordAt(0), _judge(page, index, order));
    }

    function _judge(Page memory page, uint256 index, bytes calldata order) private view returns (Verdict verdict) {
        Screen memory screen = page.screen;
        uint256 trader = page.traders[index];
        uint256 header = uint256(order.wordAt(0));
        if (uint8(header >> 200) != TraderWord.carrier(trader)) return Verdict.Malformed;
        order = order[Orders.HEADER_BYTES:];
        verdict = screen.survey(order);
        if (verdict != Verdict.Accepted) return verdict;
        if (screen.urgent > 0 && !REGISTRY.inEmergency(uint32(header >> 224), page.progress.slot)) screen.urgent = 0;
        int256 funds = page.funds[index];
        return screen.admit(order, header >> 224, trader, funds);
    }

    function _requireSigned(bytes calldata order, uint256 slot, bytes32 domain, address owner) private view {
        require(
            Signatures.signedBy(owner, domain, _hash(order, slot), order.wordAt(8), order.wordAt(40)),
            BadOrderSignature(uint32(bytes4(order.wordAt(0))))
        );
    }

    /// @dev Lists the orders' participants and counts their steps. After it, every order is known to be whole.
    function _scan(bytes calldata orders) private pure returns (uint256[] memory participants, uint256 steps) {
        participants = new uint256[](orders.length / Orders.HEADER_BYTES);
        uint256 count;
        uint256 cursor;
        unchecked {
            for (; cursor + Orders.HEADER_BYTES <= orders.length; cursor += _length(orders, cursor)) {
                participants[count++] = uint256(orders.wordAt(cursor)) >> 224;
            }
            require(cursor == orders.length, TruncatedOrder());
            steps = (cursor - count * Orders.HEADER_BYTES) / Orders.STEP_BYTES;
        }
        _shorten(participants, count);
    }

    function _length(bytes calldata orders, uint256 cursor) private pure returns (uint256) {
        unchecked {
            return Orders.HEADER_BYTES + uint8(uint256(orders.wordAt(cursor)) >> 192) * Orders.STEP_BYTES;
        }
    }

    function _revision(bytes calldata order) private pure returns (uint256) {
        return uint16(uint256(order.wordAt(0)) >> 208);
    }

    function _hash(bytes calldata order, uint256 slot) private pure returns (bytes32 structHash) {
        bytes32 typeHash = ORDER;
        assembly ("memory-safe") {
            let cursor := mload(0x40)
            let size := sub(order.length, 72)
            calldatacopy(cursor, add(order.offset, 72), size)
            mstore(add(cursor, 160), keccak256(cursor, size))
            let header := calldataload(order.offset)
            mstore(cursor, typeHash)
            mstore(add(cursor, 32), shr(224, header))
            mstore(add(cursor, 64), slot)
            mstore(add(cursor, 96), and(shr(208, header), 0xffff))
            mstore(add(cursor, 128), byte(6, header))
            structHash := keccak256(cursor, 192)
        }
    }

    /// @dev Writes a whole word; `included` has a spare one behind it.
    function _include(bytes memory included, uint256 index, bytes32 header, Verdict verdict) private pure {
        assembly ("memory-safe") {
            mstore(add(add(included, 32), mul(index, 7)), or(shl(208, shr(208, header)), shl(200, verdict)))
        }
    }

    function _shorten(uint256[] memory list, uint256 length) private pure {
        assembly ("memory-safe") {
            mstore(list, length)
        }
    }

    function _shorten(bytes memory list, uint256 length) private pure {
        assembly ("memory-safe") {
            mstore(list, length)
        }
    }
}
