// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {Signature} from "../../../src/Signatures.sol";
import {abs, max} from "../../../src/Units.sol";
import {Agreement, IForwards} from "../../../src/instruments/IForwards.sol";
import {AccountState, IExchange} from "../../../src/ledger/IExchange.sol";
import {CENTS} from "../../support/Fixture.sol";
import {Deal} from "../model/Journal.sol";
import {Tastes} from "./Tastes.sol";

/// @notice Members who record, stack, exercise and cancel agreements, and who use them to get money out.
abstract contract Dealers is Tastes {
    uint8 internal constant FORWARD = 0;
    uint8 internal constant CALL = 1;
    uint8 internal constant PUT = 2;

    uint64 private _nonce;

    function _agree() internal {
        (uint32 seller, uint32 first) = (_anyone(), exchange.openSlot() + _roll(3));
        int64 price = _somePrice(seller, first);
        Agreement memory terms =
            _forward(_partnerOf(seller), seller, first, 1 + _roll(4), _someEnergy(seller, price), price);
        if (_oneIn(3)) (terms.kind, terms.premium) = (CALL + uint8(_roll(2)), _roll(1e9));
        if (_oneIn(4)) {
            terms.shape = new uint32[](2);
            (terms.shape[0], terms.shape[1]) = (_someEnergy(seller, price), _roll(2) * _someEnergy(seller, price));
        }
        if (_oneIn(6)) _indexToTemperature(terms);
        do {
            _signDeal(terms);
        } while (_oneIn(3));
    }

    /// @notice A member hands a friend its whole balance as a premium, or just more than it may, or locks that much.
    function _moveMoneyOut() internal {
        uint32 member = _anyone();
        int256 amount = _account(member).balance;
        if (!_oneIn(3)) amount += _between(0, 1) - _openClaims(member);
        if (amount <= 0) return;

        Agreement memory terms = _forward(member, _partnerOf(member), exchange.openSlot() + 1, 1, 0, 0);
        if (_oneIn(4) && amount < 1e13) {
            (terms.shape[0], terms.margin) = (1, int64(amount));
        } else if (_oneIn(2)) {
            (terms.kind, terms.premium) = (CALL, uint128(uint256(amount)));
        } else {
            (terms.kind, terms.premium, terms.buyer, terms.seller) =
            (PUT, uint128(uint256(amount)), terms.seller, member);
        }
        _signDeal(terms);
    }

    /// @notice Holders exercise their running options, at times for more than was signed.
    function _exerciseOptions() internal {
        uint32 slot = exchange.openSlot();
        for (uint32 id = 1; id <= dealCount; ++id) {
            if (slot >= deals[id].end || deals[id].terms.kind == FORWARD || _oneIn(3)) continue;
            uint32 signed = uint32(uint256(_signedQuantity(deals[id], slot)));
            _exercise(id, slot, _oneIn(2) ? signed : _roll(2 * signed + 2));
        }
    }

    /// @notice Both parties cancel a recent agreement, or anyone tries to end it as one whose party has left.
    function _cancelAgreement() internal {
        if (dealCount == 0) return;
        uint32 id = dealCount - _roll(dealCount < 4 ? dealCount : 4);
        Deal storage deal = deals[id];
        bytes32 hash = keccak256(abi.encode(keccak256("Cancel(uint32 id)"), id));
        bytes memory data =
            abi.encodeCall(IForwards.cancel, (id, _signAs(deal.terms.buyer, hash), _signAs(deal.terms.seller, hash)));
        bool isSigned = isVersion1 || !_oneIn(3);
        if (!isSigned) data = abi.encodeCall(IForwards.terminate, (id));
        bytes memory refusals = abi.encodePacked(
            IForwards.NotRunning.selector, IForwards.ClearingInProgress.selector, IForwards.PartiesStillMembers.selector
        );
        if (!_send(address(forwards), data, refusals)) return;

        // An agreement that ends with neither consent nor cause stays in the journal, which then misses its collateral.
        uint32 open = exchange.openSlot();
        if (isSigned || _hasLeft(deal.terms.buyer, open) || _hasLeft(deal.terms.seller, open)) deal.end = open;
    }

    function _exercise(uint32 id, uint32 slot, uint32 energy) internal {
        Deal storage deal = deals[id];
        address holder = members[deal.terms.kind == CALL ? deal.terms.buyer : deal.terms.seller].owner;
        bytes memory refusals = abi.encodePacked(IForwards.NotRunning.selector, IForwards.OverOptionLimit.selector);
        if (_send(holder, address(forwards), abi.encodeCall(IForwards.exercise, (id, slot, energy)), refusals)) {
            deal.exercised[slot] = energy;
        }
    }

    /// @notice Both parties sign the terms, and they are recorded unless money or room is lacking.
    function _signDeal(Agreement memory terms) internal returns (bool isRecorded) {
        _awaitQuiet();
        terms.nonce = ++_nonce;
        (AccountState memory buyer, AccountState memory seller) = (_account(terms.buyer), _account(terms.seller));
        bytes32 hash = _hash(terms);
        bytes memory data = abi.encodeCall(
            IForwards.record,
            (terms, IForwards.Offerer.Neither, _signAs(terms.buyer, hash), _signAs(terms.seller, hash))
        );
        bytes memory refusals = abi.encodePacked(
            IExchange.InsufficientFunds.selector,
            IExchange.AccountNotOpen.selector,
            IExchange.ReadingsOutstanding.selector,
            IForwards.OverConnectionLimit.selector
        );
        isRecorded = _send(address(forwards), data, refusals);
        if (isRecorded) _enterDeal(terms, buyer, seller);
    }

    function _enterDeal(Agreement memory terms, AccountState memory buyer, AccountState memory seller) private {
        Deal storage deal = deals[++dealCount];
        (deal.terms, deal.end) = (terms, terms.first + terms.slots);
        deal.fee = int64(_linkFees(deal, terms.first, deal.end));
        int256 toSeller = terms.kind == PUT ? -int128(terms.premium) : int128(terms.premium);
        wealth[members[terms.buyer].owner] -= toSeller;
        wealth[members[terms.seller].owner] += toSeller;

        (AccountState memory buyerNow, AccountState memory sellerNow) = (_account(terms.buyer), _account(terms.seller));
        _judgeCollateral(deal, int256(buyerNow.locked - buyer.locked), int256(sellerNow.locked - seller.locked));
        string memory route = "an agreement takes money that open slots may claim";
        _judgeOutflow(route, terms.buyer, buyer.balance, buyerNow.balance);
        _judgeOutflow(route, terms.seller, seller.balance, sellerNow.balance);
    }

    function _indexToTemperature(Agreement memory terms) private {
        (terms.min, terms.max) = (_inRange(terms.base - 10 * CENTS), _inRange(terms.base + 10 * CENTS));
        (terms.perDegree, terms.margin) = (CENTS, int64(max(abs(terms.min), abs(terms.max))));
        int32 millidegrees = int32(_between(-30_000, 30_000));
        bytes32 typeHash = keccak256("Temperature(uint32 slot,int32 millidegrees)");
        Signature memory signed = _sign(ORACLE_KEY, keccak256(abi.encode(typeHash, terms.first, millidegrees)));
        bytes memory data = abi.encodeCall(IForwards.report, (terms.first, millidegrees, signed));
        _send(address(forwards), data, abi.encodePacked(IForwards.AlreadyReported.selector));
    }
}
