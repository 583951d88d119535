// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {BookEntry} from "./BookEntry.sol";
import {Fill} from "./Fill.sol";
import {AuctionTerms, IAuction, ZoneOutcome} from "./IAuction.sol";
import {Outcome, Outcomes} from "./Outcome.sol";
import {WrongSolutionLength} from "./Refusals.sol";
import {Rounds} from "./Round.sol";
import {UniformCheck} from "./uniform/UniformCheck.sol";

/// @notice What all mechanisms share: emergencies come first, tier by tier, each in a uniform auction of its own.
/// The ordinary round gets the offers and the link capacity that remain.
abstract contract Auction is IAuction {
    /// @inheritdoc IAuction
    function check(AuctionTerms calldata terms, bytes calldata solution, BookEntry[] calldata book)
        external
        pure
        returns (Fill[] memory, ZoneOutcome[] memory, int256)
    {
        (Fill[][] memory fills, ZoneOutcome[] memory zones, int256 fees) = checkRounds(terms, solution, book);
        return (fills[fills.length - 1], zones, fees);
    }

    /// @inheritdoc IAuction
    function checkRounds(AuctionTerms calldata terms, bytes calldata solution, BookEntry[] calldata book)
        public
        pure
        returns (Fill[][] memory fills, ZoneOutcome[] memory, int256)
    {
        // The book alone decides which rounds there are, so a clearer cannot leave an emergency out.
        uint256[] memory tiers = Rounds.emergenciesOf(book);
        uint256 size = book.length * Rounds.CLAIM_BYTES;
        fills = new Fill[][](tiers.length + 1);
        require(solution.length == fills.length * size, WrongSolutionLength(fills.length * size));

        Outcome memory outcome = Outcomes.open(terms, book.length);
        for (uint256 i; i < tiers.length; ++i) {
            UniformCheck.check(terms, book, tiers[i], solution, outcome);
            fills[i] = _copy(outcome.fills);
            solution = solution[size:];
        }
        _checkOrdinary(terms, book, solution, outcome);
        fills[tiers.length] = outcome.fills;
        return (fills, outcome.zones, outcome.fees);
    }

    function _checkOrdinary(
        AuctionTerms calldata terms,
        BookEntry[] calldata book,
        bytes calldata claims,
        Outcome memory outcome
    ) internal pure virtual;

    function _copy(Fill[] memory fills) private pure returns (Fill[] memory copy) {
        copy = new Fill[](fills.length);
        for (uint256 i; i < fills.length; ++i) {
            copy[i] = fills[i];
        }
    }
}
