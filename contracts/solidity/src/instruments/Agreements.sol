// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {EnumerableSet} from "@openzeppelin/contracts/utils/structs/EnumerableSet.sol";
import {Heap} from "@openzeppelin/contracts/utils/structs/Heap.sol";
import {Signature, Signatures} from "../Signatures.sol";
import {SlotClock} from "../SlotClock.sol";
import {PRICE_LIMIT, max, min} from "../Units.sol";
import {Exchange} from "../ledger/Exchange.sol";
import {IRegistry} from "../registry/IRegistry.sol";
import {AgreementTerms, CALL, FORWARD, PUT} from "./AgreementTerms.sol";
import {Commitments, Load, Loads} from "./Commitments.sol";
import {ANYONE, Agreement, IForwards} from "./IForwards.sol";

/// @notice How agreements are made, ended and exercised.
abstract contract Agreements is IForwards, SlotClock {
    using AgreementTerms for Agreement;
    using EnumerableSet for EnumerableSet.UintSet;
    using Heap for Heap.Uint256Heap;

    struct Deal {
        uint8 kind;
        uint32 buyer;
        uint32 seller;
        uint16 buyerZone;
        uint16 sellerZone;
        uint32 first;
        /// The first slot in which it no longer delivers.
        uint32 end;
        /// The next in the list of running forwards.
        uint32 next;
        int32 baseTemperature;
        int64 base;
        int64 perDegree;
        int64 min;
        int64 max;
        int64 margin;
        uint96 buyerLocked;
        uint96 sellerLocked;
        uint32[] shape;
    }

    /// What bounds an agreement besides its signed terms.
    struct Bounds {
        /// Its largest quantity, which it reserves of both connections.
        uint32 peak;
        /// The most that the buyer pays in link fees for each kWh.
        int64 fee;
    }

    /// What is on the agenda for a slot, in the order in which it is done.
    enum Task {
        Release,
        Start
    }

    uint256 internal constant TASK = 32;
    uint256 internal constant DUE_SLOT = 64;
    bytes32 private constant CANCEL = keccak256("Cancel(uint32 id)");

    Exchange public immutable EXCHANGE;
    IRegistry internal immutable REGISTRY;

    uint32 public count;
    /// @notice The struct hashes of terms that were recorded or revoked.
    mapping(bytes32 termsHash => bool) public used;
    mapping(uint32 id => Bounds) public bounds;
    mapping(uint32 participant => Commitments) private _purchases;
    mapping(uint32 participant => Commitments) private _sales;
    mapping(uint32 id => Deal) internal _deals;
    /// One more than the energy, so that zero means that it is not among the exercises.
    mapping(uint32 id => mapping(uint32 slot => uint256)) internal _exercised;
    /// Keys of `slot << DUE_SLOT | task << TASK | id`, the least first.
    Heap.Uint256Heap internal _agenda;
    /// The options exercised for a slot. Apart from the agenda, their gas does not grow with it.
    mapping(uint32 slot => Heap.Uint256Heap) internal _exercises;
    /// One more than the last slot that has any, which spares a market without options the look-up.
    uint32 internal _exercisedUntil;

    constructor(Exchange exchange) SlotClock(exchange.REGISTRY().schedule()) {
        EXCHANGE = exchange;
        REGISTRY = exchange.REGISTRY();
    }

    function record(Agreement calldata terms, Offerer offerer, Signature calldata ofBuyer, Signature calldata ofSeller)
        external
        returns (uint32 id)
    {
        terms.requireSound(openSlot());
        _useSignatures(terms, offerer, ofBuyer, ofSeller);

        id = ++count;
        Deal storage deal = _deals[id];
        _copy(terms, deal);
        (uint256 energy, uint32 peak) = terms.energy();
        bounds[id] = Bounds(peak, _highestFee(deal));
        _commit(_purchases[terms.buyer], terms.buyer, id);
        _commit(_sales[terms.seller], terms.seller, id);
        _lockCollateral(terms, id, int256(energy));
        if (terms.kind == FORWARD) _plan(terms.first, Task.Start, id);
        _plan(deal.end + 1, Task.Release, id);
        emit Recorded(id, openSlot(), terms, deal.buyerLocked, deal.sellerLocked);
    }

    function revoke(Agreement calldata terms) external {
        require(_isSender(terms.buyer) || _isSender(terms.seller), NotAParty());
        bytes32 termsHash = terms.hash(terms.buyer, terms.seller);
        used[termsHash] = true;
        emit Revoked(termsHash);
    }

    function cancel(uint32 id, Signature calldata ofBuyer, Signature calldata ofSeller) external {
        Deal storage deal = _deals[id];
        _requireCancellable(id);
        _requireSigned(deal.buyer, keccak256(abi.encode(CANCEL, id)), ofBuyer);
        _requireSigned(deal.seller, keccak256(abi.encode(CANCEL, id)), ofSeller);
        _cancel(id);
    }

    function terminate(uint32 id) external {
        _requireCancellable(id);
        require(_hasLostAParty(_deals[id], openSlot()), PartiesStillMembers(id));
        _cancel(id);
    }

    function exercise(uint32 id, uint32 slot, uint32 energy) external {
        Deal storage deal = _deals[id];
        require(slot >= deal.first && slot < deal.end, NotRunning(id));
        require(deal.kind != FORWARD && _isSender(deal.kind == CALL ? deal.buyer : deal.seller), NotTheHolder(id));
        require(slot >= openSlot(), GateClosed(slot));
        require(energy <= _energyIn(deal, slot), OverOptionLimit(_energyIn(deal, slot)));

        if (_exercised[id][slot] == 0) _exercises[slot].insert(id);
        if (slot >= _exercisedUntil) _exercisedUntil = slot + 1;
        _exercised[id][slot] = uint256(energy) + 1;
        emit Exercised(id, slot, energy);
    }

    function dealAt(uint32 id) external view returns (Deal memory) {
        return _deals[id];
    }

    function isBound(uint32 participant) external view returns (bool) {
        return _purchases[participant].ids.length() + _sales[participant].ids.length() > 0;
    }

    function unsecured(uint32 participant) external view returns (uint256) {
        return _countUnsecured(_purchases[participant]) + _countUnsecured(_sales[participant]);
    }

    function _release(uint32 id, bool sellerToo) internal {
        Deal storage deal = _deals[id];
        _uncommit(_purchases[deal.buyer], id);
        if (sellerToo) _uncommit(_sales[deal.seller], id);
        (uint96 toBuyer, uint96 toSeller) = (deal.buyerLocked, sellerToo ? deal.sellerLocked : 0);
        if (toBuyer == 0 && toSeller == 0) return;
        deal.buyerLocked = 0;
        deal.sellerLocked -= toSeller;
        emit Released(id, toBuyer, toSeller);
        if (toBuyer > 0) EXCHANGE.lock(deal.buyer, -int256(uint256(toBuyer)), 0);
        if (toSeller > 0) EXCHANGE.lock(deal.seller, -int256(uint256(toSeller)), 0);
    }

    function _energyIn(Deal storage deal, uint32 slot) internal view returns (uint32) {
        return slot < deal.end ? deal.shape[(slot - deal.first) % deal.shape.length] : 0;
    }

    function _hasLostAParty(Deal storage deal, uint32 slot) internal view returns (bool) {
        return EXCHANGE.hasLeft(deal.buyer, slot) || EXCHANGE.hasLeft(deal.seller, slot);
    }

    function _cancel(uint32 id) private {
        Deal storage deal = _deals[id];
        uint32 open = openSlot();
        emit Cancelled(id, open);
        bool begun = open > deal.first;
        deal.end = begun ? open : 0;
        if (begun) _plan(open + 1, Task.Release, id);
        // What has been delivered is not settled yet. It binds the seller, and a buyer that may have been paid for it.
        if (!begun || deal.min >= 0) _release(id, !begun);
    }

    function _plan(uint32 slot, Task task, uint32 id) private {
        _agenda.insert(uint256(slot) << DUE_SLOT | uint256(task) << TASK | id);
    }

    function _useSignatures(
        Agreement calldata terms,
        Offerer offerer,
        Signature calldata ofBuyer,
        Signature calldata ofSeller
    ) private {
        bytes32 byBuyer = terms.hash(terms.buyer, offerer == Offerer.Buyer ? ANYONE : terms.seller);
        bytes32 bySeller = terms.hash(offerer == Offerer.Seller ? ANYONE : terms.buyer, terms.seller);
        require(!used[byBuyer] && !used[bySeller], AlreadyUsed());
        _requireSigned(terms.buyer, byBuyer, ofBuyer);
        _requireSigned(terms.seller, bySeller, ofSeller);
        (used[byBuyer], used[bySeller]) = (true, true);
    }

    function _copy(Agreement calldata terms, Deal storage deal) private {
        (deal.kind, deal.buyer, deal.seller) = (terms.kind, terms.buyer, terms.seller);
        (deal.first, deal.end, deal.shape) = (terms.first, terms.first + terms.slots, terms.shape);
        (deal.base, deal.perDegree, deal.baseTemperature) = (terms.base, terms.perDegree, terms.baseTemperature);
        (deal.min, deal.max, deal.margin) = (terms.min, terms.max, terms.margin);
        deal.buyerZone = REGISTRY.traderOf(terms.buyer).zone();
        deal.sellerZone = REGISTRY.traderOf(terms.seller).zone();
    }

    /// @dev Reserves an agreement's peak on a party's connection. An agreement that would not fit is refused here, and
    /// not cut at delivery, or a member could push a bad bargain off its connection by signing another.
    function _commit(Commitments storage commitments, uint32 participant, uint32 id) private {
        commitments.ids.add(id);
        commitments.sumOfPeaks += bounds[id].peak;
        uint256 limit = REGISTRY.traderOf(participant).connectionLimit();
        if (commitments.sumOfPeaks <= limit) return;

        Load[] memory loads = new Load[](commitments.ids.length());
        for (uint256 i; i < loads.length; ++i) {
            uint32 other = uint32(commitments.ids.at(i));
            loads[i] = Load(_deals[other].first, _deals[other].end, bounds[other].peak);
        }
        require(Loads.highestSum(loads, _deals[id].first, _deals[id].end) <= limit, OverConnectionLimit());
    }

    function _uncommit(Commitments storage commitments, uint32 id) private {
        if (commitments.ids.remove(id)) commitments.sumOfPeaks -= bounds[id].peak;
    }

    /// @dev No balance reaches 96 bits, so the exchange refuses any amount that would not fit.
    function _lockCollateral(Agreement calldata terms, uint32 id, int256 energy) private {
        Deal storage deal = _deals[id];
        int256 replacement =
            REGISTRY.highestImportPrice(REGISTRY.meterOf(terms.seller, 0).tariff(), deal.first, deal.end);
        int256 ofBuyer = energy * (terms.margin + bounds[id].fee);
        int256 ofSeller = energy * max(terms.margin, replacement - min(terms.min, 0));
        int256 toSeller = terms.kind == PUT ? -int256(uint256(terms.premium)) : int256(uint256(terms.premium));
        (deal.buyerLocked, deal.sellerLocked) = (uint96(uint256(ofBuyer)), uint96(uint256(ofSeller)));
        EXCHANGE.lock(terms.buyer, ofBuyer, -toSeller);
        EXCHANGE.lock(terms.seller, ofSeller, toSeller);
    }

    /// @dev The sum, over the links between the parties, of the highest fee published for the slots of delivery.
    function _highestFee(Deal storage deal) private view returns (int64 fee) {
        // A parent precedes its children, so the later of the two ends cannot be where they meet.
        (uint16 low, uint16 high) = (deal.buyerZone, deal.sellerZone);
        while (low != high) {
            if (low > high) (low, high) = (high, low);
            uint16 parent = uint16(REGISTRY.zoneTerms(high, 0).parent);
            require(parent != high, NoLinkBetweenParties());
            fee += REGISTRY.highestFee(high, deal.first, deal.end);
            high = parent;
        }
        require(fee <= PRICE_LIMIT, MalformedAgreement());
    }

    function _countUnsecured(Commitments storage commitments) private view returns (uint256 found) {
        for (uint256 i; i < commitments.ids.length(); ++i) {
            if (_deals[uint32(commitments.ids.at(i))].margin == 0) ++found;
        }
    }

    function _requireCancellable(uint32 id) private view {
        require(openSlot() < _deals[id].end, NotRunning(id));
        require(EXCHANGE.clearingSlot() == 0, ClearingInProgress());
    }

    function _requireSigned(uint32 participant, bytes32 structHash, Signature calldata signature) private view {
        bytes32 domain = Signatures.domain(address(EXCHANGE));
        require(
            Signatures.signedBy(REGISTRY.ownerOf(participant), domain, structHash, signature.r, signature.vs),
            BadAgreementSignature(participant)
        );
    }

    function _isSender(uint32 participant) private view returns (bool) {
        return participant != ANYONE && REGISTRY.ownerOf(participant) == msg.sender;
    }
}
