// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {max} from "../../../src/Units.sol";
import {AccountState} from "../../../src/ledger/IExchange.sol";
import {Rate} from "../../../src/registry/IRegistry.sol";
import {MEMBERS} from "../Town.sol";
import {Deal, Journal, Place} from "../model/Journal.sol";
import {Sheet, Traded, Via, atTariff, isProvisional} from "../model/Sheet.sol";

/// @notice Promise 5: money that open slots or contracts may still claim leaves an account by no route.
/// @dev An open slot may claim its bill if the meter showed nothing, or the registered default. A withdrawal waits for
/// the slots that were open at its request. A supplier keeps what it billed on readings that can still be corrected.
abstract contract NoWayOutEarly is Journal {
    /// @notice After money has left a member's balance, the rest covers its open slots.
    function _judgeOutflow(string memory route, uint32 member, int256 before, int256 left) internal {
        if (left < before) _atMost(5, route, Place(exchange.openSlot(), member), _openClaims(member), left);
    }

    function _judgeWithdrawal(uint32 member, uint32 openAtRequest) internal {
        AccountState memory account = _account(member);
        Place memory place = Place(openAtRequest, member);
        bool hasSettled = account.nextReading > openAtRequest || _hasLeft(member, account.nextReading);
        _holds(5, "a withdrawal is paid ahead of an open slot", place, hasSettled);
        _atMost(5, "a withdrawal leaves a debt", place, -account.balance, 0);
    }

    function _judgeHouseWithdrawal(address house) internal {
        (Place memory place, int256 left) = (Place(exchange.openSlot(), MEMBERS), exchange.houseBalance(house));
        int256 debts = int256(exchange.debts());
        _atMost(5, "a house withdraws what debtors have not paid", place, debts, left);
        _atMost(5, "a supplier withdraws what it may have to pay back", place, debts + _refundable(house), left);
    }

    /// @notice Deposits go only where the logs say, and agreements keep their margin for the slots to come.
    function _judgeHoldings(AccountState[] memory accounts) internal {
        Place memory place = Place(exchange.openSlot(), 0);
        int256[MEMBERS] memory margins;
        for (uint32 id = 1; id <= dealCount; ++id) {
            Deal storage deal = deals[id];
            for (uint32 slot = place.slot; slot < deal.end; ++slot) {
                int256 margin = _signedQuantity(deal, slot) * deal.terms.margin;
                margins[deal.terms.buyer] += margin;
                margins[deal.terms.seller] += margin;
            }
        }
        for (; place.member < MEMBERS; ++place.member) {
            AccountState memory account = accounts[place.member];
            int256 held = account.balance + int256(account.locked + account.withdrawing);
            _atMost(5, "money is taken without a bill", place, wealth[members[place.member].owner], held);
            _atMost(5, "collateral is freed early", place, margins[place.member], int256(account.locked));
        }
    }

    function _openClaims(uint32 member) internal view returns (int256 claims) {
        uint32 open = exchange.openSlot();
        for (uint32 slot = _account(member).nextReading; slot < open && !_hasLeft(member, slot); ++slot) {
            Rate memory rate = _rateOf(member, slot);
            Traded[] memory trades = sheets[slot][member].trades;
            int256 amount = int32(members[member].defaultReading);
            int256 byDefault = atTariff(amount, rate) >= atTariff(-amount, rate) ? amount : -amount;
            claims += max(max(_claim(trades, 0, rate), _claim(trades, byDefault, rate)), 0);
        }
    }

    function _refundable(address supplier) internal view returns (int256 money) {
        for (uint256 i; i < provisionals.length; ++i) {
            Place memory place = provisionals[i];
            Sheet storage sheet = sheets[place.slot][place.member];
            if (_supplierOf(place.member) != supplier || !isProvisional(sheet.billed.source)) continue;
            if (!_isCorrectable(sheet)) continue;
            money += max(sheet.toSupplier - _standingCharge(_rateOf(place.member, place.slot)), 0);
        }
    }

    /// @dev The residual at the tariff, and the gain on trades for whose side the meter shows no energy.
    function _claim(Traded[] memory trades, int256 net, Rate memory rate) private pure returns (int256 money) {
        int256 residual = net;
        for (uint256 i; i < trades.length; ++i) {
            Traded memory trade = trades[i];
            if (trade.via == Via.Call) continue;
            residual -= trade.energy;
            if (trade.energy * net <= 0) money += max(-atTariff(-trade.energy, rate) - trade.paid, 0);
        }
        return money + atTariff(residual, rate) + _standingCharge(rate);
    }
}
