// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {MeterWord} from "../registry/MeterWord.sol";
import {AccountWord} from "./AccountWord.sol";
import {Batch, READING, READING_BYTES} from "./Batch.sol";

/// @notice Settles the usual reading for a third of the computation: one that is signed and due, has no share in an
/// outage or a reserve, and costs just the tariff, on an account with no flag and no debt. `Exchange._settle` is the
/// rule, and takes all others. `PlainReadings.t.sol` holds the two equal.
library PlainReadings {
    /// @dev What the readings of one run share. The assembly reads these at 0x00, 0x20 and so on to 0xe0.
    /// @param account The low 40 bits of a plain account: only the open flag, and this slot's reading next.
    /// @param place The bits of `PLACE` in a plain meter's word.
    /// @param shift Where the slot's position lies in an account.
    /// @param message The EIP-712 struct, with the participant and the net left to fill in.
    /// @param envelope The EIP-712 prefix and domain, with the struct's hash left to fill in.
    struct Run {
        uint256 account;
        uint256 place;
        uint256 shift;
        int256 standing;
        int256 importPrice;
        int256 exportPrice;
        bytes message;
        bytes envelope;
    }

    /// A meter word's zone, tariff and standby flag.
    uint256 private constant PLACE = 0x0100000000ffffffff << 160;
    /// A reading's outage, outage seconds and reserve, in its first word.
    uint256 private constant SHARES = 0xffffffffffffffffffffffff << 96;

    /// @notice Whether a run can start at a reading.
    function canStart(Batch memory batch, uint256 index) internal pure returns (bool) {
        return !batch.intricate && index < batch.meters.length && MeterWord.place(batch.meters[index]) == batch.place;
    }

    /// @notice Settles from a reading on, and gives the first that is not plain.
    function settleFrom(
        Batch memory batch,
        mapping(uint256 => uint256) storage words,
        bytes calldata readings,
        uint256 index
    ) internal returns (uint256) {
        (uint256 count, int256 paid) = _settle(
            _open(batch),
            words,
            readings[index * READING_BYTES:],
            _placeIn(batch.meters, index),
            _placeIn(batch.lines, batch.lineCount)
        );
        batch.toSupplier += paid;
        batch.lineCount += count;
        return index + count;
    }

    function _open(Batch memory batch) private pure returns (Run memory) {
        return Run({
            account: AccountWord.opened(batch.slot),
            place: batch.place << 160,
            shift: AccountWord.shiftOf(batch.slot),
            standing: batch.standing,
            importPrice: batch.rate.importPrice,
            exportPrice: batch.rate.exportPrice,
            message: abi.encode(READING, 0, batch.slot, 0, 0, 0, 0),
            envelope: abi.encodePacked(hex"1901", batch.domain, bytes32(0))
        });
    }

    /// @dev The stack is full, so variables are used again; the comments say for what. A run that stops may have
    /// written half a line, which the next line replaces.
    /// @param meter Where the first reading's `MeterWord` is in memory, and `line` where its line goes.
    function _settle(
        Run memory run,
        mapping(uint256 => uint256) storage words,
        bytes calldata readings,
        uint256 meter,
        uint256 line
    ) private returns (uint256 count, int256 paid) {
        assembly ("memory-safe") {
            // Gives all ones, which is no address, if the signature has no signer.
            function signerOf(terms, reading) -> signer {
                let place := mload(add(terms, 0xc0))
                mstore(add(place, 0x40), shr(224, calldataload(reading)))
                mstore(add(place, 0x80), sar(224, calldataload(add(reading, 4))))
                signer := keccak256(add(place, 0x20), 224)
                place := mload(add(terms, 0xe0))
                mstore(add(place, 0x42), signer)
                signer := keccak256(add(place, 0x20), 66)

                // The digest, v, r and s for `ecrecover`. The top bit of the compact s is v.
                place := mload(0x40)
                mstore(place, signer)
                calldatacopy(add(place, 0x40), add(reading, 20), 64)
                signer := mload(add(place, 0x60))
                mstore(add(place, 0x20), add(27, shr(255, signer)))
                mstore(add(place, 0x60), shr(1, shl(1, signer)))
                mstore(0, not(0))
                pop(staticcall(gas(), 1, place, 128, 0, 32))
                signer := mload(0)
            }

            // Until the loop ends, `count` is where the readings start and `readings.length` where they end.
            count := readings.offset
            readings.length := add(readings.offset, readings.length)
            for {} lt(readings.offset, readings.length) { readings.offset := add(readings.offset, READING_BYTES) } {
                let fields := calldataload(readings.offset)
                mstore(0, shr(224, fields))
                mstore(32, words.slot)
                let key := keccak256(0, 64)
                let word := sload(key)
                if or(and(fields, SHARES), xor(and(word, 0xffffffffff), mload(run))) { break }
                if xor(and(mload(meter), PLACE), mload(add(run, 0x20))) { break }

                // `due` is the residual first, and then what it costs: a negative one takes the export price.
                let due := sub(signextend(3, shr(192, fields)), signextend(3, shr(mload(add(run, 0x40)), word)))
                mstore(line, or(shl(192, shr(192, fields)), shr(64, shl(192, due))))
                due := add(mul(due, mload(add(add(run, 0x80), shl(5, slt(due, 0))))), mload(add(run, 0x60)))
                // `fields` becomes the charged account. Stop at a debt (or overflow), or a settlement beyond 64 bits.
                fields := sub(word, shl(168, due))
                if or(slt(or(word, fields), 0), shr(64, add(due, 0x7fffffffffffffff))) { break }
                if xor(signerOf(run, readings.offset), shr(96, shl(96, mload(meter)))) { break }

                // `AccountWord.settled`, with `word` as the mask of the position and the last settlement.
                word := or(shl(mload(add(run, 0x40)), 0xffffffff), shl(104, 0xffffffffffffffff))
                sstore(key, add(or(and(fields, not(word)), shr(88, shl(192, sub(0, due)))), 0x100))
                mstore(line, or(mload(line), shr(128, shl(136, due))))
                paid := add(paid, due)
                meter := add(meter, 32)
                line := add(line, 32)
            }
            count := div(sub(readings.offset, count), READING_BYTES)
        }
    }

    function _placeIn(uint256[] memory list, uint256 index) private pure returns (uint256 place) {
        assembly ("memory-safe") {
            place := add(list, shl(5, add(index, 1)))
        }
    }
}
