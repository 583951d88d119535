// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {abs, clamp} from "../Units.sol";
import {ZoneOutcome} from "../auction/IAuction.sol";
import {Positions} from "../billing/Position.sol";
import {Trade, Trades} from "../billing/Trade.sol";
import {Rate} from "../registry/IRegistry.sol";
import {MeterWord} from "../registry/MeterWord.sol";
import {Account, AccountWords} from "./Account.sol";
import {Accounts} from "./Accounts.sol";
import {Delivery} from "./IExchange.sol";
import {PriceWord, PriceWords} from "./PriceWord.sol";
import {CACHED_TARIFFS, CachedTariff, TariffCache} from "./TariffCache.sol";
import {TradeLine} from "./TradeLine.sol";

/// @notice What the modules may do to accounts: book trades, lock collateral, deliver contracts and pay for reserve.
abstract contract Trading is Accounts {
    /// The hash of a slot's trades, against which `Outages` checks the list that it is given.
    struct TradeLog {
        uint32 slot;
        bytes28 hash;
    }

    /// A member with more unsettled slots than this has no free funds.
    uint256 private constant MOST_UNSETTLED = 8;
    /// No premium, refund or withdrawal can outweigh it.
    int256 private constant NO_FREE_FUNDS = type(int192).min;

    uint256 internal immutable SLOT_SECONDS;

    address public reserves;

    mapping(uint256 slot => mapping(uint256 zone => PriceWord)) public zonePrices;
    /// For an even slot and an odd one.
    TradeLog[2] private _tradeLogs;

    modifier only(address sender) {
        require(msg.sender == sender, NotAllowed());
        _;
    }

    constructor() {
        SLOT_SECONDS = REGISTRY.rules().slotSeconds;
    }

    function wire(address clearing_, address forwards_, address reserves_) external only(REGISTRY.operator()) {
        require(clearing == address(0), AlreadyWired());
        (clearing, forwards, reserves) = (clearing_, forwards_, reserves_);
    }

    function conclude(uint32 slot, ZoneOutcome[] calldata zones, uint32 clearer, uint256 fee) external only(clearing) {
        (cleared, isPosting) = (slot + 1, true);
        for (uint256 i; i < zones.length; ++i) {
            ZoneOutcome calldata zone = zones[i];
            if (zone.priced) zonePrices[slot][i] = PriceWords.pack(zone.price, zone.lowest, zone.highest);
        }
        if (fee > 0) {
            _creditHouse(OPERATOR_HOUSE, -int256(fee));
            _store(clearer, _accounts[clearer], int256(fee));
            _noteEarned(clearer, int256(fee));
        }
    }

    function post(uint32 slot, TradeLine[] calldata lines, bool last) external only(clearing) {
        _creditHouse(OPERATOR_HOUSE, _postFills(slot, lines));
        if (_isShort()) {
            for (uint256 i; i < lines.length; ++i) {
                _noteEarned(lines[i].owner(), -lines[i].paid());
            }
        }
        _noteCure();
        if (last) isPosting = false;
    }

    function lock(uint32 participant, int256 amount, int256 received) external only(forwards) {
        Account account = _accounts[participant];
        if (amount >= 0) {
            _requireQuiet();
            require(account.has(AccountWords.OPEN) && !account.has(AccountWords.LEAVING), AccountNotOpen(participant));
            int256 free = freeFunds(participant);
            if (free == NO_FREE_FUNDS) revert ReadingsOutstanding(account.nextReading(), openSlot() - 1);
            require(free + received >= amount, InsufficientFunds(free));
        }
        _changeLocked(participant, amount);
        _store(participant, account, received - amount);
        _noteEarned(participant, received);
    }

    function deliver(Delivery calldata delivery) external only(forwards) {
        (uint32 buyer, uint32 seller) = (delivery.buyer, delivery.seller);
        _changeLocked(buyer, -delivery.freed);
        _deliverTo(
            delivery.slot, Trades.pack(buyer, seller, delivery.energy, delivery.earned + delivery.fees), delivery.freed
        );
        _deliverTo(delivery.slot, Trades.pack(seller, buyer, -delivery.energy, -delivery.earned), 0);
        _creditHouse(OPERATOR_HOUSE, delivery.fees);
        _noteEarned(seller, delivery.earned);
        _noteEarned(buyer, -delivery.earned);
        _noteCure();
    }

    function noteCall(uint32 slot, uint32 buyer) external only(reserves) {
        _accounts[buyer] = _withDetails(_accounts[buyer], buyer, slot);
    }

    function payReserve(uint32 slot, uint32 buyer, uint32 provider, int256 energy, int256 price)
        external
        only(reserves)
        returns (int256 answered, int256 paid)
    {
        _requireQuiet();
        uint32 next = _accounts[provider].nextReading();
        require(next > slot, ReadingsOutstanding(next, slot));
        if (energy == 0) return (0, 0);

        // Never out of money that open slots may claim: two accounts could otherwise print money between them.
        paid = abs(energy) * price;
        int256 free = freeFunds(buyer);
        require(free + _recall(buyer, paid - free) >= paid, InsufficientFunds(free));
        _store(buyer, _accounts[buyer], -paid);
        _store(provider, _accounts[provider], paid);
        _noteEarned(provider, paid);
        _noteCure();
        return (energy, paid);
    }

    function tradesHash(uint32 slot) external view returns (bytes28) {
        require(_tradeLogs[slot % 2].slot <= slot, TooLate(slot));
        return _hashSoFar(slot);
    }

    function freeFunds(uint32 participant) public view returns (int256 free) {
        Account account = _accounts[participant];
        free = account.balance();
        uint32 next = account.nextReading();
        for (uint32 slot = next; slot < openSlot(); ++slot) {
            (bool isUnsettled, int256 traded) = unsettledPosition(slot, participant);
            if (!isUnsettled) break;
            if (slot == next + MOST_UNSETTLED) return NO_FREE_FUNDS;
            free -= BILLS.openClaim(slot, participant, traded);
        }
    }

    function unsettledPosition(uint32 slot, uint32 participant) public view returns (bool isUnsettled, int256 traded) {
        Account account = _accounts[participant];
        uint256 next = account.nextReading();
        if (!account.has(AccountWords.OPEN) || slot < next || _hasLeft(account, participant, slot)) return (false, 0);
        return (true, (slot < next + 2 ? account.position(slot) : int256(0)) + contracted(slot, participant));
    }

    function _prepare(TariffCache memory cache, uint32 slot) internal view {
        (cache.registry, cache.slot, cache.slotSeconds) = (REGISTRY, slot, SLOT_SECONDS);
    }

    /// @return fees The sum of all that was paid, which is the operator's.
    function _postFills(uint32 slot, TradeLine[] calldata lines) private returns (int256 fees) {
        MeterWord[] memory meters = REGISTRY.meters(_ownersOf(lines), slot);
        bool mayBeIslanded = REGISTRY.mayHaveCuts(slot);
        TariffCache memory tariffs;
        _prepare(tariffs, slot);
        bytes28 hash = _hashSoFar(slot);
        for (uint256 i; i < lines.length; ++i) {
            Trade trade = lines[i].trade();
            if (trade.energy() == 0) continue;
            MeterWord meter = meters[i];
            CachedTariff memory tariff = tariffs.entries[meter.tariff() % CACHED_TARIFFS];
            if (!tariff.holds(meter.tariff())) tariff.load(tariffs, meter.tariff());
            _postFill(slot, trade, tariff.rate, mayBeIslanded);
            hash = trade.hashedOnto(hash);
            unchecked {
                fees += trade.paid();
            }
        }
        _logTrades(slot, hash);
    }

    function _postFill(uint32 slot, Trade trade, Rate memory rate, bool mayBeIslanded) private {
        uint32 participant = trade.participant();
        Account account = _accounts[participant];
        if (Positions.priceMatters(trade, rate, mayBeIslanded)) {
            BILLS.noteFill(slot, trade, rate);
            account = _withDetails(account, participant, slot);
        }
        unchecked {
            account = account.withPosition(slot, account.position(slot) + trade.energy());
            if (trade.paid() < 0) account = _defer(participant, account, slot, -trade.paid());
            _store(participant, account, -trade.paid());
        }
    }

    /// @dev A contract's earnings are not deferred like a fill's, because collateral stands behind them.
    function _deliverTo(uint32 slot, Trade trade, int256 freed) private {
        uint32 participant = trade.participant();
        BILLS.noteDelivery(slot, trade);
        if (trade.energy() > 0) _contracted[slot][participant].bought += uint32(uint256(trade.energy()));
        else _contracted[slot][participant].sold += uint32(uint256(-trade.energy()));
        _logTrades(slot, trade.hashedOnto(_hashSoFar(slot)));
        _store(participant, _withDetails(_accounts[participant], participant, slot), freed - trade.paid());
    }

    function _withDetails(Account account, uint32 participant, uint32 slot) private returns (Account) {
        if (_holdings[participant].detailsUntil <= slot) _holdings[participant].detailsUntil = slot + 1;
        return account.with(AccountWords.HAS_DETAILS);
    }

    /// @dev A page that is posted two slots late must not replace the log of a newer slot's deliveries.
    function _logTrades(uint32 slot, bytes28 hash) private {
        if (_tradeLogs[slot % 2].slot <= slot) _tradeLogs[slot % 2] = TradeLog(slot, hash);
    }

    /// @dev Takes back from a requested withdrawal what a buyer lacks, or requesting one would make its calls free.
    function _recall(uint32 participant, int256 lacking) private returns (int256 recalled) {
        Holdings storage holdings = _holdings[participant];
        recalled = clamp(lacking, 0, int256(uint256(holdings.withdrawing)));
        if (recalled == 0) return 0;
        holdings.withdrawing -= uint96(uint256(recalled));
        _store(participant, _accounts[participant], recalled);
        emit Withdrawn(participant, 0, uint256(recalled), 0);
    }

    function _changeLocked(uint32 participant, int256 change) private {
        Holdings storage holdings = _holdings[participant];
        holdings.locked = uint128(uint256(int256(uint256(holdings.locked)) + change));
    }

    function _hashSoFar(uint32 slot) private view returns (bytes28) {
        TradeLog storage log = _tradeLogs[slot % 2];
        return log.slot == slot ? log.hash : bytes28(0);
    }

    /// @dev Money that a clearing on its way counts on must not be spent a second time.
    function _requireQuiet() private view {
        require(clearingSlot() == 0 && !isPosting, ClearingInProgress());
    }

    function _ownersOf(TradeLine[] calldata lines) private pure returns (uint256[] memory owners) {
        owners = new uint256[](lines.length);
        for (uint256 i; i < lines.length; ++i) {
            owners[i] = lines[i].owner();
        }
    }
}
