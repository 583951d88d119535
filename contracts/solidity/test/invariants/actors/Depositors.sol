// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {max} from "../../../src/Units.sol";
import {AccountState, IExchange} from "../../../src/ledger/IExchange.sol";
import {MEMBERS} from "../Town.sol";
import {Tastes} from "./Tastes.sol";

/// @notice Members and houses who pay in, leave, and take out all that they can as early as they can.
abstract contract Depositors is Tastes {
    /// The slot that was open at each member's last request.
    mapping(uint32 member => uint32) private _openAtRequest;

    /// @notice Most debtors pay up, or the market would soon stand still.
    function _payIn() internal {
        AccountState[] memory accounts = _accounts();
        for (uint32 member; member < MEMBERS; ++member) {
            if (accounts[member].balance > DEPOSIT / 10 || _oneIn(3)) continue;
            uint256[] memory amounts = new uint256[](1);
            amounts[0] = uint256(max(-accounts[member].balance, 0) + (_oneIn(3) ? int256(0) : 3 * DEPOSIT));
            _send(address(exchange), abi.encodeCall(IExchange.deposit, (_only(member), amounts)), "");
            wealth[members[member].owner] += int256(amounts[0]);
        }
    }

    function _askToWithdraw() internal {
        uint32 member = _anyone();
        int256 balance = _account(member).balance;
        uint256 amount = uint256(max(_oneIn(2) ? balance + _between(0, 1) : balance / 3, 1));
        bytes memory data = abi.encodeCall(IExchange.requestWithdrawal, (member, amount));
        if (_send(
                members[member].owner, address(exchange), data, abi.encodePacked(IExchange.InsufficientFunds.selector)
            )) {
            _openAtRequest[member] = exchange.openSlot();
        }
    }

    function _claimWithdrawals() internal {
        AccountState[] memory accounts = _accounts();
        for (uint32 member; member < MEMBERS; ++member) {
            if (accounts[member].withdrawing == 0) continue;
            address owner = members[member].owner;
            uint256 before = token.balanceOf(owner);
            bytes memory data = abi.encodeCall(IExchange.claimWithdrawal, (member));
            _send(address(exchange), data, abi.encodePacked(IExchange.ReadingsOutstanding.selector));
            int256 paid = int256(token.balanceOf(owner) - before);
            if (paid == 0) continue;
            wealth[owner] -= paid;
            _judgeWithdrawal(member, _openAtRequest[member]);
            ++counted.withdrawals;
        }
    }

    /// @notice A house tries ever smaller amounts, down to what the model allows it. At times it pays in afterwards.
    function _drainHouse() internal {
        address house = _houses()[_roll(3)];
        int256 balance = exchange.houseBalance(house);
        int256 backed = balance - int256(exchange.debts());
        int256 free = backed - _refundable(house);
        int256[4] memory amounts = [balance, backed, free + 1, free];
        bytes memory refusals = abi.encodePacked(IExchange.InsufficientFunds.selector);
        for (uint256 i; i < amounts.length && amounts[i] > 0; ++i) {
            bytes memory data = abi.encodeCall(IExchange.withdrawHouse, (uint256(amounts[i])));
            if (!_send(house, address(exchange), data, refusals)) continue;
            wealth[house] -= amounts[i];
            _judgeHouseWithdrawal(house);
            break;
        }
        if (_oneIn(2)) return;
        _send(address(exchange), abi.encodeCall(IExchange.depositHouse, (house, 1e13)), "");
        wealth[house] += 1e13;
    }

    /// @notice The clearers stay, so that the run can go on.
    function _giveNotice() internal {
        uint32 member = 2 + _roll(MEMBERS - 2);
        bytes memory causes = abi.encodePacked(IExchange.CollateralLocked.selector, IExchange.AlreadyLeaving.selector);
        _send(members[member].owner, address(exchange), abi.encodeCall(IExchange.giveNotice, (member)), causes);
    }
}
