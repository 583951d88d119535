// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {IERC20, SafeERC20} from "@openzeppelin/contracts/token/ERC20/utils/SafeERC20.sol";
import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";
import {IClearing} from "../clearing/IClearing.sol";
import {IForwards} from "../instruments/IForwards.sol";
import {Account, AccountWords} from "./Account.sol";
import {Balances} from "./Balances.sol";
import {AccountState} from "./IExchange.sol";

/// @notice The life of a member's account: opening, money in and out, and leaving.
abstract contract Accounts is Balances {
    using SafeERC20 for IERC20;

    /// Leaves room in 88 bits for any slot's trades on top.
    int256 private constant MAX_DEPOSIT = 1 << 85;

    uint32 private immutable NOTICE_SLOTS;

    address public forwards;

    constructor() {
        NOTICE_SLOTS = REGISTRY.schedule().noticeSlots;
    }

    function deposit(uint32[] calldata participants, uint256[] calldata amounts) external {
        require(clearing != address(0), NotAllowed());
        require(participants.length == amounts.length, LengthsDiffer());
        uint256 total;
        for (uint256 i; i < participants.length; ++i) {
            (uint32 participant, uint256 amount) = (participants[i], amounts[i]);
            if (!_accounts[participant].has(AccountWords.OPEN)) _open(participant);
            require(amount <= uint256(MAX_DEPOSIT), DepositTooLarge());
            require(_accounts[participant].balance() + int256(amount) <= MAX_DEPOSIT, DepositTooLarge());
            total += amount;
            emit Deposited(participant, amount, _creditHidden(participant, int256(amount)));
        }
        _noteCure();
        TOKEN.safeTransferFrom(msg.sender, address(this), total);
    }

    function requestWithdrawal(uint32 participant, uint256 amount) external {
        _requireOwner(participant);
        int256 available = _accounts[participant].balance();
        require(amount > 0, NothingToWithdraw());
        require(available > 0 && amount <= uint256(available), InsufficientFunds(available));

        Holdings storage holdings = _holdings[participant];
        holdings.withdrawing += uint96(amount);
        holdings.withdrawAfter = openSlot();
        emit WithdrawalRequested(participant, amount, openSlot(), _creditHidden(participant, -int256(amount)));
    }

    function claimWithdrawal(uint32 participant) external {
        Holdings storage holdings = _holdings[participant];
        Account account = _accounts[participant];
        (uint256 amount, uint32 next) = (holdings.withdrawing, account.nextReading());
        require(amount > 0, NothingToWithdraw());
        require(
            next > holdings.withdrawAfter || _hasLeft(account, participant, next),
            ReadingsOutstanding(next, holdings.withdrawAfter)
        );

        uint256 repaid = Math.min(amount, _debtOf(account.balance() - int256(_unbacked(holdings))));
        holdings.withdrawing = 0;
        uint32 hiddenFrom = _creditHidden(participant, int256(repaid));
        _noteCure();
        emit Withdrawn(participant, amount - repaid, repaid, hiddenFrom);
        TOKEN.safeTransfer(REGISTRY.ownerOf(participant), amount - repaid);
    }

    function giveNotice(uint32 participant) external {
        _requireOwner(participant);
        require(!IForwards(forwards).isBound(participant), CollateralLocked(_holdings[participant].locked));
        _leave(participant, openSlot() + 1);
    }

    function expel(uint32 participant) external {
        require(msg.sender == REGISTRY.operator(), NotAllowed());
        require(_accounts[participant].has(AccountWords.OPEN), AccountNotOpen(participant));
        uint32 untilSlot = openSlot() + 1 + NOTICE_SLOTS;
        emit Expelled(participant, untilSlot);
        _leave(participant, untilSlot);
    }

    function accounts(uint32[] calldata participants) external view returns (AccountState[] memory states) {
        states = new AccountState[](participants.length);
        for (uint256 i; i < participants.length; ++i) {
            Account account = _accounts[participants[i]];
            Holdings storage holdings = _holdings[participants[i]];
            states[i] = AccountState({
                open: account.has(AccountWords.OPEN),
                balance: account.balance(),
                locked: holdings.locked,
                withdrawing: holdings.withdrawing,
                withdrawAfter: holdings.withdrawAfter,
                nextReading: account.nextReading(),
                untilSlot: holdings.untilSlot
            });
        }
    }

    function _open(uint32 participant) private {
        address owner = REGISTRY.ownerOf(participant);
        require(msg.sender == owner || msg.sender == REGISTRY.operator(), AccountNotOpen(participant));
        _accounts[participant] = AccountWords.opened(openSlot());
        emit Opened(participant, openSlot());
    }

    /// @dev An expelled member can still leave sooner, or an expulsion would hold it until a new price binds it.
    function _leave(uint32 participant, uint32 untilSlot) private {
        Holdings storage holdings = _holdings[participant];
        require(holdings.untilSlot == 0 || untilSlot < holdings.untilSlot, AlreadyLeaving(participant));
        holdings.untilSlot = untilSlot;
        _accounts[participant] = _accounts[participant].with(AccountWords.LEAVING);
        emit Leaving(participant, untilSlot);
        IClearing(clearing).unseat(participant);
    }

    function _requireOwner(uint32 participant) private view {
        require(msg.sender == REGISTRY.ownerOf(participant), NotOwner(participant));
        require(_accounts[participant].has(AccountWords.OPEN), AccountNotOpen(participant));
    }
}
