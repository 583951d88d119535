// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {IERC20, SafeERC20} from "@openzeppelin/contracts/token/ERC20/utils/SafeERC20.sol";
import {SlotClock} from "../SlotClock.sol";
import {Words} from "../Words.sol";
import {IRegistry} from "../registry/IRegistry.sol";
import {AccountWord} from "./AccountWord.sol";
import {AccountState, IExchange} from "./IExchange.sol";
import {PlainTrades} from "./PlainTrades.sol";

/// @notice Money coming in and going out, and what each member may commit in a slot.
abstract contract Accounts is IExchange, SlotClock {
    using AccountWord for uint256;
    using SafeERC20 for IERC20;
    using Words for uint256[];

    /// What changes in an account only now and then.
    struct Holdings {
        uint128 locked;
        uint96 withdrawing;
        uint32 withdrawAfter;
        /// Changes made while slot `hiddenFrom - 1` was being cleared. Its funds leave them out, so that nobody can
        /// spoil a clearing that is on its way. A settlement of the slot before that passes 64 bits is here too.
        int128 hidden;
        uint32 hiddenFrom;
        bool wasLate;
        uint32 untilSlot;
        /// What it has earned while the exchange was short, which nobody may have paid in.
        uint256 unbacked;
    }

    /// Leaves room in 88 bits for any slot's trades on top.
    int256 private constant MAX_DEPOSIT = 1 << 85;

    IERC20 public immutable TOKEN;
    IRegistry public immutable REGISTRY;
    address internal immutable OPERATOR;

    address public clearing;
    /// One more than the last slot that was cleared.
    uint32 public cleared;
    bool public isPosting;

    /// The sum of all negative balances, members' and houses'.
    uint256 public debts;
    /// The sum of the house accounts that are in credit. They stand behind the debts.
    uint256 private _cover;
    mapping(address house => int256) public houseBalance;
    mapping(uint256 participant => uint256) internal _words;
    mapping(uint256 participant => Holdings) internal _holdings;

    constructor(IERC20 token, IRegistry registry) SlotClock(registry.schedule()) {
        TOKEN = token;
        REGISTRY = registry;
        OPERATOR = registry.operator();
    }

    function deposit(uint32[] calldata participants, uint256[] calldata amounts) external {
        require(clearing != address(0), NotAllowed());
        require(participants.length == amounts.length, LengthsDiffer());
        uint256 total;
        for (uint256 i; i < participants.length; ++i) {
            uint32 participant = participants[i];
            if (_words[participant] == 0) _open(participant);
            require(amounts[i] <= uint256(MAX_DEPOSIT), DepositTooLarge());
            require(_words[participant].balance() + int256(amounts[i]) <= MAX_DEPOSIT, DepositTooLarge());
            total += amounts[i];
            emit Deposited(participant, amounts[i], _creditUnseen(participant, int256(amounts[i])));
        }
        TOKEN.safeTransferFrom(msg.sender, address(this), total);
    }

    function requestWithdrawal(uint32 participant, uint256 amount) external {
        _requireOwner(participant);
        int256 available = _words[participant].balance();
        require(amount > 0, NothingToWithdraw());
        require(available > 0 && amount <= uint256(available), InsufficientFunds(available));

        Holdings storage holdings = _holdings[participant];
        holdings.withdrawing += uint96(amount);
        holdings.withdrawAfter = openSlot();
        emit WithdrawalRequested(participant, amount, openSlot(), _creditUnseen(participant, -int256(amount)));
    }

    function claimWithdrawal(uint32 participant) external {
        Holdings storage holdings = _holdings[participant];
        uint256 word = _words[participant];
        uint256 amount = holdings.withdrawing;
        require(amount > 0, NothingToWithdraw());
        require(
            word.nextReading() > holdings.withdrawAfter || _hasLeft(word, participant, word.nextReading()),
            ReadingsOutstanding(uint32(word.nextReading()), holdings.withdrawAfter)
        );

        if (!_isShort()) holdings.unbacked = 0;
        uint256 repaid = _debtOf(word.balance() - int256(holdings.unbacked));
        if (repaid > amount) repaid = amount;
        holdings.withdrawing = 0;
        emit Withdrawn(participant, amount - repaid, repaid, _creditUnseen(participant, int256(repaid)));
        TOKEN.safeTransfer(REGISTRY.ownerOf(participant), amount - repaid);
    }

    function giveNotice(uint32 participant) external {
        _requireOwner(participant);
        Holdings storage holdings = _holdings[participant];
        require(holdings.untilSlot == 0, AlreadyLeaving(participant));
        require(holdings.locked == 0 && !_isBound(participant), CollateralLocked(holdings.locked));
        holdings.untilSlot = openSlot() + 1;
        _words[participant] |= AccountWord.LEAVING;
        emit Leaving(participant, holdings.untilSlot);
    }

    function depositHouse(address house, uint256 amount) external {
        require(amount <= type(uint128).max, DepositTooLarge());
        _creditHouse(house, int256(amount));
        emit HouseDeposited(house, amount);
        TOKEN.safeTransferFrom(msg.sender, address(this), amount);
    }

    function withdrawHouse(uint256 amount) external {
        // A debt is money that has been credited to a house but has not arrived; it must not come out of deposits.
        require(!isPosting, ClearingInProgress());
        int256 available = houseBalance[msg.sender] - int256(debts);
        require(available > 0 && amount <= uint256(available), InsufficientFunds(available));
        _creditHouse(msg.sender, -int256(amount));
        emit HouseWithdrawn(msg.sender, amount);
        TOKEN.safeTransfer(msg.sender, amount);
    }

    function funds(uint32 slot, uint256[] calldata participants) external view returns (int256[] memory amounts) {
        amounts = new int256[](participants.length);
        uint256[] memory words = Words.unsigned(amounts);
        for (uint256 i; i < participants.length; ++i) {
            i = PlainTrades.fund(_words, slot, participants, words, i);
            if (i < participants.length) words.set(i, uint256(_funds(participants[i], slot)));
        }
        words.reply();
    }

    function accounts(uint32[] calldata participants) external view returns (AccountState[] memory states) {
        states = new AccountState[](participants.length);
        for (uint256 i; i < participants.length; ++i) {
            uint256 word = _words[participants[i]];
            Holdings storage holdings = _holdings[participants[i]];
            states[i] = AccountState({
                open: word != 0,
                balance: word.balance(),
                locked: holdings.locked,
                withdrawing: holdings.withdrawing,
                withdrawAfter: holdings.withdrawAfter,
                nextReading: uint32(word.nextReading()),
                untilSlot: holdings.untilSlot
            });
        }
    }

    function clearingSlot() public view returns (uint32) {
        uint32 open = openSlot();
        return cleared < open && block.timestamp < _clearDeadline(open - 1) ? open : 0;
    }

    function isFinal(uint32 slot) public view returns (bool) {
        if (slot < cleared) return !isPosting || slot + 1 < cleared;
        return block.timestamp >= _clearDeadline(slot);
    }

    /// @notice Stores an account with a changed balance.
    function _store(uint256 participant, uint256 word, int256 change) internal {
        int256 before = word.balance();
        int256 balance;
        unchecked {
            balance = before + change;
        }
        // One test for both rare cases: either balance is negative, or the new one is too large.
        if (uint256(before | balance) >> 87 != 0) balance = _rebalance(before, balance);
        _words[participant] = word.withBalance(balance);
    }

    function _creditHouse(address house, int256 change) internal {
        if (change == 0) return;
        int256 before = houseBalance[house];
        int256 balance = before + change;
        if (before | balance < 0) debts = debts + _debtOf(balance) - _debtOf(before);
        _cover = _cover + _debtOf(-balance) - _debtOf(-before);
        houseBalance[house] = balance;
    }

    /// @notice Whether the members are owed more than the exchange holds.
    function _isShort() internal view returns (bool) {
        uint256 owed = debts;
        return owed != 0 && owed > _cover;
    }

    /// @notice Called for all that a member earns, once both sides are booked. A meter, a tariff or a standby payment
    /// can credit any amount against a debt; were that paid out, it would come from the deposits of the others.
    function _noteEarned(uint256 participant, int256 amount) internal {
        if (amount > 0 && _isShort()) _holdings[participant].unbacked += uint256(amount);
    }

    /// @notice The record of changes that the slot being cleared does not see.
    function _hiddenRecord(uint256 participant, uint32 hiddenFrom) internal returns (Holdings storage holdings) {
        holdings = _holdings[participant];
        if (holdings.hiddenFrom != hiddenFrom) {
            (holdings.hiddenFrom, holdings.hidden, holdings.wasLate) = (hiddenFrom, 0, false);
        }
    }

    /// @notice Whether an agreement that locks no collateral still binds the participant.
    function _isBound(uint32 participant) internal view virtual returns (bool);

    function _hasLeft(uint256 word, uint256 participant, uint256 slot) internal view returns (bool) {
        return word & AccountWord.LEAVING != 0 && slot >= _holdings[participant].untilSlot;
    }

    /// @dev Keeps `debts` true. What does not fit in an account goes to the operator's: to revert would let one
    /// account stop a whole page of trades for ever.
    function _rebalance(int256 before, int256 balance) private returns (int256 kept) {
        kept = balance;
        if (balance != int88(balance)) kept = balance < 0 ? type(int88).min : type(int88).max;
        debts = debts + _debtOf(kept) - _debtOf(before);
        _creditHouse(OPERATOR, balance - kept);
    }

    function _open(uint32 participant) private {
        address owner = REGISTRY.ownerOf(participant);
        require(msg.sender == owner || msg.sender == OPERATOR, AccountNotOpen(participant));
        _words[participant] = AccountWord.opened(openSlot());
        emit Opened(participant, openSlot());
    }

    function _creditUnseen(uint256 participant, int256 change) private returns (uint32 hiddenFrom) {
        uint256 word = _words[participant];
        hiddenFrom = clearingSlot();
        if (hiddenFrom != 0) {
            _hiddenRecord(participant, hiddenFrom).hidden += int128(change);
            word |= AccountWord.HAS_HIDDEN;
        }
        _store(participant, word, change);
    }

    function _funds(uint256 participant, uint256 slot) private view returns (int256 amount) {
        uint256 word = _words[participant];
        uint256 next = word.nextReading();
        unchecked {
            if (word == 0 || slot - next > 1) return -1;
            amount = next == slot ? word.balance() - word.lastSettlement() : word.balance();
            if (word & (AccountWord.LEAVING | AccountWord.HAS_HIDDEN) == 0) return amount;
            if (_hasLeft(word, participant, slot)) return -1;
            if (word & AccountWord.HAS_HIDDEN != 0) {
                Holdings storage holdings = _holdings[participant];
                if (holdings.hiddenFrom == slot + 1) return holdings.wasLate ? -1 : amount - holdings.hidden;
            }
        }
    }

    function _requireOwner(uint32 participant) private view {
        require(msg.sender == REGISTRY.ownerOf(participant), NotOwner(participant));
        require(_words[participant] != 0, AccountNotOpen(participant));
    }

    function _debtOf(int256 balance) private pure returns (uint256) {
        return balance < 0 ? uint256(-balance) : 0;
    }
}
