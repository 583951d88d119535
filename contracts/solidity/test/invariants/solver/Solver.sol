// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {BookEntry, EMERGENCY_BUY} from "../../../src/auction/BookEntry.sol";
import {AuctionTerms, IAuction} from "../../../src/auction/IAuction.sol";
import {WrongFill} from "../../../src/auction/Refusals.sol";
import {Rounds} from "../../../src/auction/Round.sol";
import {UniformRound} from "./UniformRound.sol";

/// @notice Makes a clearer's solution for any of the auctions.
contract Solver {
    error Refused(bytes reason);

    /// @dev The ordinary round starts as the uniform one. A leaves-up auction then names each fill that it wants.
    function solve(IAuction auction, AuctionTerms calldata terms, BookEntry[] calldata book)
        external
        view
        returns (bytes memory solution)
    {
        solution = _solveUniform(terms, book);
        for (bytes memory reason = _refusal(auction, terms, book, solution); reason.length > 0;) {
            require(bytes4(reason) == WrongFill.selector, Refused(reason));
            // The padding turns the selector into a word of its own.
            (, uint256 step, uint256 fill) = abi.decode(bytes.concat(bytes28(0), reason), (uint256, uint256, uint256));
            for (uint256 i; i < 4; ++i) {
                solution[solution.length - 4 * (book.length - step) + i] = bytes4(uint32(fill))[i];
            }
            reason = _refusal(auction, terms, book, solution);
        }
    }

    function _refusal(IAuction auction, AuctionTerms calldata terms, BookEntry[] calldata book, bytes memory solution)
        private
        view
        returns (bytes memory)
    {
        (bool accepted, bytes memory reason) =
            address(auction).staticcall(abi.encodeCall(IAuction.check, (terms, solution, book)));
        return accepted ? new bytes(0) : reason;
    }

    function _solveUniform(AuctionTerms memory terms, BookEntry[] memory book)
        private
        pure
        returns (bytes memory solution)
    {
        int256[] memory filled = new int256[](book.length);
        for (uint256 round = 1; round <= 4; ++round) {
            uint256 tier = round % 4;
            bool isHeld = tier == Rounds.ORDINARY;
            int256[] memory offered = new int256[](book.length);
            for (uint256 i; i < book.length; ++i) {
                if (!Rounds.admits(tier, book[i])) continue;
                offered[i] = int256(book[i].energy()) - filled[i];
                if (book[i].kind() == EMERGENCY_BUY) isHeld = true;
            }
            if (!isHeld) continue;

            int256[] memory fills = UniformRound.solve(terms, book, offered);
            for (uint256 i; i < book.length; ++i) {
                filled[i] += fills[i];
                solution = abi.encodePacked(solution, int32(fills[i]));
            }
        }
    }
}
