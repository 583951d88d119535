// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {AccountWord} from "../../src/ledger/AccountWord.sol";
import {Fixture} from "../support/Fixture.sol";
import {VM} from "../support/Vm.sol";

/// @notice Holds the quick paths of funding and booking to the general ones. Each account gets a random word, and a
/// twin that differs only in something that sends it down the general path.
contract PlainTradesTest is Fixture {
    using AccountWord for uint256;

    uint256 private constant ACCOUNTS = 4;
    uint256 private constant TWIN = 100;
    uint256 private constant ENTRIES = 12;
    /// Where `Accounts._words` is in the exchange's storage.
    uint256 private constant WORDS_SLOT = 4;
    int256 private constant TWINS_DEBT = 1 << 86;

    function setUp() public {
        _deploy(2, 0);
        VM.assertEq(_word(1), AccountWord.opened(0).withBalance(DEPOSIT));
    }

    /// @dev A twin has the flag of hidden changes, but none. The list repeats accounts, and has one that is unknown.
    function testFuzz_Plain_accounts_have_the_funds_that_the_general_rule_gives(uint256 seed, uint16 start) public {
        for (uint256 i; i < ACCOUNTS; ++i) {
            uint256 dice = _roll(seed, i);
            uint256 flags = AccountWord.OPEN | (dice & AccountWord.HAS_CONTRACTS);
            if (dice % 5 == 0) flags |= AccountWord.LEAVING;
            uint256 word = (dice >> 40 << 40) | (start + (dice >> 8) % 4) << 8 | flags;
            _setWord(i, word);
            _setWord(TWIN + i, word | AccountWord.HAS_HIDDEN);
        }
        (uint256[] memory plain, uint256[] memory twins) = (new uint256[](ENTRIES), new uint256[](ENTRIES));
        for (uint256 i; i < ENTRIES; ++i) {
            plain[i] = _roll(seed, ACCOUNTS + i) % (ACCOUNTS + 1);
            twins[i] = TWIN + plain[i];
        }

        int256[] memory quick = exchange.funds(uint32(start) + 2, plain);
        int256[] memory general = exchange.funds(uint32(start) + 2, twins);
        for (uint256 i; i < ENTRIES; ++i) {
            VM.assertEq(quick[i], general[i]);
        }
    }

    /// @dev A twin is deep in debt. The lines repeat accounts, and take some into debt and out again.
    function testFuzz_Plain_lines_are_booked_as_the_general_rule_books_them(uint256 seed, uint32 slot) public {
        for (uint256 i; i < ACCOUNTS; ++i) {
            _openWithTwin(i, _roll(seed, i), slot);
        }
        VM.assertEq(_post(slot, _lines(seed, 0)), _post(slot, _lines(seed, TWIN)));

        int256 debts;
        for (uint256 i; i < ACCOUNTS; ++i) {
            (uint256 word, uint256 twin) = (_word(i), _word(TWIN + i));
            VM.assertEq(word, twin.withBalance(twin.balance() + TWINS_DEBT));
            debts -= twin.balance() + (word.balance() < 0 ? word.balance() : int256(0));
        }
        VM.assertEq(int256(exchange.debts()), debts);
    }

    function _openWithTwin(uint256 account, uint256 dice, uint32 slot) private {
        uint256 word = (dice | AccountWord.OPEN).withBalance(int256(dice >> 180));
        _setWord(account, word);
        _setWord(TWIN + account, word);
        uint256[] memory lines = new uint256[](2);
        (lines[0], lines[1]) = (_line(TWIN + account, 0, 1, TWINS_DEBT), _line(TWIN + account, 1, 1, 0));
        _post(slot, lines);
    }

    /// @return fees What the operator got.
    function _post(uint32 slot, uint256[] memory lines) private returns (int256 fees) {
        fees = -exchange.houseBalance(address(this));
        VM.prank(address(clearing));
        exchange.post(slot, lines, true);
        fees += exchange.houseBalance(address(this));
    }

    function _setWord(uint256 account, uint256 word) private {
        VM.store(address(exchange), keccak256(abi.encode(account, WORDS_SLOT)), bytes32(word));
    }

    function _word(uint256 account) private view returns (uint256) {
        return uint256(VM.load(address(exchange), keccak256(abi.encode(account, WORDS_SLOT))));
    }

    /// @dev All four kinds, a quarter unfilled, with noise in the signed price and energy.
    function _lines(uint256 seed, uint256 first) private pure returns (uint256[] memory lines) {
        lines = new uint256[](ENTRIES);
        for (uint256 i; i < ENTRIES; ++i) {
            uint256 dice = _roll(seed, ACCOUNTS + i);
            uint256 filled = (dice >> 96) % 4 == 0 ? 0 : uint32(dice >> 136);
            int256 paid = filled == 0 ? int256(0) : int256(dice) >> 180;
            lines[i] = _line(first + (dice >> 104) % ACCOUNTS, (dice >> 100) % 4, filled, paid) | uint96(dice);
        }
    }

    function _line(uint256 owner, uint256 kind, uint256 filled, int256 paid) private pure returns (uint256) {
        return uint256(paid) << 168 | filled << 136 | owner << 104 | kind << 96;
    }

    function _roll(uint256 seed, uint256 index) private pure returns (uint256) {
        return uint256(keccak256(abi.encode(seed, index)));
    }
}
