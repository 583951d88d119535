// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {abs} from "../../../src/Units.sol";
import {ReserveCall, Reserves} from "../../../src/instruments/Reserves.sol";
import {AccountState, IExchange} from "../../../src/ledger/IExchange.sol";
import {Meters} from "./Meters.sol";

/// @notice Members who call for reserve, with or without the money for it, and present each call again and again.
abstract contract Callers is Meters {
    struct Call {
        uint32 slot;
        uint32 buyer;
        uint32 provider;
        int32 energy;
        int64 price;
        uint8 presentations;
    }

    Call[] private _calls;

    function _callReserve() internal {
        uint32 provider = _anyone();
        uint32 slot = _account(provider).nextReading;
        int64 price = int64(abs(_somePrice(provider, slot)));
        int32 energy = int32(_someEnergy(provider, price));
        if (!_oneIn(4)) energy = -energy;
        do {
            _call(slot, _partnerOf(provider), provider, energy, price);
        } while (_oneIn(4));
    }

    /// @notice The provider answers in full or in part. The buyer's meter need not show the call as a share,
    /// and the provider need not lodge it.
    function _call(uint32 slot, uint32 buyer, uint32 provider, int32 energy, int64 price) internal {
        intents[slot][provider].reserve = _oneIn(4) ? energy / 2 : energy;
        if (!_oneIn(3)) intents[slot][buyer].reserve = -energy;
        _calls.push(Call(slot, buyer, provider, energy, price, 0));
        if (isVersion1 || _oneIn(2)) return;
        _send(
            address(reserves), abi.encodeCall(Reserves.lodge, (_reserveCall(buyer, provider, slot, energy, price))), ""
        );
    }

    function _presentCalls() internal {
        _awaitQuiet();
        for (uint256 i; i < _calls.length; ++i) {
            Call storage call = _calls[i];
            if (call.presentations == 3 || !_isOver(call.slot)) continue;
            ++call.presentations;
            int256 before = _spendable(call.buyer);
            ReserveCall[] memory signed = _reserveCall(call.buyer, call.provider, call.slot, call.energy, call.price);
            bytes memory refusals = abi.encodePacked(IExchange.ReadingsOutstanding.selector);
            _send(address(reserves), abi.encodeCall(Reserves.pay, (signed)), refusals);
            _judgeOutflow("a call takes money that open slots may claim", call.buyer, before, _spendable(call.buyer));
        }
    }

    /// @dev A withdrawal that is only requested still pays for calls and debts.
    function _spendable(uint32 member) private view returns (int256) {
        AccountState memory account = _account(member);
        return account.balance + int256(account.withdrawing);
    }
}
