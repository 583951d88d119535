// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {abs} from "../../../src/Units.sol";
import {Source} from "../../../src/billing/Reading.sol";
import {Place} from "../model/Journal.sol";
import {Sheet, isProvisional} from "../model/Sheet.sol";
import {CheckedShares} from "./CheckedShares.sol";

/// @notice Promise 7: a default or an estimate is marked, and a better reading replaces it within the window, once.
abstract contract TrueReadingWins is CheckedShares {
    /// What a slot's settlement would have cost, had the true reading come in place of the default or the estimate.
    mapping(uint32 slot => mapping(uint32 member => int256)) internal costIfTrue;

    /// @notice Judges what a signed reading, or the operator's figure, did to a slot that was settled `before`.
    function _judgeLateReading(Place memory place, Sheet memory before) internal {
        Sheet storage stored = sheets[place.slot][place.member];
        Sheet memory sheet = stored;
        (Source old, Source sent) = (before.billed.source, sheet.sent.source);
        bool isBetter = sent > old || (sent == Source.Operator && old == Source.Operator);
        if (!isBetter || !_isCorrectable(stored)) {
            return _equal(7, "a reading that does not count changes a bill", place, sheet.bill(), before.bill());
        }

        bool isBilled = keccak256(abi.encode(sheet.billed)) == keccak256(abi.encode(sheet.sent));
        _holds(7, "a better reading is ignored", place, isBilled);
        if (!isBilled || sent != Source.Meter) return;
        _atMost(7, "a call stays paid for a share that the true reading lacks", place, _beyondShare(place), 0);
        if (sheet.hasCalls()) return;
        int256 cost = sheet.toSupplier + sheet.toOperator - sheet.standby;
        _equal(7, "a corrected bill differs from a timely one", place, cost, costIfTrue[place.slot][place.member]);
    }

    function _judgeMark(Place memory place, Sheet memory sheet) internal {
        if (isProvisional(sheet.billed.source)) _holds(7, "an estimate is not marked", place, sheet.marked);
        if (sheet.billed.source != Source.Default) return;
        int256 registered = int32(members[place.member].defaultReading);
        _holds(
            7, "a default is not the stated one", place, sheet.billed.net == 0 || abs(sheet.billed.net) == registered
        );
        _holds(7, "a default is billed early", place, sheet.billedAt >= _endOf(place.slot) + READING_WINDOW);
    }
}
