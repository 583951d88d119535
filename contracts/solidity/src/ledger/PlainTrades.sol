// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {AccountWord} from "./AccountWord.sol";

/// @notice The usual case of the ledger's two loops over a book. Each runs from an index to the first entry that needs
/// more, and gives that one's index to its caller, which has the whole rule. `PlainTrades.t.sol` holds them to it.
library PlainTrades {
    /// @notice `Accounts._funds` for accounts that are open, up to date, not leaving, and have no hidden changes.
    function fund(
        mapping(uint256 => uint256) storage words,
        uint256 slot,
        uint256[] calldata participants,
        uint256[] memory amounts,
        uint256 index
    ) internal view returns (uint256) {
        assembly ("memory-safe") {
            mstore(32, words.slot)
            for {} lt(index, participants.length) {} {
                mstore(0, calldataload(add(participants.offset, shl(5, index))))
                let word := sload(keccak256(0, 64))
                let behind := sub(slot, and(shr(8, word), 0xffffffff))
                // `behind` must be 0 or 1, and of `OPEN | HAS_HIDDEN | LEAVING`, which is 11, only the first set.
                if or(shr(1, behind), xor(and(word, 11), 1)) { break }
                index := add(index, 1)
                // The last settlement, if it is that of the slot before.
                let unseen := mul(iszero(behind), signextend(7, shr(104, word)))
                mstore(add(amounts, shl(5, index)), sub(sar(168, word), unseen))
            }
        }
        return index;
    }

    /// @notice `Positions._postLine` for lines that leave their account in credit.
    /// @return next The first line that is not booked.
    /// @return paid The sum of what the booked ones paid.
    function post(mapping(uint256 => uint256) storage words, uint256 slot, uint256[] calldata lines, uint256 index)
        internal
        returns (uint256 next, int256 paid)
    {
        // The stack is full: `slot` becomes the position's shift, and `line` what the line paid.
        slot = AccountWord.shiftOf(slot);
        assembly ("memory-safe") {
            mstore(32, words.slot)
            for { next := index } lt(next, lines.length) { next := add(next, 1) } {
                let line := calldataload(add(lines.offset, shl(5, next)))
                // `TradeLine.taken`: the fill, times -1 if the kind is odd.
                let taken := mul(and(shr(136, line), 0xffffffff), sub(1, and(shr(95, line), 2)))
                if taken {
                    mstore(0, and(shr(104, line), 0xffffffff))
                    let key := keccak256(0, 64)
                    let word := sload(key)
                    line := sar(168, line)
                    // A debt before or after, which is also how an overflow shows.
                    if slt(or(word, sub(word, shl(168, line))), 0) { break }
                    // The bits of the position that the sum flips; a carry must not reach its neighbour.
                    taken := and(xor(word, add(word, shl(slot, taken))), shl(slot, 0xffffffff))
                    sstore(key, sub(xor(word, taken), shl(168, line)))
                    paid := add(paid, line)
                }
            }
        }
    }
}
