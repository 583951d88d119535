// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {max} from "../Units.sol";
import {IExchange} from "../ledger/IExchange.sol";
import {IOutages} from "../outages/IOutages.sol";
import {IRegistry, Rate} from "../registry/IRegistry.sol";
import {Billing, Charge} from "./Billing.sol";
import {Corrections} from "./Corrections.sol";
import {Island, Islands} from "./Islands.sol";
import {Position, Positions} from "./Position.sol";
import {Pricing} from "./Pricing.sol";
import {Reading, Source} from "./Reading.sol";
import {Trade} from "./Trade.sol";

/// @notice Works out the bills that need more than a member's account word. The exchange creates it, and `IBills` is
/// its manual.
contract Bills is Corrections {
    uint256 private immutable SLOT_SECONDS;

    /// The prices of a member's trades, until the slot is settled. `net` and `islanded` stay zero here.
    mapping(uint32 slot => mapping(uint32 participant => Position)) private _prices;

    constructor(IExchange exchange, IRegistry registry, IOutages outages) Pricing(exchange, registry, outages) {
        SLOT_SECONDS = registry.rules().slotSeconds;
    }

    function noteFill(uint32 slot, Trade trade, Rate calldata rate) external only(address(EXCHANGE)) {
        _notePrice(slot, trade, rate);
    }

    function noteDelivery(uint32 slot, Trade trade) external only(address(EXCHANGE)) {
        (Rate memory rate,) = _tariffOf(slot, trade.participant());
        if (Positions.priceMatters(trade, rate, REGISTRY.mayHaveCuts(slot))) _notePrice(slot, trade, rate);
    }

    function settle(uint32 slot, uint32 participant, Reading reading, Source source, int256 traded)
        external
        only(address(EXCHANGE))
        returns (Charge memory due, Reading, int256 shareable)
    {
        (Position memory position, int256 refund) = _takePosition(slot, participant, traded);
        if (source == Source.Default) reading = _defaultReadingOf(slot, participant, position);

        if (source != Source.Meter || reading.reserve() != 0 || _hasCalled(slot, participant)) {
            due = _keep(slot, participant, reading, source, position);
        } else {
            (due, shareable) = _chargeForGood(slot, participant, reading, position);
        }
        due.toOperator -= refund;
        return (due, reading, shareable);
    }

    function openClaim(uint32 slot, uint32 participant, int256 traded) external view returns (int256) {
        (Rate memory rate,) = _tariffOf(slot, participant);
        Position memory position = _positionOf(slot, participant, traded);
        (, int256 residual) = Billing.defaultReading(_defaultOf(participant), position, rate);
        return max(residual + Billing.spreadDown(rate.standingPerDay, slot, SLOT_SECONDS), 0);
    }

    /// @dev After an outage report, the position is what stood of the trades, and the rest is refunded.
    function _takePosition(uint32 slot, uint32 participant, int256 traded)
        private
        returns (Position memory position, int256 refund)
    {
        position = _positionOf(slot, participant, traded);
        delete _prices[slot][participant];
        if (EXCHANGE.hasOutageReport(slot)) return OUTAGES.takePosition(slot, participant);
    }

    function _notePrice(uint32 slot, Trade trade, Rate memory rate) private {
        Position memory prices = _prices[slot][trade.participant()];
        prices.notePrice(trade.energy(), trade.paid(), rate);
        _prices[slot][trade.participant()] = prices;
    }

    /// @dev Without a report, an outage lasts the whole slot, and so holds all of the position.
    function _positionOf(uint32 slot, uint32 participant, int256 traded)
        private
        view
        returns (Position memory position)
    {
        position = _prices[slot][participant];
        (position.net, position.islanded) = (int64(traded), int64(traded));
    }

    function _defaultReadingOf(uint32 slot, uint32 participant, Position memory position)
        private
        view
        returns (Reading reading)
    {
        (Rate memory rate,) = _tariffOf(slot, participant);
        (reading,) = Billing.defaultReading(_defaultOf(participant), position, rate);
    }

    function _chargeForGood(uint32 slot, uint32 participant, Reading reading, Position memory position)
        private
        view
        returns (Charge memory due, int256 shareable)
    {
        (Rate memory rate,) = _tariffOf(slot, participant);
        Island memory island = OUTAGES.islandOf(slot, participant);
        return (_charge(reading, position, rate, island), Islands.netOnGrid(reading, position, island));
    }
}
