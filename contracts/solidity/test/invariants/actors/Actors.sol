// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {Agreements} from "../../../src/instruments/Agreements.sol";
import {AccountState} from "../../../src/ledger/IExchange.sol";
import {MEMBERS, ZONES} from "../Town.sol";
import {Place} from "../model/Journal.sol";
import {Depositors} from "./Depositors.sol";
import {Operator} from "./Operator.sol";
import {Ring} from "./Ring.sol";
import {Sharers} from "./Sharers.sol";

/// @notice Everyone in one market, making moves in any order and at any time. The first move founds the market.
contract Actors is Ring, Depositors, Operator, Sharers {
    uint256 private immutable SALT;

    uint256 public moves;

    /// @param salt Gives other moves for the same seeds.
    constructor(uint256 salt) {
        SALT = salt;
    }

    function move(uint256 seed) external {
        _seed(SALT << 32 | moves, seed);
        if (moves++ == 0) {
            _found();
            _openJournal();
        }
        uint256 lot = _roll(100);
        if (lot < 16) _playSlot();
        else if (lot < 26) _collude();
        else if (lot < 54) _moveAsTrader(lot - 26);
        else if (lot < 86) _moveAsCustomer(lot - 54);
        else _moveAsOperator(lot - 86);
        _judgeAccounts();
    }

    /// @notice Lets every agreement run out, and then sends the true readings, on the last day of the usual window.
    function finish() external {
        _judgeLocked();
        uint32 slot = exchange.openSlot() + 10;
        _atGate(slot);
        _deliver(slot, type(uint256).max);
        AccountState[] memory accounts = _accounts();
        for (uint32 member; member < MEMBERS; ++member) {
            _equal(1, "collateral stays locked for ever", Place(slot, member), int256(accounts[member].locked), 0);
        }
        _warpTo(block.timestamp + 89 days);
        _sendAllTruths();
        _judgeAccounts();
    }

    function _playSlot() private {
        uint32 slot = exchange.openSlot();
        if (_oneIn(6)) _announceCut(uint16(_roll(ZONES)));
        if (_oneIn(2)) _declare(_anyone(), _roll(4));
        if (_oneIn(4)) _announceSharing();
        _exerciseOptions();
        _orderFreely(slot);
        _trade(slot);
        if (_oneIn(4)) _reportOutage(slot, uint16(_roll(ZONES)));
    }

    /// @dev The ring has the auction to itself or trades among others. The operator may raise its fee or cut it off.
    function _collude() private {
        uint32 slot = exchange.openSlot();
        uint16 zone = members[_plot(slot)].zone;
        if (_oneIn(2)) _raiseFee(zone);
        if (_oneIn(4)) _announceCut(zone);
        if (_oneIn(3)) _orderFreely(slot);
        _trade(slot);
        if (_oneIn(4)) _reportOutage(slot, zone);
    }

    /// @dev Readings mostly come before the gate. Now and then the clearer stays away, or stops among the deliveries.
    function _trade(uint32 slot) private {
        _warpTo(_gateOf(slot) - (_oneIn(3) ? 20 : 1));
        if (!_oneIn(10)) {
            _meterAll();
            _presentCalls();
        }
        _atGate(slot);
        if (!_oneIn(4)) _shareAll();
        if (_oneIn(8)) _moveDuringClearing();
        if (_oneIn(4)) _deliver(slot, _roll(4));
        if (!_oneIn(12)) _clearSlot(slot);
        _judgeLocked();
    }

    function _moveDuringClearing() private {
        uint256 lot = _roll(5);
        if (lot == 0) _payIn();
        else if (lot == 1) _askToWithdraw();
        else if (lot == 2) _claimWithdrawals();
        else if (lot == 3) _sendLateReading();
        else _meterAll();
    }

    function _moveAsTrader(uint256 lot) private {
        if (lot < 8) _agree();
        else if (lot < 10) _cancelAgreement();
        else if (lot < 16) _moveMoneyOut();
        else if (lot < 23) _callReserve();
        else if (lot < 25) _presentCalls();
        else if (lot < 26) _declare(_anyone(), _roll(4));
        else _churn();
    }

    function _moveAsCustomer(uint256 lot) private {
        if (lot < 2) _withholdReadings();
        else if (lot < 9) _sendLateReading();
        else if (lot < 11) _meterAll();
        else if (lot < 13) _warpTo(block.timestamp + _roll(_oneIn(4) ? 4 * SLOT : SLOT));
        else if (lot < 23) _payIn();
        else if (lot < 26) _askToWithdraw();
        else if (lot < 31) _claimWithdrawals();
        else if (_oneIn(2)) _giveNotice();
    }

    function _moveAsOperator(uint256 lot) private {
        if (lot < 4) _announceSomeRate();
        else if (lot < 6) _announceSomeLink();
        else if (lot < 8) _correctSomeone();
        else if (lot < 9) _rushDefaults();
        else if (lot < 13) _drainHouse();
        else if (_oneIn(2)) _expelSomeone();
    }

    function _judgeLocked() private {
        (uint256 ofAccounts, uint256 ofAgreements) = (0, 0);
        AccountState[] memory accounts = _accounts();
        for (uint32 member; member < MEMBERS; ++member) {
            ofAccounts += accounts[member].locked;
        }
        for (uint32 id = 1; id <= dealCount; ++id) {
            Agreements.Deal memory deal = forwards.dealAt(id);
            ofAgreements += deal.buyerLocked + deal.sellerLocked;
        }
        Place memory place = Place(exchange.openSlot(), MEMBERS);
        _equal(1, "locked money is not the agreements' collateral", place, int256(ofAccounts), int256(ofAgreements));
    }
}
