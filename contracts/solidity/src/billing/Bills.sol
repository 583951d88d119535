// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {max} from "../Units.sol";
import {IExchange} from "../ledger/IExchange.sol";
import {IOutages} from "../outages/IOutages.sol";
import {IRegistry, Rate} from "../registry/IRegistry.sol";
import {Billing, Charge} from "./Billing.sol";
import {Corrections} from "./Corrections.sol";
import {Position, Positions} from "./Position.sol";
import {Pricing} from "./Pricing.sol";
import {Reading, Readings, Source} from "./Reading.sol";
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
        bool islanded = REGISTRY.isIslanded(REGISTRY.traderOf(trade.participant()).zone(), slot);
        if (Positions.priceMatters(trade, rate, islanded)) _notePrice(slot, trade, rate);
    }

    function settle(uint32 slot, uint32 participant, Reading reading, Source source, int256 traded)
        external
        only(address(EXCHANGE))
        returns (Charge memory due)
    {
        Position memory position = _positionOf(slot, participant, traded);
        delete _prices[slot][participant];
        int256 refund;
        if (EXCHANGE.hasOutageReport(slot)) (position, refund) = OUTAGES.takePosition(slot, participant);

        if (source != Source.Meter || reading.reserve() != 0) {
            due = _keep(slot, participant, reading, source, position);
        } else {
            (Rate memory rate,) = _tariffOf(slot, participant);
            due = _charge(slot, participant, reading, position, rate);
        }
        due.toOperator -= refund;
    }

    function openClaim(uint32 slot, uint32 participant, int256 traded) external view returns (int256) {
        (Rate memory rate,) = _tariffOf(slot, participant);
        Position memory position = _positionOf(slot, participant, traded);
        Reading byDefault = Billing.defaultReading(REGISTRY.meterOf(participant, slot).defaultReading(), rate);
        Charge memory ifIdle;
        Charge memory ifDefault;
        Billing.charge(ifIdle, Readings.ZERO, position, rate);
        Billing.charge(ifDefault, byDefault, position, rate);
        int256 residual = max(ifIdle.toSupplier, ifDefault.toSupplier);
        return max(residual + Billing.spreadDown(rate.standingPerDay, slot, SLOT_SECONDS), 0);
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
}
