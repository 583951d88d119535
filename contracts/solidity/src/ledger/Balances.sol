// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {clamp} from "../Units.sol";
import {Account, AccountWords} from "./Account.sol";
import {Allowance, Allowances, Contracted, Standing} from "./Allowance.sol";
import {Houses} from "./Houses.sol";

/// @notice Members' balances, and the part of them that a slot's orders may commit.
/// @dev The funds of slot `s` must not depend on when transactions arrive, or a member could spoil a clearing that is
/// on its way, and `run` would differ from `simulate`. So they are the balance at the gate, less two things:
///  - deferred money: what the member earned in the auction of `s - 1`, and that slot's settlement if it has happened.
///    Earnings are deferred because an undelivered sale pays them back;
///  - hidden changes: deposits, withdrawals and corrections between the gate and the clearing.
abstract contract Balances is Houses {
    /// What changes in an account only now and then.
    struct Holdings {
        uint128 locked;
        uint96 withdrawing;
        uint32 withdrawAfter;
        /// The sum of the changes made while slot `hiddenFrom - 1` was being cleared.
        int128 hidden;
        uint32 hiddenFrom;
        /// Whether a reading that was due by that slot's gate came after it.
        bool wasLate;
        uint32 untilSlot;
        /// One more than the last slot that has details.
        uint32 detailsUntil;
        /// What the member earned during shortage number `shortage`, which nobody may have paid in.
        uint224 unbacked;
        uint32 shortage;
        int256 largeDeferred;
    }

    mapping(uint256 participant => Account) internal _accounts;
    mapping(uint256 participant => Holdings) internal _holdings;
    mapping(uint256 slot => mapping(uint256 participant => Contracted)) internal _contracted;

    function allowances(uint32 slot, uint256[] calldata participants) external view returns (Allowance[] memory list) {
        list = new Allowance[](participants.length);
        for (uint256 i; i < participants.length; ++i) {
            list[i] = _allowance(participants[i], slot);
        }
    }

    function funds(uint32 slot, uint256[] calldata participants) external view returns (int256[] memory amounts) {
        amounts = new int256[](participants.length);
        for (uint256 i; i < participants.length; ++i) {
            amounts[i] = _allowance(participants[i], slot).funds();
        }
    }

    function hasLeft(uint32 participant, uint32 slot) external view returns (bool) {
        return _hasLeft(_accounts[participant], participant, slot);
    }

    function contracted(uint256 slot, uint256 participant) public view returns (int256) {
        Contracted storage energy = _contracted[slot][participant];
        return int256(uint256(energy.bought)) - int256(uint256(energy.sold));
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
    function _store(uint256 participant, Account account, int256 change) internal {
        int256 before = account.balance();
        int256 balance;
        unchecked {
            balance = before + change;
        }
        if (before < 0 || balance < 0 || balance > type(int88).max) balance = _rebalance(before, balance);
        _accounts[participant] = account.withBalance(balance);
    }

    /// @notice Changes a balance at any time, hidden from the slot that is being cleared.
    /// @return hiddenFrom One more than that slot; 0 if there is none.
    function _creditHidden(uint256 participant, int256 change) internal returns (uint32 hiddenFrom) {
        hiddenFrom = clearingSlot();
        _store(participant, _hide(participant, _accounts[participant], change, hiddenFrom), change);
    }

    /// @notice Changes what a settled slot cost a member, with the timing that `_timingOfRevision` gives.
    function _creditRevision(uint256 participant, uint32 slot, int256 change, bool isDeferred, uint32 hiddenFrom)
        internal
    {
        Account account = _accounts[participant];
        if (isDeferred) account = _defer(participant, account, slot, change);
        _store(participant, _hide(participant, account, change, hiddenFrom), change);
    }

    /// @notice A revision stays out of the next slot's funds, as the settlement that it revises does. From any other
    /// slot that is being cleared it is hidden.
    /// @param isUpToDate Whether the member's readings before that slot are settled, without which it has no funds.
    function _timingOfRevision(uint32 slot, bool isUpToDate)
        internal
        view
        returns (bool isDeferred, uint32 hiddenFrom)
    {
        (isDeferred, hiddenFrom) = (isUpToDate && !isFinal(slot + 1), clearingSlot());
        if (isDeferred && hiddenFrom == slot + 2) hiddenFrom = 0;
    }

    /// @notice Keeps some money of a slot out of the funds of the next one. The caller stores the account.
    /// @dev The account has one such field, tagged with the slot whose funds it concerns. With an early gate, slot 5 is
    /// cleared and tags it 6, and only then does slot 4 settle. Slot 5 needs its funds no more, so that leaves it
    /// alone.
    function _defer(uint256 participant, Account account, uint256 slot, int256 amount) internal returns (Account) {
        unchecked {
            if (account.defersFor(slot + 2)) return account;
            amount += _deferredFor(participant, account, slot + 1);
            if (amount <= AccountWords.TOO_LARGE || amount > type(int64).max) {
                _holdings[participant].largeDeferred = amount;
                amount = AccountWords.TOO_LARGE;
            }
            return account.withDeferred(slot + 1, amount);
        }
    }

    /// @notice Called for each reading that settles. One that the slot being cleared needed by its gate leaves the
    /// member's order void, as it was at the gate. Any other drops the flag of hidden changes that have expired.
    function _noteLateness(uint256 participant, Account account, uint256 slot, uint32 hiddenFrom)
        internal
        returns (Account)
    {
        unchecked {
            if (slot + 2 < hiddenFrom) {
                _hiddenRecord(participant, hiddenFrom).wasLate = true;
                return account.with(AccountWords.HAS_HIDDEN);
            }
        }
        bool hasExpired = account.has(AccountWords.HAS_HIDDEN) && _holdings[participant].hiddenFrom != hiddenFrom;
        return hasExpired ? account.without(AccountWords.HAS_HIDDEN) : account;
    }

    /// @notice Called for all that a member earns, once both sides are booked. A meter, a tariff or a standby payment
    /// can credit any amount against a debt; were that paid out, it would come from the deposits of the others.
    function _noteEarned(uint256 participant, int256 amount) internal {
        if (amount <= 0 || !_isShort()) return;
        Holdings storage holdings = _holdings[participant];
        (holdings.unbacked, holdings.shortage) = (uint224(_unbacked(holdings) + uint256(amount)), _curedShortages);
        _earnedWhileShort = true;
    }

    function _unbacked(Holdings storage holdings) internal view returns (uint256) {
        return holdings.shortage == _curedShortages ? holdings.unbacked : 0;
    }

    function _hasLeft(Account account, uint256 participant, uint256 slot) internal view returns (bool) {
        return account.has(AccountWords.LEAVING) && slot >= _holdings[participant].untilSlot;
    }

    /// @dev Keeps `debts` true. What does not fit in an account goes to the operator's: to revert would let one
    /// account stop a whole page of trades for ever.
    function _rebalance(int256 before, int256 balance) private returns (int256 kept) {
        kept = clamp(balance, type(int88).min, type(int88).max);
        debts = debts + _debtOf(kept) - _debtOf(before);
        _creditHouse(OPERATOR_HOUSE, balance - kept);
    }

    function _hide(uint256 participant, Account account, int256 change, uint32 hiddenFrom) private returns (Account) {
        if (hiddenFrom == 0) return account;
        _hiddenRecord(participant, hiddenFrom).hidden += int128(change);
        return account.with(AccountWords.HAS_HIDDEN);
    }

    function _hiddenRecord(uint256 participant, uint32 hiddenFrom) private returns (Holdings storage holdings) {
        holdings = _holdings[participant];
        if (holdings.hiddenFrom != hiddenFrom) {
            (holdings.hiddenFrom, holdings.hidden, holdings.wasLate) = (hiddenFrom, 0, false);
        }
    }

    function _allowance(uint256 participant, uint256 slot) private view returns (Allowance) {
        Account account = _accounts[participant];
        uint256 next = account.nextReading();
        if (!account.has(AccountWords.OPEN) || slot < next || _hasLeft(account, participant, slot)) {
            return Allowances.none(Standing.NotOpen);
        }
        unchecked {
            if (slot > next + 1) return Allowances.none(Standing.ReadingsMissing);
            int256 amount = account.balance() - _deferredFor(participant, account, slot);
            if (account.has(AccountWords.HAS_HIDDEN) && _holdings[participant].hiddenFrom == slot + 1) {
                if (_holdings[participant].wasLate) return Allowances.none(Standing.ReadingsMissing);
                amount -= _holdings[participant].hidden;
            }
            if (!account.has(AccountWords.HAS_DETAILS)) return Allowances.pack(amount, 0, 0);
            return Allowances.pack(amount, _contracted[slot][participant].bought, _contracted[slot][participant].sold);
        }
    }

    function _deferredFor(uint256 participant, Account account, uint256 slot) private view returns (int256 amount) {
        if (!account.defersFor(slot)) return 0;
        amount = account.deferred();
        if (amount == AccountWords.TOO_LARGE) amount = _holdings[participant].largeDeferred;
    }
}
