// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {MeterWord} from "./MeterWord.sol";
import {TraderWord} from "./TraderWord.sol";

uint256 constant PAGE_MEMBERS = 32;

/// @notice One word for each member, 32 members to a page.
struct PageStore {
    mapping(uint256 number => address) pages;
}

using MemberPages for PageStore global;

/// @notice Keeps members' words in the code of data contracts.
/// @dev Every slot reads the words of every member. From storage each costs 2,100 gas; from code, about 300. Code
/// cannot change, so a change writes a new page.
library MemberPages {
    uint256 private constant PAGE_BYTES = 32 * PAGE_MEMBERS;

    /// Returns the 1,025 bytes behind it as the code. Their first is STOP, so a page does nothing if it is called.
    bytes11 private constant CONSTRUCTOR = hex"61040180600a5f395ff300";

    /// @notice The transaction has too little gas to write the registry.
    error PageNotWritten();

    /// @notice Replaces the page that holds a participant.
    function write(PageStore storage store, uint256 participant, uint256[PAGE_MEMBERS] memory words) internal {
        bytes memory code = abi.encodePacked(CONSTRUCTOR, words);
        address page;
        assembly ("memory-safe") {
            page := create(0, add(code, 32), mload(code))
        }
        require(page != address(0), PageNotWritten());
        store.pages[participant / PAGE_MEMBERS] = page;
    }

    /// @notice Copies the page that holds a participant into `words`; all zero if there is none.
    function read(PageStore storage store, uint256 participant, uint256[PAGE_MEMBERS] memory words) internal view {
        address page = store.pages[participant / PAGE_MEMBERS];
        uint256 size = PAGE_BYTES;
        assembly ("memory-safe") {
            extcodecopy(page, words, 1, size)
        }
    }

    /// @notice A participant's word; zero for an unknown one.
    function word(PageStore storage store, uint256 participant) internal view returns (uint256 value) {
        address page = store.pages[participant / PAGE_MEMBERS];
        uint256 offset = 1 + 32 * (participant % PAGE_MEMBERS);
        assembly ("memory-safe") {
            extcodecopy(page, 0, offset, 32)
            value := mload(0)
        }
    }

    /// @notice `word` for each of a list. Neighbours share a page, which is copied once.
    function list(PageStore storage store, uint256[] calldata participants)
        internal
        view
        returns (uint256[] memory words)
    {
        words = new uint256[](participants.length);
        uint256[PAGE_MEMBERS] memory page;
        uint256 number = type(uint256).max;
        for (uint256 i; i < participants.length; ++i) {
            uint256 participant = participants[i];
            if (participant / PAGE_MEMBERS != number) {
                number = participant / PAGE_MEMBERS;
                read(store, participant, page);
            }
            words[i] = page[participant % PAGE_MEMBERS];
        }
    }

    /// @notice The same list as `TraderWord`s, not a copy.
    function asTraders(uint256[] memory words) internal pure returns (TraderWord[] memory traders) {
        assembly ("memory-safe") {
            traders := words
        }
    }

    /// @notice The same list as `MeterWord`s, not a copy.
    function asMeters(uint256[] memory words) internal pure returns (MeterWord[] memory meters) {
        assembly ("memory-safe") {
            meters := words
        }
    }
}
