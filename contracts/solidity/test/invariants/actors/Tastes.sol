// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {PRICE_LIMIT, abs, clamp} from "../../../src/Units.sol";
import {Rate} from "../../../src/registry/IRegistry.sol";
import {CENTS} from "../../support/Fixture.sol";
import {VM} from "../../support/Vm.sol";
import {Referee} from "../Referee.sol";
import {MEMBERS} from "../Town.sol";

/// @notice The members, prices and quantities that actors choose: often usual and tied, often at an edge.
abstract contract Tastes is Referee {
    function _anyone() internal returns (uint32) {
        return _roll(MEMBERS);
    }

    /// @notice Another member, as often as not from the same zone.
    function _partnerOf(uint32 member) internal returns (uint32 partner) {
        for (uint256 tries = _oneIn(2) ? 1 : 6; tries > 0; --tries) {
            partner = (member + 1 + _roll(MEMBERS - 1)) % MEMBERS;
            if (members[partner].zone == members[member].zone) break;
        }
    }

    function _somePrice(uint32 member, uint32 slot) internal returns (int64) {
        uint256 lot = _roll(16);
        if (lot < 8) return int64(_between(1, 8)) * 5 * CENTS;
        if (lot < 10) return int64(_between(-20 * CENTS, 70 * CENTS));
        if (lot < 11) return 0;
        if (lot < 13) return _extremePrice();
        Rate memory rate = _rateOf(member, slot);
        return _inRange((_oneIn(2) ? rate.importPrice : rate.exportPrice) + _between(-1, 1));
    }

    function _extremePrice() internal returns (int64) {
        return int64(_eitherSign(_oneIn(4) ? PRICE_LIMIT : 100_000 * CENTS));
    }

    /// @notice A watt-hour or two is all that most can fund at an extreme price.
    function _someEnergy(uint32 member, int256 price) internal returns (uint32) {
        if (abs(price) > 1000 * CENTS && !_oneIn(8)) return 1 + _roll(2);
        uint256 lot = _roll(8);
        if (lot < 3) return 1000 * (1 + _roll(3));
        if (lot < 6) return 1 + _roll(4000);
        return lot == 6 ? members[member].connectionLimit : 1 + _roll(2 * members[member].connectionLimit);
    }

    function _warpTo(uint256 time) internal {
        if (time > block.timestamp) VM.warp(time);
    }

    function _gateOf(uint32 slot) internal view returns (uint256) {
        return uint32(int32(ORIGIN + slot * SLOT) + gateOffset);
    }

    /// @notice Waits until no slot is being cleared.
    function _awaitQuiet() internal {
        if (exchange.clearingSlot() != 0) VM.warp(_gateOf(exchange.clearingSlot() - 1) + CLEAR_WINDOW);
    }

    function _inRange(int256 price) internal pure returns (int64) {
        return int64(clamp(price, -PRICE_LIMIT, PRICE_LIMIT));
    }
}
