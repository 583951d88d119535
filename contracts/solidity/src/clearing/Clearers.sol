// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {IERC20, SafeERC20} from "@openzeppelin/contracts/token/ERC20/utils/SafeERC20.sol";
import {Signature, Signatures} from "../Signatures.sol";
import {SlotClock} from "../SlotClock.sol";
import {Exchange} from "../ledger/Exchange.sol";
import {AccountState} from "../ledger/IExchange.sol";
import {IRegistry} from "../registry/IRegistry.sol";
import {ClearerTerms, IClearing} from "./IClearing.sol";
import {IncludedOrders} from "./IncludedOrders.sol";

/// @notice Who may clear and when, their bonds, and what an omitted order costs them.
abstract contract Clearers is IClearing, SlotClock {
    using SafeERC20 for IERC20;

    struct Seat {
        uint128 bond;
        bool active;
        uint32 claimableUntil;
    }

    struct Rotation {
        uint32 fromSlot;
        uint32[] clearers;
    }

    /// Who cleared a slot, and the hash of the `OrdersIncluded` pages, in one storage word.
    struct Record {
        uint32 clearer;
        uint224 includedHash;
    }

    bytes32 private constant RECEIPT = keccak256("Receipt(uint32 participant,uint32 slot,uint16 revision)");
    uint256 private constant MAX_CLEARERS = 256;

    Exchange public immutable EXCHANGE;
    IRegistry internal immutable REGISTRY;
    IERC20 private immutable TOKEN;
    uint256 private immutable TURN_LENGTH;

    ClearerTerms public clearerTerms;
    mapping(uint32 participant => Seat) public seats;
    /// @notice `includedHash` is zero for a slot that nobody cleared.
    mapping(uint32 slot => Record) public records;
    mapping(uint32 slot => mapping(uint32 victim => bool)) public claimed;
    /// How often each clearer has put up its bond, and at which of those times each member last drew on it.
    mapping(uint32 clearer => uint256) private _bondings;
    mapping(uint32 clearer => mapping(address victim => uint256)) private _drawnIn;
    Rotation[] private _rotations;

    constructor(Exchange exchange, ClearerTerms memory terms) SlotClock(exchange.REGISTRY().schedule()) {
        EXCHANGE = exchange;
        REGISTRY = exchange.REGISTRY();
        TOKEN = exchange.TOKEN();
        TURN_LENGTH = REGISTRY.schedule().turnLength;
        clearerTerms = terms;
        _rotations.push();
    }

    function bond(uint32 participant) external {
        if (msg.sender != REGISTRY.operator()) _requireOwner(participant);
        AccountState memory account = _accountOf(participant);
        require(account.open, NotOwner(participant));
        require(account.untilSlot == 0, IsLeaving(participant));
        Seat storage seat = seats[participant];
        require(!seat.active, AlreadyBonded(participant));

        // Members have sent their orders to the open slot's clearers; a newcomer must not get ahead of those.
        uint32 open = openSlot();
        uint32 fromSlot = open == 0 || _rotationIn(open).length == 0 ? open : open + 1;
        Rotation storage next = _rotationFrom(fromSlot);
        require(next.clearers.length < MAX_CLEARERS, RotationFull());
        next.clearers.push(participant);

        uint256 lacking = clearerTerms.bond - seat.bond;
        (seat.bond, seat.active) = (clearerTerms.bond, true);
        ++_bondings[participant];
        emit Bonded(participant, lacking, next.fromSlot);
        TOKEN.safeTransferFrom(msg.sender, address(this), lacking);
    }

    function resign(uint32 participant) external {
        _requireOwner(participant);
        if (seats[participant].active) _unseat(participant);
        else require(_accountOf(participant).untilSlot != 0, NotBonded(participant));
    }

    function unseat(uint32 participant) external {
        require(msg.sender == address(EXCHANGE), NotOwner(participant));
        if (seats[participant].active) _unseat(participant);
    }

    function reclaimBond(uint32 participant) external {
        Seat storage seat = seats[participant];
        require(!seat.active, AlreadyBonded(participant));
        require(openSlot() > seat.claimableUntil, BondStillClaimable(seat.claimableUntil));
        uint256 amount = seat.bond;
        require(amount > 0, NotBonded(participant));
        seat.bond = 0;
        emit BondReturned(participant, amount);
        TOKEN.safeTransfer(REGISTRY.ownerOf(participant), amount);
    }

    function proveOmission(
        uint32 slot,
        uint32 victim,
        uint16 revision,
        Signature calldata receipt,
        bytes[] calldata pages
    ) external {
        Record memory record = records[slot];
        require(record.includedHash != 0, NoOmission());
        require(!claimed[slot][victim], AlreadyClaimed());
        _requireReceipt(record.clearer, keccak256(abi.encode(RECEIPT, victim, slot, revision)), receipt);
        _checkOmitted(record.includedHash, pages, victim, revision);
        claimed[slot][victim] = true;
        _slash(slot, record.clearer, victim);
    }

    function rotation(uint32 slot) external view returns (uint32[] memory) {
        return _rotationIn(slot);
    }

    function _requireTurn(uint32 slot, uint32 clearer) internal view {
        _requireOwner(clearer);
        require(seats[clearer].bond == clearerTerms.bond, NotBonded(clearer));
        uint32[] storage clearers = _rotationIn(slot);
        uint256 lastTurn = (block.timestamp - _gate(slot)) / TURN_LENGTH;
        for (uint256 turn; turn <= lastTurn && turn < clearers.length; ++turn) {
            if (clearers[(slot + turn) % clearers.length] == clearer) return;
        }
        revert NotYourTurn(clearer);
    }

    function _withPage(uint224 includedHash, bytes memory page) internal pure returns (uint224) {
        return uint224(uint256(keccak256(abi.encodePacked(includedHash, page))));
    }

    /// @dev A clearer can sign receipts at will, for any slot that it ever cleared. So that it cannot empty its bond
    /// ahead of its victims, it cannot claim for itself, and no owner draws twice on one bond.
    function _slash(uint32 slot, uint32 clearer, uint32 victim) private {
        address owner = REGISTRY.ownerOf(victim);
        require(owner != REGISTRY.ownerOf(clearer), NoOmission());
        require(_drawnIn[clearer][owner] != _bondings[clearer], AlreadyClaimed());
        _drawnIn[clearer][owner] = _bondings[clearer];

        Seat storage seat = seats[clearer];
        uint128 penalty = clearerTerms.penalty < seat.bond ? clearerTerms.penalty : seat.bond;
        seat.bond -= penalty;
        emit OmissionProved(slot, clearer, victim, penalty);
        if (seat.active) _unseat(clearer);
        TOKEN.safeTransfer(owner, penalty);
    }

    function _unseat(uint32 participant) private {
        uint32 fromSlot = openSlot() + 1;
        uint32[] storage clearers = _rotationFrom(fromSlot).clearers;
        uint256 place;
        while (clearers[place] != participant) ++place;
        clearers[place] = clearers[clearers.length - 1];
        clearers.pop();
        Seat storage seat = seats[participant];
        (seat.active, seat.claimableUntil) = (false, fromSlot + clearerTerms.claimSlots);
        emit Resigned(participant, fromSlot);
    }

    /// @dev The latest rotation, copied first if it also holds for slots before `fromSlot`.
    function _rotationFrom(uint32 fromSlot) private returns (Rotation storage latest) {
        latest = _rotations[_rotations.length - 1];
        if (latest.fromSlot < fromSlot) {
            uint32[] storage clearers = latest.clearers;
            latest = _rotations.push();
            latest.fromSlot = fromSlot;
            latest.clearers = clearers;
        }
    }

    function _rotationIn(uint32 slot) private view returns (uint32[] storage) {
        uint256 place = _rotations.length - 1;
        while (_rotations[place].fromSlot > slot) --place;
        return _rotations[place].clearers;
    }

    function _accountOf(uint32 participant) private view returns (AccountState memory) {
        uint32[] memory one = new uint32[](1);
        one[0] = participant;
        return EXCHANGE.accounts(one)[0];
    }

    function _requireOwner(uint32 participant) private view {
        require(msg.sender == REGISTRY.ownerOf(participant), NotOwner(participant));
    }

    function _requireReceipt(uint32 clearer, bytes32 structHash, Signature calldata receipt) private view {
        bytes32 domain = Signatures.domain(address(EXCHANGE));
        address signer = REGISTRY.ownerOf(clearer);
        require(Signatures.signedBy(signer, domain, structHash, receipt.r, receipt.vs), BadReceipt());
    }

    function _checkOmitted(uint224 includedHash, bytes[] calldata pages, uint32 victim, uint16 revision) private pure {
        uint224 running;
        for (uint256 i; i < pages.length; ++i) {
            running = _withPage(running, pages[i]);
            require(!IncludedOrders.has(pages[i], victim, revision), NoOmission());
        }
        require(running == includedHash, WrongPage());
    }
}
