// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {BUY, BookEntry, EMERGENCY_BUY, RESERVE, SELL} from "../../../src/auction/BookEntry.sol";
import {AuctionTerms} from "../../../src/auction/IAuction.sol";
import {IClearing} from "../../../src/clearing/IClearing.sol";
import {IForwards} from "../../../src/instruments/IForwards.sol";
import {IRegistry} from "../../../src/registry/IRegistry.sol";
import {VM} from "../../support/Vm.sol";
import {MEMBERS} from "../Town.sol";
import {Step} from "../model/Sheet.sol";
import {BookEcho} from "../solver/BookEcho.sol";
import {Solver} from "../solver/Solver.sol";
import {Meters} from "./Meters.sol";

/// @notice Members who order and declare emergencies, and the clearer who solves their auction.
abstract contract Traders is Meters {
    Solver private immutable SOLVER = new Solver();
    BookEcho private immutable ECHO = new BookEcho();

    error FundedOrderIsVoid(uint32 slot, uint32 member);

    /// @notice Most members who have no order for the slot yet make one.
    function _orderFreely(uint32 slot) internal {
        for (uint32 member; member < MEMBERS; ++member) {
            if (sheets[slot][member].steps.length > 0 || intents[slot][member].isIdle || _oneIn(4)) continue;
            do {
                _addSomeStep(slot, member, _roll(2));
            } while (_oneIn(3));
            if (inEmergency[member][slot] || _oneIn(20)) _addStep(slot, member, EMERGENCY_BUY, 1 + _roll(5000), 0);
            if (_oneIn(6)) _addSomeStep(slot, member, RESERVE);
        }
    }

    /// @notice Adds a step in its place in the order, unless it would make the order malformed or crossed.
    function _addStep(uint32 slot, uint32 member, uint256 kind, uint32 energy, int64 price) internal {
        Step[] storage steps = sheets[slot][member].steps;
        if (steps.length == 8) return;
        uint256 place;
        for (uint256 i; i < steps.length; ++i) {
            Step memory step = steps[i];
            if (step.kind == kind && (step.price == price || kind == EMERGENCY_BUY)) return;
            if (step.kind == BUY && kind == SELL && step.price >= price) return;
            if (step.kind == SELL && kind == BUY && step.price <= price) return;
            if (step.kind < kind || (step.kind == kind && step.price < price)) ++place;
        }
        steps.push();
        for (uint256 i = steps.length - 1; i > place; --i) {
            steps[i] = steps[i - 1];
        }
        steps[place] = Step(uint8(kind), energy, price);
    }

    function _declare(uint32 member, uint32 slots) internal {
        bytes memory data = abi.encodeCall(IRegistry.declareEmergency, (member, slots));
        bytes memory refusals = abi.encodePacked(IRegistry.NotEntitledToEmergency.selector);
        if (!_send(members[member].owner, address(registry), data, refusals)) return;
        uint32 open = exchange.openSlot();
        for (uint32 i; i < 4; ++i) {
            inEmergency[member][open + i] = i < slots && members[member].tier > 0;
        }
    }

    function _deliver(uint32 slot, uint256 most) internal {
        _send(address(forwards), abi.encodeCall(IForwards.deliver, (slot, most)), "");
    }

    /// @notice Clears a slot that is at its gate. The fills are worked out before any readings that go with them
    /// settle, so those must not change the book.
    function _clearSlot(uint32 slot) internal {
        _deliver(slot, type(uint256).max);
        bytes memory orders = _signedOrders(slot);
        (AuctionTerms memory terms, BookEntry[] memory book) = _dryRun(slot, orders);
        _checkFunding(slot, book);
        bytes memory solution = SOLVER.solve(clearing.AUCTION(), terms, book);

        bytes memory data = slot > 0 && _isOver(slot - 1)
            ? abi.encodeCall(IClearing.settleAndClear, (slot, slot % 2, _dueReadings(slot - 1), orders, solution))
            : abi.encodeCall(IClearing.clear, (slot, slot % 2, 0, new BookEntry[](0), orders, solution));
        _send(members[slot % 2].owner, address(clearing), data, "");
    }

    function _addSomeStep(uint32 slot, uint32 member, uint256 kind) private {
        // The keener of two prices makes more of the book trade.
        (int64 price, int64 other) = (_somePrice(member, slot), _somePrice(member, slot));
        if ((kind == BUY) == (other > price) && _oneIn(2)) price = other;
        _addStep(slot, member, kind, _someEnergy(member, price), price);
    }

    function _dryRun(uint32 slot, bytes memory orders) private returns (AuctionTerms memory, BookEntry[] memory) {
        address auction = address(clearing.AUCTION());
        bytes memory code = auction.code;
        VM.etch(auction, address(ECHO).code);
        VM.prank(members[slot % 2].owner);
        bytes memory data = abi.encodeCall(IClearing.clear, (slot, slot % 2, 0, new BookEntry[](0), orders, ""));
        // solhint-disable-next-line avoid-low-level-calls
        (, bytes memory echo) = address(clearing).call(data);
        VM.etch(auction, code);
        return abi.decode(echo, (AuctionTerms, BookEntry[]));
    }

    /// @dev An order is in the book if its funds cover it, unless forwards or an emergency leave it no room.
    function _checkFunding(uint32 slot, BookEntry[] memory book) private {
        uint256[] memory everyone = new uint256[](MEMBERS);
        for (uint32 member; member < MEMBERS; ++member) {
            everyone[member] = member;
        }
        int256[] memory funds = exchange.funds(slot, everyone);
        _judgeFunding(slot, book, funds);

        uint256 inBook;
        for (uint256 i; i < book.length; ++i) {
            inBook |= 1 << book[i].owner();
        }
        for (uint32 member; member < MEMBERS; ++member) {
            Step[] storage steps = sheets[slot][member].steps;
            if (steps.length == 0 || steps[0].kind == EMERGENCY_BUY || sheets[slot][member].trades.length > 0) {
                continue;
            }
            require((inBook >> member) & 1 == 1 || _worstCase(steps) > funds[member], FundedOrderIsVoid(slot, member));
        }
    }

    function _signedOrders(uint32 slot) private view returns (bytes memory orders) {
        for (uint32 member; member < MEMBERS; ++member) {
            Step[] memory steps = sheets[slot][member].steps;
            bytes memory packed;
            for (uint256 i; i < steps.length; ++i) {
                packed = bytes.concat(packed, _step(steps[i].kind, steps[i].energy, steps[i].price));
            }
            if (steps.length > 0) orders = bytes.concat(orders, _order(member, slot, 0, packed));
        }
    }
}
