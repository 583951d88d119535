// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {abs, min} from "../../../src/Units.sol";
import {BUY, EMERGENCY_BUY, RESERVE, SELL} from "../../../src/auction/BookEntry.sol";
import {Agreement} from "../../../src/instruments/IForwards.sol";
import {Rate} from "../../../src/registry/IRegistry.sol";
import {CENTS} from "../../support/Fixture.sol";
import {Callers} from "./Callers.sol";
import {Dealers} from "./Dealers.sol";
import {Traders} from "./Traders.sol";

/// @notice Colluding members with idle meters. They pass energy that does not exist down a chain, by any instrument.
abstract contract Ring is Traders, Dealers, Callers {
    /// @return first The member at the head of the chain.
    function _plot(uint32 slot) internal returns (uint32 first) {
        first = _anyone();
        intents[slot][first].isIdle = true;
        uint32 energy = _oneIn(6) ? 1 : uint32(uint256(min(int32(_someEnergy(first, 0)), 4000)));
        uint32 seller = first;
        for (uint256 hops = 1 + _roll(2) * (1 + _roll(2)); hops > 0; --hops) {
            uint32 buyer = _partnerOf(seller);
            intents[slot][buyer].isIdle = true;
            _pass(slot, seller, buyer, energy, energy == 1 ? _extremePrice() : _priceBetween(slot, seller, buyer));
            seller = buyer;
        }
    }

    /// @notice A member fills its connection by a forward, sells some of that on, and bids to fill the room again.
    function _churn() internal {
        (uint32 member, uint32 slot) = (_anyone(), exchange.openSlot());
        uint32 limit = members[member].connectionLimit;
        _signDeal(_forward(member, _partnerOf(member), slot, 1, limit, CENTS));
        _signDeal(_forward(_partnerOf(member), member, slot, 1, 2000, CENTS));
        _addStep(slot, member, BUY, limit, 40 * CENTS);
        _addStep(slot, _partnerOf(member), SELL, 4000, 5 * CENTS);
    }

    function _pass(uint32 slot, uint32 seller, uint32 buyer, uint32 energy, int64 price) private {
        uint256 lot = _roll(10);
        if (lot < 4) {
            _passByAgreement(_forward(buyer, seller, slot, 1, energy, price));
        } else if (lot < 6) {
            if (price >= 0) _call(slot, buyer, seller, -int32(energy), price);
            else _call(slot, seller, buyer, int32(energy), int64(abs(price)));
        } else if (lot < 8 && members[buyer].tier > 0) {
            _declare(buyer, 1);
            _addStep(slot, buyer, EMERGENCY_BUY, energy, 0);
            _addStep(slot, seller, _oneIn(2) ? SELL : RESERVE, energy + _roll(2), price);
        } else {
            _addStep(slot, seller, SELL, energy, price);
            _addStep(slot, buyer, BUY, energy, _oneIn(2) ? price : _inRange(price + _between(0, 200_000)));
        }
    }

    function _passByAgreement(Agreement memory terms) private {
        terms.kind = _oneIn(2) ? FORWARD : CALL + uint8(_roll(2));
        do {
            if (_signDeal(terms) && terms.kind != FORWARD) _exercise(dealCount, terms.first, terms.shape[0]);
        } while (_oneIn(3));
    }

    /// @dev Mostly a price at which one of the two breaks even with its supplier.
    function _priceBetween(uint32 slot, uint32 seller, uint32 buyer) private returns (int64) {
        if (_oneIn(3)) return _somePrice(seller, slot);
        Rate memory rate = _rateOf(_oneIn(2) ? seller : buyer, slot);
        return _oneIn(2) ? rate.importPrice : rate.exportPrice;
    }
}
