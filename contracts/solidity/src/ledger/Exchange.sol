// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {IERC20} from "@openzeppelin/contracts/token/ERC20/IERC20.sol";
import {Signatures} from "../Signatures.sol";
import {Words} from "../Words.sol";
import {IRegistry, Rate} from "../registry/IRegistry.sol";
import {MeterWord} from "../registry/MeterWord.sol";
import {AccountWord} from "./AccountWord.sol";
import {Accounts} from "./Accounts.sol";
import {Batch, READING, READING_BYTES} from "./Batch.sol";
import {PlainReadings} from "./PlainReadings.sol";
import {Positions} from "./Positions.sol";
import {Bill, Residuals} from "./Residuals.sol";
import {SettledLines} from "./SettledLines.sol";

/// @notice The exchange's ledger, and the address by which a market is known. `IExchange` is its manual.
contract Exchange is Positions {
    using AccountWord for uint256;
    using PlainReadings for Batch;
    using Signatures for bytes;
    using Words for uint256[];

    uint256 private immutable SLOT_SECONDS;
    uint256 private immutable READING_WINDOW;

    constructor(IERC20 token, IRegistry registry) Accounts(token, registry) {
        SLOT_SECONDS = registry.rules().slotSeconds;
        READING_WINDOW = registry.schedule().readingWindow;
    }

    function settle(uint32 slot, bytes calldata readings) external {
        uint256[] memory participants = _participantsOf(readings);
        Batch memory batch = _begin(slot, participants);
        for (uint256 i; i < participants.length; ++i) {
            if (batch.canStart(i)) i = batch.settleFrom(_words, readings, i);
            if (i == participants.length) break;
            uint256 meter = batch.meters.get(i);
            bool signed = _readSigned(batch, readings, i, MeterWord.meter(meter));
            if (signed) _settle(batch, participants.get(i), meter, false);
            else emit ReadingSkipped(slot, uint32(participants[i]), Skip.BadSignature);
        }
        _finish(batch, false);
    }

    function settleByDefault(uint32 slot, uint256[] calldata participants) external {
        require(block.timestamp >= _end(slot) + READING_WINDOW, ReadingsNotOverdue(slot));
        Batch memory batch = _begin(slot, participants);
        for (uint256 i; i < participants.length; ++i) {
            _settle(batch, participants[i], batch.meters[i], true);
        }
        _finish(batch, true);
    }

    function _begin(uint32 slot, uint256[] memory participants) private view returns (Batch memory batch) {
        require(block.timestamp >= _end(slot) && isFinal(slot), SlotNotOver(slot));
        batch.slot = slot;
        batch.hiddenFrom = clearingSlot();
        batch.domain = Signatures.domain(address(this));
        batch.meters = participants.ask(address(REGISTRY), abi.encodeCall(IRegistry.meters, (Words.none(), slot)));
        batch.place = type(uint256).max;
        batch.lines = new uint256[](2 * participants.length);
    }

    /// @dev Settles the reading that is in `batch.bill`, or the default, if it is the account's next.
    function _settle(Batch memory batch, uint256 participant, uint256 meter, bool byDefault) private {
        uint256 word = _words[participant];
        if (word == 0 || word.nextReading() != batch.slot || _hasLeft(word, participant, batch.slot)) {
            emit ReadingSkipped(uint32(batch.slot), uint32(participant), Skip.NotDue);
            return;
        }
        if (batch.place != MeterWord.place(meter)) _moveTo(batch, meter);

        Bill memory bill = batch.bill;
        if (byDefault) bill.net = _defaultReading(meter, batch.rate);
        bill.spot = word.position(batch.slot);
        bill.contracted = word & AccountWord.HAS_CONTRACTS == 0 ? int256(0) : _takeContracted(batch.slot, participant);
        Residuals.charge(bill, batch.rate, int256(SLOT_SECONDS));
        if (bill.reserve != 0) unpaidReserve[batch.slot][participant] = bill.reserve;

        int256 standby = meter & MeterWord.STANDS_BY == 0 ? int256(0) : _standby(participant, batch.slot);
        unchecked {
            bill.toSupplier += batch.standing;
            batch.toSupplier += bill.toSupplier;
            batch.toOperator += bill.toOperator - standby;
            int256 change = standby - bill.toSupplier - bill.toOperator;
            _store(participant, _advance(batch, _noteLateness(batch, word, participant), participant, change), change);
        }
        batch.lineCount = SettledLines.write(batch.lines, batch.lineCount, participant, bill, standby);
    }

    function _moveTo(Batch memory batch, uint256 meter) private {
        _creditHouse(batch.supplier, batch.toSupplier);
        (batch.place, batch.toSupplier) = (MeterWord.place(meter), 0);
        batch.bill.prices = zonePrices[batch.slot][MeterWord.zone(meter)];
        (batch.rate, batch.supplier) = REGISTRY.rateIn(MeterWord.tariff(meter), uint32(batch.slot));
        batch.standing = Residuals.spreadDown(batch.rate.standingPerDay, batch.slot, SLOT_SECONDS);
        batch.intricate = _isLate(batch) || Residuals.rewardsResale(batch.bill.prices, batch.rate);
    }

    /// @dev Whether an order needed these readings by its gate, and its slot is now being cleared.
    function _isLate(Batch memory batch) private pure returns (bool) {
        return batch.slot + 2 < batch.hiddenFrom;
    }

    /// @dev A late reading leaves that order void. Any other drops the flag of hidden changes that no longer matter.
    function _noteLateness(Batch memory batch, uint256 word, uint256 participant) private returns (uint256) {
        if (_isLate(batch)) {
            _hiddenRecord(participant, uint32(batch.hiddenFrom)).wasLate = true;
            return word | AccountWord.HAS_HIDDEN;
        }
        bool matters = word & AccountWord.HAS_HIDDEN != 0 && _holdings[participant].hiddenFrom == batch.hiddenFrom;
        return matters ? word : word & ~AccountWord.HAS_HIDDEN;
    }

    /// @dev The next slot's funds leave this settlement out. One too large for the account's word is hidden instead,
    /// unless that slot is over and the record serves a later one.
    function _advance(Batch memory batch, uint256 word, uint256 participant, int256 change) private returns (uint256) {
        if (change == int64(change)) return word.settled(batch.slot, change);
        if (!_isLate(batch)) _hiddenRecord(participant, uint32(batch.slot + 2)).hidden += int128(change);
        return word.settled(batch.slot, 0) | AccountWord.HAS_HIDDEN;
    }

    function _takeContracted(uint256 slot, uint256 participant) private returns (int256 energy) {
        energy = contracted[slot][participant];
        if (energy != 0) delete contracted[slot][participant];
    }

    function _finish(Batch memory batch, bool byDefault) private {
        _creditHouse(batch.supplier, batch.toSupplier);
        _creditHouse(OPERATOR, batch.toOperator);
        if (batch.lineCount == 0) return;
        uint256[] memory lines = batch.lines;
        lines.shorten(batch.lineCount);
        if (_isShort()) {
            for (uint256 place; place < lines.length;) {
                (uint256 participant, int256 earned, uint256 next) = SettledLines.read(lines, place);
                _noteEarned(participant, earned);
                place = next;
            }
        }
        lines.log(Settled.selector, batch.slot, abi.encode(byDefault, batch.hiddenFrom, Words.none()));
    }

    function _standby(uint256 participant, uint256 slot) private view returns (int256) {
        return Residuals.spreadDown(REGISTRY.standbyPerDay(uint32(participant)), slot, SLOT_SECONDS);
    }

    /// @dev Unpacks a reading into `batch.bill`, and says whether the meter signed it.
    function _readSigned(Batch memory batch, bytes calldata readings, uint256 index, address meter)
        private
        view
        returns (bool)
    {
        unchecked {
            uint256 from = index * READING_BYTES;
            bytes32 structHash = _unpack(batch.bill, batch.slot, readings.wordAt(from));
            (bytes32 r, bytes32 vs) = (readings.wordAt(from + 20), readings.wordAt(from + 52));
            return Signatures.signedBy(meter, batch.domain, structHash, r, vs);
        }
    }

    function _defaultReading(uint256 meter, Rate memory rate) private pure returns (int256) {
        int256 amount = int256(uint256(MeterWord.defaultReading(meter)));
        return rate.importPrice >= -rate.exportPrice ? amount : -amount;
    }

    function _unpack(Bill memory bill, uint256 slot, bytes32 fields) private pure returns (bytes32 structHash) {
        bytes32 typeHash = READING;
        assembly ("memory-safe") {
            mstore(bill, sar(224, shl(32, fields)))
            mstore(add(bill, 32), sar(224, shl(64, fields)))
            mstore(add(bill, 64), shr(224, shl(96, fields)))
            mstore(add(bill, 96), sar(224, shl(128, fields)))
            let place := mload(0x40)
            mstore(place, typeHash)
            mstore(add(place, 32), shr(224, fields))
            mstore(add(place, 64), slot)
            mcopy(add(place, 96), bill, 128)
            structHash := keccak256(place, 224)
        }
    }

    function _participantsOf(bytes calldata readings) private pure returns (uint256[] memory participants) {
        require(readings.length % READING_BYTES == 0, MalformedReadings());
        participants = new uint256[](readings.length / READING_BYTES);
        assembly ("memory-safe") {
            let place := participants
            let end := add(readings.offset, readings.length)
            for { let reading := readings.offset } lt(reading, end) { reading := add(reading, READING_BYTES) } {
                place := add(place, 32)
                mstore(place, shr(224, calldataload(reading)))
            }
        }
    }
}
