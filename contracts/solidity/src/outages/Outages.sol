// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {proRata} from "../ProRata.sol";
import {abs, max, min} from "../Units.sol";
import {Island} from "../billing/Islands.sol";
import {Position} from "../billing/Position.sol";
import {SPOT, Trade} from "../billing/Trade.sol";
import {IExchange} from "../ledger/IExchange.sol";
import {PriceWord} from "../ledger/PriceWord.sol";
import {IRegistry, Rate} from "../registry/IRegistry.sol";
import {MeterWord} from "../registry/MeterWord.sol";
import {Cut, IOutages, Volume} from "./IOutages.sol";
import {Span, Spans, Split} from "./Spans.sol";

/// @notice Replays a slot's trades under its outages. The exchange has it created, and `IOutages` is its manual.
contract Outages is IOutages {
    /// What a report makes of one member's trades.
    struct Outcome {
        uint64 stoppedPurchases;
        uint64 stoppedSales;
        int128 refund;
        Position position;
    }

    struct Report {
        /// The hash of the slot, cuts and volumes, which every page repeats.
        bytes32 subject;
        uint32 trades;
        bytes28 tradesHash;
        /// For each side of a zone, the energy of the fills so far.
        mapping(uint256 side => uint256) seen;
        Cut[] cuts;
        mapping(uint256 zone => uint256) cutSeconds;
        mapping(uint32 participant => Outcome) outcomes;
    }

    /// What a page works out from the cuts and volumes.
    struct Plan {
        uint32 slot;
        Span[] spans;
        Split[] splits;
    }

    IExchange private immutable EXCHANGE;
    IRegistry private immutable REGISTRY;
    uint256 private immutable SLOT_SECONDS;
    int256 private immutable EMERGENCY_CAP;

    /// Reports are numbered from 1. Only the last can be continued.
    uint256 private _lastReport;
    mapping(uint256 number => Report) private _reports;
    mapping(uint32 slot => uint256 number) private _finished;

    constructor(IExchange exchange, IRegistry registry) {
        EXCHANGE = exchange;
        REGISTRY = registry;
        SLOT_SECONDS = registry.rules().slotSeconds;
        EMERGENCY_CAP = registry.rules().emergencyCap;
    }

    function report(uint32 slot, Cut[] calldata cuts, Volume[] calldata volumes, uint256 first, Trade[] calldata trades)
        external
    {
        require(msg.sender == REGISTRY.operator(), NotAllowed());
        Report storage draft = _resume(keccak256(abi.encode(slot, cuts, volumes)), first);
        Plan memory plan = _plan(slot, cuts, volumes);
        for (uint256 i; i < trades.length; ++i) {
            _replay(draft, plan, trades[i]);
        }
        if (draft.tradesHash != EXCHANGE.tradesHash(slot)) return;

        for (uint256 i; i < cuts.length; ++i) {
            draft.cuts.push(cuts[i]);
        }
        _finish(draft, plan);
        emit OutageReported(slot, cuts);
    }

    function takePosition(uint32 slot, uint32 participant) external returns (Position memory, int256) {
        require(msg.sender == address(EXCHANGE.BILLS()), NotAllowed());
        Outcome memory outcome = _reports[_finished[slot]].outcomes[participant];
        delete _reports[_finished[slot]].outcomes[participant];
        if (outcome.stoppedPurchases + outcome.stoppedSales > 0) {
            emit TradesStopped(slot, participant, outcome.stoppedPurchases, outcome.stoppedSales, outcome.refund);
        }
        return (outcome.position, outcome.refund);
    }

    function netOf(uint32 slot, uint32 participant) external view returns (int256) {
        return _reports[_finished[slot]].outcomes[participant].position.net;
    }

    function cutsOf(uint32 slot) external view returns (Cut[] memory) {
        return _reports[_finished[slot]].cuts;
    }

    function islandOf(uint32 slot, uint32 participant) external view returns (Island memory island) {
        island.slotSeconds = int256(SLOT_SECONDS);
        if (_finished[slot] == 0 && !REGISTRY.mayHaveCuts(slot)) return island;

        MeterWord meter = REGISTRY.meterOf(participant, slot);
        if (_finished[slot] != 0) island.cutSeconds = int256(_reports[_finished[slot]].cutSeconds[meter.zone()]);
        else if (REGISTRY.isIslanded(meter.zone(), slot)) island.cutSeconds = island.slotSeconds;

        PriceWord prices = EXCHANGE.zonePrices(slot, meter.zone());
        (island.priced, island.price) = (prices.isPriced(), prices.price());
        uint256 limit = REGISTRY.traderOf(participant).connectionLimit();
        island.capacity = max(int256(limit), int256(uint256(meter.defaultReading())));
    }

    function _resume(bytes32 subject, uint256 first) private returns (Report storage draft) {
        if (first == 0) _reports[++_lastReport].subject = subject;
        draft = _reports[_lastReport];
        require(draft.subject == subject && draft.trades == first, WrongPage());
    }

    function _replay(Report storage draft, Plan memory plan, Trade trade) private {
        (draft.trades, draft.tradesHash) = (draft.trades + 1, trade.hashedOnto(draft.tradesHash));
        MeterWord meter = REGISTRY.meterOf(trade.participant(), plan.slot);
        (Rate memory rate,) = REGISTRY.rateIn(meter.tariff(), plan.slot);
        (uint256 stopped, uint256 islanded) = trade.counterparty() == SPOT
            ? _splitFill(draft, plan, meter.zone(), trade.energy())
            : _splitDelivery(plan, meter.zone(), trade);

        Outcome memory outcome = draft.outcomes[trade.participant()];
        _add(outcome, trade, int256(stopped), int256(islanded), rate);
        draft.outcomes[trade.participant()] = outcome;
    }

    /// @dev A fill's share of what its side of the zone lost, and then of what stood in an island.
    function _splitFill(Report storage draft, Plan memory plan, uint256 zone, int256 energy)
        private
        returns (uint256 stopped, uint256 islanded)
    {
        uint256 side = 2 * zone + (energy > 0 ? 0 : 1);
        (Split memory split, uint256 before, uint256 claim) =
            (plan.splits[side], draft.seen[side], uint256(abs(energy)));
        require(before + claim <= split.total, WrongVolumes());
        draft.seen[side] = before + claim;

        stopped = proRata(before, claim, split.stopped, split.total);
        before -= proRata(0, before, split.stopped, split.total);
        islanded = proRata(before, claim - stopped, split.islanded, split.total - split.stopped);
    }

    /// @dev Checks the volumes, and puts the report in force. It cannot be continued after that.
    function _finish(Report storage draft, Plan memory plan) private {
        for (uint256 side; side < plan.splits.length; ++side) {
            require(draft.seen[side] == plan.splits[side].total, WrongVolumes());
        }
        for (uint256 zone; 2 * zone < plan.splits.length; ++zone) {
            (, draft.cutSeconds[zone]) = Spans.between(plan.spans, zone, zone);
        }
        delete draft.subject;
        _finished[plan.slot] = _lastReport;
        EXCHANGE.noteOutageReport(plan.slot);
    }

    /// @dev Both parties get the same two amounts.
    function _splitDelivery(Plan memory plan, uint256 zone, Trade trade)
        private
        view
        returns (uint256 stopped, uint256 islanded)
    {
        uint256 energy = uint256(abs(trade.energy()));
        (uint256 apart, uint256 together) =
            Spans.between(plan.spans, zone, REGISTRY.traderOf(trade.counterparty()).zone());
        stopped = energy * apart / SLOT_SECONDS;
        islanded = together == 0 ? 0 : (energy - stopped) * together / (SLOT_SECONDS - apart);
    }

    function _plan(uint32 slot, Cut[] calldata cuts, Volume[] calldata volumes) private view returns (Plan memory) {
        uint256[] memory parents = new uint256[](volumes.length);
        for (uint256 zone; zone < parents.length; ++zone) {
            parents[zone] = REGISTRY.zoneTerms(uint16(zone), slot).parent;
        }
        Span[] memory spans = Spans.from(cuts, parents, SLOT_SECONDS);
        return Plan(slot, spans, Spans.split(spans, parents, volumes, SLOT_SECONDS));
    }

    function _add(Outcome memory outcome, Trade trade, int256 stopped, int256 islanded, Rate memory rate) private view {
        int256 sign = trade.energy() > 0 ? int256(1) : -1;
        int256 refund = trade.paid() * stopped / abs(trade.energy());
        // The fills that stop on the two sides can have different prices, so a pair could name the operator's loss.
        int256 highestPrice = max(max(abs(rate.importPrice), abs(rate.exportPrice)), EMERGENCY_CAP);
        if (trade.counterparty() == SPOT) refund = min(refund, stopped * highestPrice);
        int256 stood = trade.energy() - sign * stopped;
        if (sign > 0) outcome.stoppedPurchases += uint64(uint256(stopped));
        else outcome.stoppedSales += uint64(uint256(stopped));
        outcome.refund += int128(refund);
        outcome.position.net += int64(stood);
        outcome.position.islanded += int64(sign * islanded);
        outcome.position.notePrice(stood, trade.paid() - refund, rate);
    }
}
