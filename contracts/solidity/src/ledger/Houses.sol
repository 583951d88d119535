// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {IERC20, SafeERC20} from "@openzeppelin/contracts/token/ERC20/utils/SafeERC20.sol";
import {SlotClock} from "../SlotClock.sol";
import {Bills} from "../billing/Bills.sol";
import {IBills} from "../billing/IBills.sol";
import {IOutages} from "../outages/IOutages.sol";
import {OutagesFactory} from "../outages/OutagesFactory.sol";
import {IRegistry} from "../registry/IRegistry.sol";
import {IExchange} from "./IExchange.sol";

/// @notice The accounts of suppliers and the operator, and whether they cover the debts to the exchange.
abstract contract Houses is IExchange, SlotClock {
    using SafeERC20 for IERC20;

    IERC20 public immutable TOKEN;
    IRegistry public immutable REGISTRY;
    IBills public immutable BILLS;
    IOutages public immutable OUTAGES;
    address public immutable OPERATOR_HOUSE;

    /// @notice The sum of all negative balances, members' and houses'.
    uint256 public debts;
    /// The sum of the house accounts that are in credit. They stand behind the debts.
    uint256 private _cover;
    mapping(address house => int256) public houseBalance;

    // Nearly every call reads these, so they share a storage slot.
    address public clearing;
    /// @notice One more than the last slot that was cleared.
    uint32 public cleared;
    bool public isPosting;
    /// How many shortages have been cured, and whether a member has earned anything during the present one.
    uint32 internal _curedShortages;
    bool internal _earnedWhileShort;

    constructor(IERC20 token, IRegistry registry) SlotClock(registry.schedule()) {
        TOKEN = token;
        REGISTRY = registry;
        OUTAGES = OutagesFactory(registry.OUTAGES_FACTORY()).create();
        BILLS = new Bills(this, registry, OUTAGES);
        OPERATOR_HOUSE = registry.operator();
    }

    function depositHouse(address house, uint256 amount) external {
        require(amount <= type(uint128).max, DepositTooLarge());
        _creditHouse(house, int256(amount));
        _noteCure();
        emit HouseDeposited(house, amount);
        TOKEN.safeTransferFrom(msg.sender, address(this), amount);
    }

    function withdrawHouse(uint256 amount) external {
        withdrawFromHouse(msg.sender, amount);
    }

    function withdrawFromHouse(address house, uint256 amount) public {
        require(msg.sender == (house == OPERATOR_HOUSE ? REGISTRY.operator() : house), NotAllowed());
        require(!isPosting, ClearingInProgress());
        int256 available = freeHouseFunds(house);
        require(available > 0 && amount <= uint256(available), InsufficientFunds(available));

        _creditHouse(house, -int256(amount));
        emit HouseWithdrawn(house, amount);
        TOKEN.safeTransfer(msg.sender, amount);
    }

    function freeHouseFunds(address house) public view returns (int256) {
        // A debt is money that has been credited to a house but has not arrived; it must not come out of deposits.
        return houseBalance[house] - int256(debts + BILLS.refundable(house));
    }

    function _creditHouse(address house, int256 change) internal {
        if (change == 0) return;
        int256 before = houseBalance[house];
        int256 balance = before + change;
        if (before < 0 || balance < 0) debts = debts + _debtOf(balance) - _debtOf(before);
        _cover = _cover + _debtOf(-balance) - _debtOf(-before);
        houseBalance[house] = balance;
    }

    /// @notice Ends a shortage that is over, which frees all that was earned during it. Every call that can cure one
    /// does this once both sides of its money are booked.
    function _noteCure() internal {
        if (!_earnedWhileShort || _isShort()) return;
        _earnedWhileShort = false;
        ++_curedShortages;
    }

    /// @notice Whether the members are owed more than the exchange holds.
    function _isShort() internal view returns (bool) {
        uint256 owed = debts;
        return owed != 0 && owed > _cover;
    }

    function _debtOf(int256 balance) internal pure returns (uint256) {
        return balance < 0 ? uint256(-balance) : 0;
    }
}
