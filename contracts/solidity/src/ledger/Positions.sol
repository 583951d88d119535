// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {ZoneOutcome} from "../auction/IAuction.sol";
import {IForwards} from "../instruments/IForwards.sol";
import {AccountWord} from "./AccountWord.sol";
import {Accounts} from "./Accounts.sol";
import {Delivery} from "./IExchange.sol";
import {PlainTrades} from "./PlainTrades.sol";
import {PriceWord} from "./PriceWord.sol";
import {TradeLine} from "./TradeLine.sol";

/// @notice What the modules may do to accounts: book trades, lock collateral, deliver contracts and pay reserves.
abstract contract Positions is Accounts {
    using AccountWord for uint256;

    address public forwards;
    address public reserves;

    /// @notice A word of `PriceWord`; zero where nothing traded or passed.
    mapping(uint256 slot => mapping(uint256 zone => uint256)) public zonePrices;
    /// @notice The net energy that forwards and options brought a participant, until the slot is settled.
    mapping(uint256 slot => mapping(uint256 participant => int256)) public contracted;
    /// @notice The reserve share of a settled reading that no call has been paid for.
    mapping(uint256 slot => mapping(uint256 participant => int256)) public unpaidReserve;

    modifier only(address module) {
        require(msg.sender == module, NotAllowed());
        _;
    }

    function wire(address clearing_, address forwards_, address reserves_) external only(OPERATOR) {
        require(clearing == address(0), AlreadyWired());
        (clearing, forwards, reserves) = (clearing_, forwards_, reserves_);
    }

    function conclude(uint32 slot, ZoneOutcome[] calldata zones, uint32 clearer, uint256 fee) external only(clearing) {
        (cleared, isPosting) = (slot + 1, true);
        for (uint256 i; i < zones.length; ++i) {
            ZoneOutcome calldata zone = zones[i];
            if (zone.priced) zonePrices[slot][i] = PriceWord.pack(zone.price, zone.lowest, zone.highest);
        }
        if (fee > 0) {
            _creditHouse(OPERATOR, -int256(fee));
            _store(clearer, _words[clearer], int256(fee));
            _noteEarned(clearer, int256(fee));
        }
    }

    function post(uint32 slot, uint256[] calldata lines, bool last) external only(clearing) {
        int256 fees;
        for (uint256 i; i < lines.length; ++i) {
            int256 paid;
            (i, paid) = PlainTrades.post(_words, slot, lines, i);
            fees += i < lines.length ? paid + _postLine(slot, lines[i]) : paid;
        }
        _creditHouse(OPERATOR, fees);
        if (_isShort()) {
            for (uint256 i; i < lines.length; ++i) {
                _noteEarned(TradeLine.owner(lines[i]), -TradeLine.paid(lines[i]));
            }
        }
        if (last) isPosting = false;
    }

    function lock(uint32 participant, int256 amount, int256 received) external only(forwards) {
        uint256 word = _words[participant];
        if (amount >= 0) {
            _requireQuiet();
            require(word != 0 && word & AccountWord.LEAVING == 0, AccountNotOpen(participant));
            require(word.balance() + received >= amount, InsufficientFunds(word.balance()));
        }
        _changeLocked(participant, amount);
        _store(participant, word, received - amount);
        _noteEarned(participant, received);
    }

    function deliver(Delivery calldata delivery) external only(forwards) {
        _changeLocked(delivery.buyer, -delivery.freed);
        _contract(delivery.slot, delivery.buyer, delivery.energy, delivery.freed - delivery.earned - delivery.fees);
        _contract(delivery.slot, delivery.seller, -delivery.energy, delivery.earned);
        _creditHouse(OPERATOR, delivery.fees);
        _noteEarned(delivery.seller, delivery.earned);
        _noteEarned(delivery.buyer, -delivery.earned);
    }

    function payReserve(uint32 slot, uint32 buyer, uint32 provider, int256 energy, int256 price)
        external
        only(reserves)
        returns (int256 answered, int256 paid)
    {
        _requireQuiet();
        uint256 next = _words[provider].nextReading();
        require(next > slot, ReadingsOutstanding(uint32(next), slot));

        int256 unpaid = unpaidReserve[slot][provider];
        if (energy > 0 && unpaid > 0) answered = energy < unpaid ? energy : unpaid;
        if (energy < 0 && unpaid < 0) answered = energy > unpaid ? energy : unpaid;
        unpaidReserve[slot][provider] = unpaid - answered;

        // Never into debt: two accounts could otherwise print money between them.
        paid = (answered < 0 ? -answered : answered) * price;
        _recall(buyer, paid - _words[buyer].balance());
        int256 available = _words[buyer].balance();
        if (paid > available) paid = available > 0 ? available : int256(0);
        _store(buyer, _words[buyer], -paid);
        _store(provider, _words[provider], paid);
        _noteEarned(provider, paid);
    }

    function _isBound(uint32 participant) internal view override returns (bool) {
        return IForwards(forwards).unsecured(participant) > 0;
    }

    /// @dev Takes back from a requested withdrawal what a buyer lacks, or requesting one would make its calls free.
    function _recall(uint32 participant, int256 lacking) private {
        Holdings storage holdings = _holdings[participant];
        if (lacking <= 0 || holdings.withdrawing == 0) return;
        uint96 amount = uint256(lacking) < holdings.withdrawing ? uint96(uint256(lacking)) : holdings.withdrawing;
        holdings.withdrawing -= amount;
        _store(participant, _words[participant], int256(uint256(amount)));
        emit Withdrawn(participant, 0, amount, 0);
    }

    function _postLine(uint256 slot, uint256 line) private returns (int256 paid) {
        int256 taken = TradeLine.taken(line);
        if (taken == 0) return 0;
        uint256 participant = TradeLine.owner(line);
        uint256 word = _words[participant];
        paid = TradeLine.paid(line);
        unchecked {
            word = word.withPosition(slot, word.position(slot) + taken);
            _store(participant, word, -paid);
        }
    }

    function _contract(uint32 slot, uint32 participant, int256 energy, int256 change) private {
        contracted[slot][participant] += energy;
        _store(participant, _words[participant] | AccountWord.HAS_CONTRACTS, change);
    }

    function _changeLocked(uint32 participant, int256 change) private {
        Holdings storage holdings = _holdings[participant];
        holdings.locked = uint128(uint256(int256(uint256(holdings.locked)) + change));
    }

    /// @dev Money that a clearing on its way counts on must not be spent a second time.
    function _requireQuiet() private view {
        require(clearingSlot() == 0 && !isPosting, ClearingInProgress());
    }
}
