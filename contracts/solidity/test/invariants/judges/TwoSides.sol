// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {abs} from "../../../src/Units.sol";
import {AccountState} from "../../../src/ledger/IExchange.sol";
import {Cut} from "../../../src/outages/IOutages.sol";
import {MEMBERS, SLOT_SECONDS, ZONES} from "../Town.sol";
import {Journal, Place} from "../model/Journal.sol";
import {Sheet, Via} from "../model/Sheet.sol";

/// @notice Promise 1: every kWh and every unit of money has two sides.
abstract contract TwoSides is Journal {
    function _judgeMoney(AccountState[] memory accounts) internal {
        Place memory place = Place(exchange.openSlot(), 0);
        (int256 total, int256 debts) = (0, 0);
        for (; place.member < MEMBERS; ++place.member) {
            AccountState memory account = accounts[place.member];
            int256 held = account.balance + int256(account.locked + account.withdrawing);
            _equal(1, "an account differs from its logs", place, held, wealth[members[place.member].owner]);
            total += held;
            if (account.balance < 0) debts -= account.balance;
        }
        for (uint256 i; i < 3; ++i) {
            int256 held = exchange.houseBalance(_houses()[i]);
            _equal(1, "a house differs from its logs", place, held, wealth[_houses()[i]]);
            total += held;
            if (held < 0) debts -= held;
        }
        _equal(1, "tokens differ from the accounts", place, int256(token.balanceOf(address(exchange))), total);
        _equal(1, "debts are miscounted", place, int256(exchange.debts()), debts);
    }

    function _judgeResidual(Place memory place, Sheet memory sheet) internal {
        _equal(1, "metered energy is neither traded nor settled", place, sheet.grid + sheet.island, sheet.residual());
        for (uint256 i; i < sheet.trades.length; ++i) {
            if (sheet.trades[i].via != Via.Call) continue;
            _holds(1, "a call is answered across a dead link", place, _wereJoined(place, sheet.trades[i].other));
        }
    }

    /// @notice Purchases equal sales, before an outage and after it.
    function _judgeEnergy(uint32 slot, Sheet[] memory all) internal {
        (int256 traded, int256 stood, bool isComplete) = (0, 0, true);
        for (uint32 member; member < MEMBERS; ++member) {
            Sheet memory sheet = all[member];
            stood += sheet.position();
            traded += sheet.position() + sheet.stoppedPurchases - sheet.stoppedSales;
            if (!sheet.isSettled() && !_hasLeft(member, slot)) isComplete = false;
        }
        _equal(1, "purchases differ from sales", Place(slot, MEMBERS), traded, 0);
        if (!isComplete) return;
        _equal(1, "an outage stops only one side of a trade", Place(slot, MEMBERS), stood, 0);
        _judgeIslands(slot, all);
    }

    /// @dev What was metered in islands, less their residuals, is what they bought from outside: nothing. The sum says
    /// so only if every trader's meter shows its outage truly. An outage share leaves out calls, so the sum has only
    /// one side of a call between a member that was cut off throughout and one that was not.
    function _judgeIslands(uint32 slot, Sheet[] memory all) private {
        (int256 bought, bool hasCalls) = (0, false);
        for (uint32 member; member < MEMBERS; ++member) {
            Sheet memory sheet = all[member];
            if (sheet.trades.length == 0) continue;
            int256 time = _secondsCut(slot, member);
            if (!_showsOutageTruly(member, sheet, time)) return;
            if (time == int32(SLOT_SECONDS) && _hasCallWithPartlyCut(slot, sheet)) return;
            bought += (time == int32(SLOT_SECONDS) ? sheet.billed.net : sheet.billed.outage) - sheet.island;
            hasCalls = hasCalls || (time > 0 && sheet.hasCalls());
        }
        string memory what = hasCalls ? "energy for a call crosses a cut link" : "traded energy crosses a cut link";
        _equal(1, what, Place(slot, MEMBERS), bought, 0);
    }

    function _hasCallWithPartlyCut(uint32 slot, Sheet memory sheet) private view returns (bool) {
        for (uint256 i; i < sheet.trades.length; ++i) {
            if (sheet.trades[i].via != Via.Call) continue;
            int256 time = _secondsCut(slot, sheet.trades[i].other);
            if (time > 0 && time < int32(SLOT_SECONDS)) return true;
        }
        return false;
    }

    /// @dev Whether no link between two members was out for the whole slot.
    function _wereJoined(Place memory place, uint32 other) private view returns (bool) {
        Cut[] storage list = cuts[place.slot];
        for (uint16 link = 1; link < ZONES; ++link) {
            if (_feeds(link, members[place.member].zone) == _feeds(link, members[other].zone)) continue;
            if (list.length == 0 && registry.linkIn(link, place.slot).cut) return false;
            for (uint256 i; i < list.length; ++i) {
                if (list[i].zone == link && list[i].to - list[i].from == SLOT_SECONDS) return false;
            }
        }
        return true;
    }

    function _showsOutageTruly(uint32 member, Sheet memory sheet, int256 time) private view returns (bool) {
        return int32(sheet.billed.outageSeconds) == time
            && abs(sheet.billed.outage) <= _capacity(member) * time / int32(SLOT_SECONDS);
    }
}
