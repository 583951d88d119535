// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {IERC20} from "@openzeppelin/contracts/token/ERC20/IERC20.sol";
import {Signatures} from "../Signatures.sol";
import {Billing, Charge} from "../billing/Billing.sol";
import {Position} from "../billing/Position.sol";
import {Reading, Readings, Source} from "../billing/Reading.sol";
import {IRegistry, Rate} from "../registry/IRegistry.sol";
import {MeterWord} from "../registry/MeterWord.sol";
import {Claim, Claims} from "../sharing/Claim.sol";
import {ISharing} from "../sharing/ISharing.sol";
import {Account, AccountWords} from "./Account.sol";
import {Houses} from "./Houses.sol";
import {Saving, SupplierChange} from "./Saving.sol";
import {SettledLineWords, SettledLines} from "./SettledLines.sol";
import {SignedReadings} from "./SignedReadings.sol";
import {CACHED_TARIFFS, CachedTariff, TariffCache} from "./TariffCache.sol";
import {Trading} from "./Trading.sol";

/// @notice Settles readings. Its address is the one by which a market is known, and `IExchange` is its manual.
contract Exchange is Trading {
    using SignedReadings for bytes;

    /// One call's readings, all for the same slot.
    struct Batch {
        uint32 slot;
        uint32 hiddenFrom;
        bool mayHaveIslands;
        bytes32 domain;
        MeterWord[] meters;
        /// The source of each reading that was not its member's next; empty if there is no such reading.
        Source[] setAside;
        TariffCache tariffs;
        int256 toOperator;
        SettledLines lines;
        /// What each settled member can share. It has no room in a market without sharing.
        Claim[] claims;
        uint256 claimCount;
        /// These three are reused for each member. `position` never holds more than a net.
        Position position;
        Charge due;
        int256 shareable;
    }

    uint8 public constant VERSION = 2;

    uint256 private immutable READING_WINDOW;

    address public sharing;
    /// One more than the last slot for which any reading has been settled.
    uint32 private _settledUntil;
    mapping(uint32 slot => bool) public hasOutageReport;

    constructor(IERC20 token, IRegistry registry) Houses(token, registry) {
        READING_WINDOW = registry.schedule().readingWindow;
    }

    function wireSharing(address sharing_) external only(REGISTRY.operator()) {
        require(clearing == address(0), AlreadyWired());
        sharing = sharing_;
    }

    function settle(uint32 slot, bytes calldata readings) external {
        uint256[] memory participants = readings.participants();
        Batch memory batch = _begin(slot, participants);
        for (uint256 i; i < participants.length; ++i) {
            (uint32 participant, MeterWord meter) = (uint32(participants[i]), batch.meters[i]);
            Source source = readings.sourceAt(i, slot, meter.meter(), batch.domain);
            if (source == Source.None) emit ReadingSkipped(slot, participant, Skip.BadSignature);
            else if (_isDue(participant, slot)) _settle(batch, participant, meter, readings.readingAt(i), source);
            else _setAside(batch, i, source);
        }
        _finish(batch, false);

        for (uint256 i; i < batch.setAside.length; ++i) {
            if (batch.setAside[i] != Source.None) {
                _replace(slot, uint32(participants[i]), readings.readingAt(i), batch.setAside[i]);
            }
        }
    }

    function settleByDefault(uint32 slot, uint256[] calldata participants) external {
        require(block.timestamp >= _end(slot) + READING_WINDOW, ReadingsNotOverdue(slot));
        Batch memory batch = _begin(slot, participants);
        for (uint256 i; i < participants.length; ++i) {
            uint32 participant = uint32(participants[i]);
            if (_isDue(participants[i], slot)) {
                _settle(batch, participant, batch.meters[i], Readings.ZERO, Source.Default);
            } else {
                emit ReadingSkipped(slot, participant, Skip.NotDue);
            }
        }
        _finish(batch, true);
    }

    function resettle(uint32 slot, uint32 participant, address supplier, Charge calldata change)
        external
        only(address(BILLS))
    {
        int256 earned = -change.toSupplier - change.toOperator;
        (bool isDeferred, uint32 hiddenFrom) = _timingOfRevision(slot, _accounts[participant].nextReading() >= slot);
        _creditRevision(participant, slot, earned, isDeferred, hiddenFrom);
        _creditHouse(supplier, change.toSupplier);
        _creditHouse(OPERATOR_HOUSE, change.toOperator);
        _noteEarned(participant, earned);
        _noteCure();
        emit Resettled(slot, participant, change, hiddenFrom);
    }

    function creditShared(uint32 slot, Saving[] calldata savings, SupplierChange[] calldata suppliers)
        external
        only(sharing)
        returns (uint32)
    {
        (bool isDeferred, uint32 hiddenFrom) = _timingOfRevision(slot, true);
        int256 credited;
        for (uint256 i; i < suppliers.length; ++i) {
            _creditHouse(suppliers[i].supplier, suppliers[i].amount);
            credited += suppliers[i].amount;
        }
        for (uint256 i; i < savings.length; ++i) {
            Saving saving = savings[i];
            _creditRevision(saving.participant(), slot, saving.amount(), isDeferred, hiddenFrom);
            credited += saving.amount();
        }
        _creditHouse(msg.sender, -credited);
        if (_isShort()) {
            for (uint256 i; i < savings.length; ++i) {
                _noteEarned(savings[i].participant(), savings[i].amount());
            }
        }
        _noteCure();
        return hiddenFrom;
    }

    function noteOutageReport(uint32 slot) external only(address(OUTAGES)) {
        require(isFinal(slot), SlotNotOver(slot));
        require(slot >= _settledUntil, TooLate(slot));
        hasOutageReport[slot] = true;
    }

    function unpaidReserve(uint256 slot, uint256 participant) external view returns (int256) {
        return BILLS.unpaidReserve(uint32(slot), uint32(participant));
    }

    /// @dev Bills a member's next reading.
    function _settle(Batch memory batch, uint32 participant, MeterWord meter, Reading reading, Source source) private {
        CachedTariff memory tariff = batch.tariffs.entries[meter.tariff() % CACHED_TARIFFS];
        if (!tariff.holds(meter.tariff())) {
            _creditHouse(tariff.supplier, tariff.owed);
            tariff.load(batch.tariffs, meter.tariff());
        }

        reading = _charge(batch, participant, reading, source, tariff.rate);
        Charge memory due = batch.due;
        int256 standby = meter.standsBy() ? _standby(participant, batch.slot) : int256(0);
        unchecked {
            due.toSupplier += tariff.standingCharge;
            tariff.owed += due.toSupplier;
            batch.toOperator += due.toOperator - standby;
            _advance(batch, participant, standby - due.toSupplier - due.toOperator);
        }
        batch.lines.add(participant, reading.net(), due, standby);
        if (batch.claims.length > 0) {
            batch.claims[batch.claimCount++] = Claims.from(participant, batch.shareable, due.grid);
        }
    }

    function _begin(uint32 slot, uint256[] memory participants) private view returns (Batch memory batch) {
        require(block.timestamp >= _end(slot) && isFinal(slot), SlotNotOver(slot));
        (batch.slot, batch.hiddenFrom) = (slot, clearingSlot());
        batch.mayHaveIslands = hasOutageReport[slot] || REGISTRY.mayHaveCuts(slot);
        (batch.domain, batch.meters) = (Signatures.domain(address(this)), REGISTRY.meters(participants, slot));
        _prepare(batch.tariffs, slot);
        batch.lines = SettledLineWords.withRoomFor(participants.length);
        if (sharing != address(0)) batch.claims = new Claim[](participants.length);
    }

    /// @dev Pays the houses what the batch owes them, and logs it.
    function _finish(Batch memory batch, bool byDefault) private {
        if (batch.lines.count == 0) return;
        for (uint256 i; i < CACHED_TARIFFS; ++i) {
            _creditHouse(batch.tariffs.entries[i].supplier, batch.tariffs.entries[i].owed);
        }
        _creditHouse(OPERATOR_HOUSE, batch.toOperator);
        if (batch.slot >= _settledUntil) _settledUntil = batch.slot + 1;

        uint256[] memory lines = batch.lines.finish();
        if (_isShort()) {
            for (uint256 place; place < lines.length;) {
                (uint32 participant, int256 earned, uint256 next) = SettledLineWords.read(lines, place);
                _noteEarned(participant, earned);
                place = next;
            }
        }
        _noteCure();
        emit Settled(batch.slot, byDefault, batch.hiddenFrom, lines);
        if (batch.claimCount > 0) ISharing(sharing).note(batch.slot, Claims.firstOf(batch.claims, batch.claimCount));
    }

    /// @dev A reading that is not the member's next may still replace a default or an estimate.
    function _replace(uint32 slot, uint32 participant, Reading reading, Source source) private {
        (bool replaced, bool expired) = BILLS.replace(slot, participant, reading, source);
        if (!replaced) emit ReadingSkipped(slot, participant, expired ? Skip.WindowClosed : Skip.NotDue);
    }

    /// @dev Sets `batch.due` and `batch.shareable`. Most members need only their account word and their tariff for
    /// that. `BILLS` applies the same rule to the others, and chooses the reading for a default.
    function _charge(Batch memory batch, uint32 participant, Reading reading, Source source, Rate memory rate)
        private
        returns (Reading billed)
    {
        Account account = _accounts[participant];
        int256 traded = account.position(batch.slot);
        if (account.has(AccountWords.HAS_DETAILS)) {
            traded += _takeContracted(batch.slot, participant);
        } else if (source == Source.Meter && !reading.hasShares() && !batch.mayHaveIslands) {
            (batch.position.net, batch.shareable) = (int64(traded), reading.net());
            Billing.charge(batch.due, reading, batch.position, rate);
            return reading;
        }
        (batch.due, billed, batch.shareable) = BILLS.settle(batch.slot, participant, reading, source, traded);
    }

    function _takeContracted(uint32 slot, uint32 participant) private returns (int256 energy) {
        energy = contracted(slot, participant);
        delete _contracted[slot][participant];
        if (_holdings[participant].detailsUntil <= slot + 1) {
            _accounts[participant] = _accounts[participant].without(AccountWords.HAS_DETAILS);
        }
    }

    /// @dev Books a settlement, and moves the account on to its next reading.
    function _advance(Batch memory batch, uint32 participant, int256 change) private {
        Account account = _noteLateness(participant, _accounts[participant], batch.slot, batch.hiddenFrom);
        account = _defer(participant, account, batch.slot, change);
        _store(participant, account.afterReading(batch.slot), change);
    }

    function _setAside(Batch memory batch, uint256 index, Source source) private pure {
        if (batch.setAside.length == 0) batch.setAside = new Source[](batch.meters.length);
        batch.setAside[index] = source;
    }

    function _isDue(uint256 participant, uint32 slot) private view returns (bool) {
        Account account = _accounts[participant];
        return account.has(AccountWords.OPEN) && account.nextReading() == slot && !_hasLeft(account, participant, slot);
    }

    function _standby(uint32 participant, uint32 slot) private view returns (int256) {
        return Billing.spreadDown(REGISTRY.standbyPerDay(participant), slot, SLOT_SECONDS);
    }
}
