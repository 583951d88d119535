// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

/// @notice Each member's `TraderWord` and `MeterWord`, kept 32 members to a page in the code of a data contract.
/// @dev Every slot reads both words of every member. From storage each costs 2,100 gas; from code, about 300. A page
/// cannot change, so a change writes a new one.
library MemberPages {
    struct Shelf {
        mapping(uint256 number => address) pages;
    }

    uint256 internal constant MEMBERS = 32;
    uint256 internal constant TRADER = 0;
    uint256 internal constant METER = 1;

    /// Returns the 2,049 bytes behind it as the code. Their first is STOP, so a page does nothing if it is called.
    bytes11 private constant CONSTRUCTOR = hex"61080180600a5f395ff300";

    /// @notice The transaction has too little gas to write the registry.
    error PageNotWritten();

    /// @notice Replaces the page that holds a participant.
    function write(Shelf storage shelf, uint256 participant, uint256[64] memory words) internal {
        bytes memory code = abi.encodePacked(CONSTRUCTOR, words);
        address page;
        assembly ("memory-safe") {
            page := create(0, add(code, 32), mload(code))
        }
        require(page != address(0), PageNotWritten());
        shelf.pages[participant / MEMBERS] = page;
    }

    /// @notice The page that holds a participant; all zero if there is none.
    function read(Shelf storage shelf, uint256 participant) internal view returns (uint256[64] memory words) {
        address page = shelf.pages[participant / MEMBERS];
        assembly ("memory-safe") {
            extcodecopy(page, words, 1, 2048)
        }
    }

    /// @notice One of a participant's two words; zero for an unknown participant.
    function word(Shelf storage shelf, uint256 participant, uint256 which) internal view returns (uint256 value) {
        address page = shelf.pages[participant >> 5];
        uint256 index = indexOf(participant, which);
        assembly ("memory-safe") {
            extcodecopy(page, 0, add(1, shl(5, index)), 32)
            value := mload(0)
        }
    }

    /// @notice `word` for each of a list. Neighbours share a page, which is copied once.
    /// @return values The words.
    /// @return anyBits The bits that are set in any of them.
    function list(Shelf storage shelf, uint256[] calldata participants, uint256 which)
        internal
        view
        returns (uint256[] memory values, uint256 anyBits)
    {
        values = new uint256[](participants.length);
        assembly ("memory-safe") {
            let current := not(0)
            let copy := mload(0x40)
            let end := shl(5, participants.length)
            for { let place := 0 } lt(place, end) {} {
                let participant := calldataload(add(participants.offset, place))
                if xor(shr(5, participant), current) {
                    current := shr(5, participant)
                    mstore(0, current)
                    mstore(32, shelf.slot)
                    extcodecopy(sload(keccak256(0, 64)), copy, add(1, shl(5, which)), 2048)
                }
                let value := mload(add(copy, shl(6, and(participant, 31))))
                place := add(place, 32)
                mstore(add(values, place), value)
                anyBits := or(anyBits, value)
            }
        }
    }

    function indexOf(uint256 participant, uint256 which) internal pure returns (uint256) {
        return (participant & 31) << 1 | which;
    }
}
