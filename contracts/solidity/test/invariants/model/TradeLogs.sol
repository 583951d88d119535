// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {abs, min} from "../../../src/Units.sol";
import {EMERGENCY_BUY} from "../../../src/auction/BookEntry.sol";
import {ZoneOutcome} from "../../../src/auction/IAuction.sol";
import {SPOT, Trades} from "../../../src/billing/Trade.sol";
import {IVm} from "../../support/Vm.sol";
import {EMERGENCY_CAP} from "../Town.sol";
import {Deal, Journal, Place} from "./Journal.sol";
import {Step, Traded, Via} from "./Sheet.sol";

/// @notice Enters logged trades into the journal, each with the limits that its member signed.
abstract contract TradeLogs is Journal {
    struct Delivered {
        uint32 buyer;
        uint32 seller;
        int64 energy;
        int128 price;
        int128 fee;
    }

    struct ReservePaid {
        int32 called;
        int64 price;
        int64 answered;
        int128 paid;
    }

    /// How much of a signed step, agreement or call has traded.
    mapping(bytes32 signed => int256) private _used;

    function _readCleared(IVm.Log memory log) internal {
        (int256 fees,, uint256[] memory lines) = abi.decode(log.data, (int256, ZoneOutcome[], uint256[]));
        for (uint256 i; i < lines.length; ++i) {
            _readLine(_topic(log, 1), lines[i]);
        }
        wealth[members[_topic(log, 2)].owner] += int64(clearerFee);
        wealth[address(this)] += fees - int64(clearerFee);
    }

    function _readDelivered(IVm.Log memory log) internal {
        Delivered memory sale = abi.decode(log.data, (Delivered));
        (uint32 slot, Deal storage deal) = (_topic(log, 1), deals[_topic(log, 2)]);
        int256 signed = _signedQuantity(deal, slot);
        if (deal.terms.kind != 0) signed = min(signed, int32(deal.exercised[slot]));
        if (sale.buyer != deal.terms.buyer || sale.seller != deal.terms.seller) signed = 0;
        int64 allowed = _use(abi.encode(Via.Agreement, slot, log.topics[2]), signed, sale.energy);

        Traded memory side = Traded(Via.Agreement, sale.seller, sale.energy, 0, deal.terms.max + deal.fee, allowed);
        side.paid = sale.energy * (sale.price + sale.fee);
        _enter(slot, sale.buyer, side);
        (side.other, side.energy, side.limit) = (sale.buyer, -sale.energy, deal.terms.min);
        side.paid = -sale.energy * sale.price;
        _enter(slot, sale.seller, side);
        wealth[address(this)] += sale.energy * sale.fee;
        ++counted.deliveries;
    }

    /// @dev Curtailment is a purchase by the provider at minus the call's price.
    function _readReservePaid(IVm.Log memory log) internal {
        ReservePaid memory call = abi.decode(log.data, (ReservePaid));
        if (call.answered == 0 && call.paid == 0) return;
        (uint32 buyer, uint32 provider) = (_topic(log, 2), _topic(log, 3));
        int256 signed = call.answered * call.called > 0 ? abs(call.called) : int256(0);
        int64 allowed = _use(abi.encode(log.topics, call.called, call.price), signed, abs(call.answered));
        int64 limit = call.called < 0 ? call.price : -call.price;
        _enter(_topic(log, 1), buyer, Traded(Via.Call, provider, -call.answered, call.paid, limit, allowed));
        _enter(_topic(log, 1), provider, Traded(Via.Call, buyer, call.answered, -call.paid, limit, allowed));
        _noteAnswer(Place(_topic(log, 1), provider), call.answered);
        ++counted.calls;
    }

    /// @notice Called for each sheet that a log changes.
    function _touch(uint32 slot, uint32 member) internal virtual;

    function _noteAnswer(Place memory provider, int256 answered) internal virtual;

    function _topic(IVm.Log memory log, uint256 index) internal pure returns (uint32) {
        return uint32(uint256(log.topics[index]));
    }

    /// @dev The layout is that of `TradeLine`.
    function _readLine(uint32 slot, uint256 line) private {
        (uint32 member, uint8 kind) = (uint32(line >> 104), uint8(line >> 96));
        (int64 price, int64 filled) = (int64(uint64(line)), int32(uint32(line >> 136)));
        Traded memory fill = Traded(Via.Auction, SPOT, kind % 2 == 0 ? filled : -filled, 0, price, 0);
        fill.paid = int128(int256(line) >> 168);
        if (filled == 0 && fill.paid == 0) return;

        if (kind == EMERGENCY_BUY) {
            fill.limit = EMERGENCY_CAP;
            ++counted.emergencyFills;
        }
        fill.allowed = _use(abi.encode(slot, member, kind, price), _signedStep(slot, member, kind, price), filled);
        _enter(slot, member, fill);
        ++counted.fills;
    }

    function _enter(uint32 slot, uint32 member, Traded memory side) private {
        if (_hasLeft(member, slot) && side.via != Via.Call) side.allowed = 0;
        sheets[slot][member].trades.push(side);
        if (side.via != Via.Call) tradeLists[slot].push(Trades.pack(member, side.other, side.energy, side.paid));
        wealth[members[member].owner] -= side.paid;
        _touch(slot, member);
    }

    function _use(bytes memory signed, int256 quantity, int256 energy) private returns (int64 left) {
        left = int64(quantity - _used[keccak256(signed)]);
        _used[keccak256(signed)] += energy;
    }

    function _signedStep(uint32 slot, uint32 member, uint8 kind, int64 price) private view returns (int256) {
        Step[] storage steps = sheets[slot][member].steps;
        for (uint256 i; i < steps.length; ++i) {
            if (steps[i].kind != kind) continue;
            int256 energy = int32(steps[i].energy);
            if (kind != EMERGENCY_BUY && steps[i].price == price) return energy;
            if (kind == EMERGENCY_BUY && inEmergency[member][slot]) {
                return min(energy, int32(members[member].emergencyLimit));
            }
        }
        return 0;
    }
}
