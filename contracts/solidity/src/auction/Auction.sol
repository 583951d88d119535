// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {AuctionTerms, IAuction, ZoneOutcome} from "./IAuction.sol";
import {WrongSolutionLength} from "./Refusals.sol";
import {Round, Rounds} from "./Round.sol";
import {Tallies, Tally} from "./Tally.sol";
import {UniformCheck} from "./uniform/UniformCheck.sol";

/// @notice What all mechanisms share: emergencies come first, tier by tier, each in a uniform auction of its own.
/// The ordinary round gets the offers and the link capacity that remain.
abstract contract Auction is IAuction {
    /// @inheritdoc IAuction
    function check(AuctionTerms calldata terms, bytes calldata solution, uint256[] calldata book)
        external
        pure
        returns (int256[] memory, ZoneOutcome[] memory, int256)
    {
        Round[] memory rounds = _split(book, solution);
        Tally memory tally = Tallies.open(terms, book.length);
        for (uint256 i = 0; i < rounds.length - 1; ++i) {
            UniformCheck.check(terms, book, rounds[i], tally);
        }
        _checkOrdinary(terms, book, rounds[rounds.length - 1], tally);
        return (tally.fills, tally.zones, tally.fees);
    }

    function _checkOrdinary(
        AuctionTerms calldata terms,
        uint256[] calldata book,
        Round memory round,
        Tally memory tally
    ) internal pure virtual;

    /// @dev The book alone decides which rounds there are, so a clearer cannot leave an emergency out.
    function _split(uint256[] calldata book, bytes calldata solution) private pure returns (Round[] memory rounds) {
        uint256 tiers = Rounds.tiersOf(book);
        uint256 size = book.length * Rounds.CLAIM_BYTES;
        uint256 count = 1;
        for (uint256 tier = 1; tier <= Rounds.LOWEST_TIER; ++tier) {
            count += (tiers >> tier) & 1;
        }
        if (solution.length != count * size) revert WrongSolutionLength(count * size);

        rounds = new Round[](count);
        count = 0;
        for (uint256 tier = 1; tier <= Rounds.LOWEST_TIER; ++tier) {
            if ((tiers >> tier) & 1 == 0) continue;
            rounds[count++] = Rounds.open(tier, solution);
            solution = solution[size:];
        }
        rounds[count] = Rounds.open(0, solution);
    }
}
