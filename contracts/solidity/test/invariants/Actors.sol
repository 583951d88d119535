// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {BUY, SELL} from "../../src/auction/BookEntry.sol";
import {Agreement, IForwards} from "../../src/instruments/IForwards.sol";
import {Agreements} from "../../src/instruments/Agreements.sol";
import {AccountState, IExchange} from "../../src/ledger/IExchange.sol";
import {Link, LinkChange} from "../../src/registry/IRegistry.sol";
import {CENTS, Fixture} from "../support/Fixture.sol";
import {VM} from "../support/Vm.sol";

/// @notice Members who do everything that the market offers, in any order and at any time. Only refusals that an
/// honest member can meet are let through; any other revert fails the run.
contract Actors is Fixture {
    uint32 private constant MEMBERS = 6;
    /// The others never sign an agreement.
    uint32 private constant PARTIES = 4;

    constructor() {
        _deploy(MEMBERS, 0);
    }

    function wait(uint8 time) external {
        VM.warp(block.timestamp + time % 64);
    }

    /// @notice Moves to the next gate, with readings up to date, and trades there.
    /// @param how Whether nobody clears, or the clearer just clears, or it also settles the slot before.
    function trade(uint8 who, uint16 energy, int16 price, uint8 how) external {
        uint32 slot = exchange.openSlot();
        meterAll(int16(energy) / 8, 0);
        _atGate(slot);
        if (how % 4 == 0) return;
        bytes memory readings = how % 4 == 1 || slot == 0 ? new bytes(0) : _batch(slot - 1, price / 8, who);
        _clearPair(slot, who % 3 == 2 ? PARTIES : who % 3, uint32(energy) + 1, int64(price) * 16, readings);
    }

    /// @notice Settles each slot that is over and still due from anyone, in one call a slot.
    function meterAll(int16 net, uint8 quirk) public {
        uint32 slot = type(uint32).max;
        for (uint32 i; i < MEMBERS; ++i) {
            uint32 next = _account(i).nextReading;
            if (next < slot) slot = next;
        }
        for (; block.timestamp >= ORIGIN + (slot + 1) * SLOT; ++slot) {
            exchange.settle(slot, _batch(slot, net, quirk));
        }
    }

    function meter(uint8 who, int16 net, int16 reserve) external {
        uint32 participant = who % MEMBERS;
        uint32 slot = _account(participant).nextReading;
        if (block.timestamp < ORIGIN + (slot + 1) * SLOT) return;
        int32[4] memory values = [int32(net), net / 2, int32(uint32(who / 64)) * 1200, reserve];
        exchange.settle(slot, _readingBy(_meterKey(participant), participant, slot, values));
        if (reserve != 0 && exchange.clearingSlot() == 0 && _account(participant).nextReading > slot) {
            reserves.pay(_reserveCall((participant + 1) % MEMBERS, participant, slot, reserve, 40 * CENTS));
        }
    }

    function neglect(uint8 who) external {
        uint256[] memory one = new uint256[](1);
        one[0] = who % MEMBERS;
        uint32 slot = _account(who % MEMBERS).nextReading;
        if (block.timestamp >= ORIGIN + (slot + 1) * SLOT + READING_WINDOW) exchange.settleByDefault(slot, one);
    }

    function deposit(uint8 who, uint32 amount) external {
        _deposit(who % MEMBERS, int256(uint256(amount)) * 8);
    }

    function withdraw(uint8 who, uint32 amount) external {
        uint32 participant = who % MEMBERS;
        AccountState memory account = _account(participant);
        if (account.withdrawing > 0 && account.nextReading > account.withdrawAfter) {
            exchange.claimWithdrawal(participant);
        } else if (amount > 0 && account.balance >= int256(uint256(amount))) {
            VM.prank(_owner(participant));
            exchange.requestWithdrawal(participant, amount);
        }
    }

    function drainSupplier() external {
        int256 available = exchange.houseBalance(SUPPLIER) - int256(exchange.debts()) - 1e14;
        if (available <= 0) return;
        VM.prank(SUPPLIER);
        exchange.withdrawHouse(uint256(available));
    }

    function agree(uint8 who, uint8 kind, uint8 time, uint16 energy, int16 price) external {
        if (exchange.clearingSlot() != 0) return;
        Agreement memory terms =
            _forward(who % PARTIES, 0, exchange.openSlot() + time % 3, 1 + time % 4, energy / 8, price);
        terms.seller = (terms.buyer + 1 + who % 3) % PARTIES;
        (terms.kind, terms.premium, terms.nonce) = (kind % 3, kind % 3 == 0 ? 0 : energy, forwards.count());
        _tryRecord(terms);
    }

    function exercise(uint8 which, uint16 energy) external {
        uint32 id = which % (forwards.count() + 1);
        Agreements.Deal memory deal = forwards.dealAt(id);
        uint32 slot = exchange.openSlot() > deal.first ? exchange.openSlot() : deal.first;
        if (deal.kind == 0 || slot >= deal.end) return;
        VM.prank(_owner(deal.kind == 1 ? deal.buyer : deal.seller));
        forwards.exercise(id, slot, energy % (deal.shape[0] + 1));
    }

    function cancel(uint8 which) external {
        uint32 id = which % (forwards.count() + 1);
        Agreements.Deal memory deal = forwards.dealAt(id);
        if (exchange.openSlot() >= deal.end || exchange.clearingSlot() != 0) return;
        bytes32 hash = keccak256(abi.encode(keccak256("Cancel(uint32 id)"), id));
        forwards.cancel(id, _signAs(deal.buyer, hash), _signAs(deal.seller, hash));
    }

    function deliverSome(uint8 most) external {
        if (exchange.clearingSlot() != 0) forwards.deliver(exchange.clearingSlot() - 1, most % 4);
    }

    function switchLink(bool cut) external {
        LinkChange[] memory changes = new LinkChange[](1);
        changes[0] = LinkChange(1, exchange.openSlot(), Link(2000, 2000, CENTS, cut));
        registry.publishLinks(changes);
    }

    /// @notice Lets every agreement run out, and gives what is still locked.
    function lockedAfterExpiry() external returns (uint256 locked) {
        uint32 slot = exchange.openSlot() + 10;
        _atGate(slot);
        forwards.deliver(slot, type(uint256).max);
        for (uint32 i; i < MEMBERS; ++i) {
            locked += _account(i).locked;
        }
    }

    function totals() external view returns (int256 owed, int256 held, uint256 debts, uint256 recordedDebts) {
        int256[MEMBERS + 2] memory balances;
        balances[MEMBERS] = exchange.houseBalance(SUPPLIER);
        balances[MEMBERS + 1] = exchange.houseBalance(address(this));
        for (uint32 i; i < balances.length; ++i) {
            if (i < MEMBERS) {
                AccountState memory account = _account(i);
                balances[i] = account.balance;
                owed += int256(account.locked + account.withdrawing);
            }
            owed += balances[i];
            if (balances[i] < 0) debts += uint256(-balances[i]);
        }
        return (owed, int256(token.balanceOf(address(exchange))), debts, exchange.debts());
    }

    function collateral() external view returns (uint256 ofAccounts, uint256 ofAgreements) {
        for (uint32 i; i < MEMBERS; ++i) {
            ofAccounts += _account(i).locked;
        }
        for (uint32 id = 1; id <= forwards.count(); ++id) {
            ofAgreements += forwards.dealAt(id).buyerLocked + forwards.dealAt(id).sellerLocked;
        }
    }

    function _tryRecord(Agreement memory terms) private {
        bytes32 hash = _hash(terms);
        try forwards.record(terms, IForwards.Offerer.Neither, _signAs(terms.buyer, hash), _signAs(terms.seller, hash)) {
            return;
        } catch (bytes memory reason) {
            bytes4 cause = bytes4(reason);
            require(
                cause == IExchange.InsufficientFunds.selector || cause == IExchange.ReadingsOutstanding.selector
                    || cause == IForwards.OverConnectionLimit.selector,
                "refused for another reason"
            );
        }
    }

    /// @dev The fills are worked out before any readings settle, so these must not change the book.
    function _clearPair(uint32 slot, uint32 buyer, uint32 energy, int64 price, bytes memory readings) private {
        forwards.deliver(slot, type(uint256).max);
        bytes memory orders = _order(buyer, slot, 0, _step(BUY, energy, price));
        orders = bytes.concat(orders, _order(_sellerFor(buyer), slot, 0, _step(SELL, energy, price)));
        bytes memory fills = _expectedFills(slot, buyer, energy, price);
        if (readings.length == 0) _clear(slot, orders, fills);
        else _settleAndClear(slot, readings, orders, fills);
    }

    /// @dev Everyone's reading, due or not. `quirk` can have one member's sent twice, forged, or left out.
    function _batch(uint32 slot, int16 net, uint8 quirk) private view returns (bytes memory readings) {
        for (uint32 i; i < MEMBERS; ++i) {
            uint256 fault = i == quirk % MEMBERS ? quirk / 64 : 0;
            int32[4] memory values = [i % 2 == 0 ? int32(net) : -int32(net), 0, 0, 0];
            bytes memory reading = _readingBy(fault == 2 ? 0xbad : _meterKey(i), i, slot, values);
            if (fault == 1) reading = bytes.concat(reading, reading);
            if (fault != 3) readings = bytes.concat(readings, reading);
        }
    }

    /// @dev Works out for itself which of the two orders are funded, so the contract must agree for the slot to clear.
    function _expectedFills(uint32 slot, uint32 buyer, uint32 energy, int64 price) private view returns (bytes memory) {
        uint256[] memory pair = new uint256[](2);
        (pair[0], pair[1]) = (buyer, _sellerFor(buyer));
        int256[] memory funds = exchange.funds(slot, pair);
        int256 cost = int256(uint256(energy)) * price;
        bool buys = funds[0] >= 0 && funds[0] >= cost;
        bool sells = funds[1] >= 0 && funds[1] >= -cost;
        return buys && sells ? _fills(energy, energy) : new bytes(buys || sells ? 4 : 0);
    }

    function _sellerFor(uint32 buyer) private pure returns (uint32) {
        return buyer == PARTIES ? PARTIES + 1 : 2;
    }
}
