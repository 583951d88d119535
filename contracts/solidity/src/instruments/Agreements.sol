// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {Heap} from "@openzeppelin/contracts/utils/structs/Heap.sol";
import {Signature, Signatures} from "../Signatures.sol";
import {SlotClock} from "../SlotClock.sol";
import {PRICE_LIMIT} from "../Units.sol";
import {Exchange} from "../ledger/Exchange.sol";
import {IRegistry, Rate} from "../registry/IRegistry.sol";
import {MeterWord} from "../registry/MeterWord.sol";
import {TraderWord} from "../registry/TraderWord.sol";
import {ANYONE, Agreement, IForwards} from "./IForwards.sol";

/// @notice How agreements are made, ended and exercised.
abstract contract Agreements is IForwards, SlotClock {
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

    /// What is on the agenda for a slot, in the order in which it is done.
    enum Task {
        Release,
        Start
    }

    uint8 private constant FORWARD = 0;
    uint8 private constant CALL = 1;
    uint8 private constant PUT = 2;
    uint256 private constant MAX_SHAPE = 672;
    uint256 private constant MAX_SLOTS = 1 << 24;
    bytes32 private constant CANCEL = keccak256("Cancel(uint32 id)");
    bytes32 private constant AGREEMENT = keccak256(
        "Agreement(uint8 kind,uint32 buyer,uint32 seller,uint32 first,uint32 slots,uint32[] shape,int64 base,"
        "int64 perDegree,int32 baseTemperature,int64 min,int64 max,uint128 premium,int64 margin,uint32 expires,"
        "uint64 nonce)"
    );

    Exchange public immutable EXCHANGE;
    IRegistry internal immutable REGISTRY;

    uint32 public count;
    /// @notice The struct hashes of terms that were recorded or revoked.
    mapping(bytes32 termsHash => bool) public used;
    mapping(uint32 participant => uint256) public unsecured;
    mapping(uint32 id => bool) private _isUnsecured;
    mapping(uint32 id => Deal) internal _deals;
    /// One more than the energy, so that zero means that it is not among the exercises.
    mapping(uint32 id => mapping(uint32 slot => uint256)) internal _exercised;
    /// Keys of `slot << 64 | task << 32 | id`, the least first.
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
        _requireSound(terms);
        _useSignatures(terms, offerer, ofBuyer, ofSeller);

        id = ++count;
        Deal storage deal = _deals[id];
        _copy(terms, deal);
        _lockCollateral(terms, deal, _locate(terms, deal));
        if (terms.margin == 0) {
            _isUnsecured[id] = true;
            ++unsecured[terms.buyer];
            ++unsecured[terms.seller];
        }
        if (terms.kind == FORWARD) _plan(terms.first, Task.Start, id);
        _plan(deal.end + 1, Task.Release, id);
        emit Recorded(id, openSlot(), terms, deal.buyerLocked, deal.sellerLocked);
    }

    function revoke(Agreement calldata terms) external {
        require(_isSender(terms.buyer) || _isSender(terms.seller), NotAParty());
        bytes32 termsHash = _hash(terms, terms.buyer, terms.seller);
        used[termsHash] = true;
        emit Revoked(termsHash);
    }

    function cancel(uint32 id, Signature calldata ofBuyer, Signature calldata ofSeller) external {
        Deal storage deal = _deals[id];
        uint32 open = openSlot();
        require(open < deal.end, NotRunning(id));
        require(EXCHANGE.clearingSlot() == 0, ClearingInProgress());
        _requireSigned(deal.buyer, keccak256(abi.encode(CANCEL, id)), ofBuyer);
        _requireSigned(deal.seller, keccak256(abi.encode(CANCEL, id)), ofSeller);

        emit Cancelled(id, open);
        bool begun = open > deal.first;
        deal.end = begun ? open : 0;
        if (begun) _plan(open + 1, Task.Release, id);
        _release(id, !begun);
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

    function _release(uint32 id, bool sellerToo) internal {
        Deal storage deal = _deals[id];
        if (deal.margin == 0 && _isUnsecured[id]) {
            _isUnsecured[id] = false;
            --unsecured[deal.buyer];
            --unsecured[deal.seller];
        }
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

    function _plan(uint32 slot, Task task, uint32 id) private {
        _agenda.insert(uint256(slot) << 64 | uint256(task) << 32 | id);
    }

    function _useSignatures(
        Agreement calldata terms,
        Offerer offerer,
        Signature calldata ofBuyer,
        Signature calldata ofSeller
    ) private {
        bytes32 byBuyer = _hash(terms, terms.buyer, offerer == Offerer.Buyer ? ANYONE : terms.seller);
        bytes32 bySeller = _hash(terms, offerer == Offerer.Seller ? ANYONE : terms.buyer, terms.seller);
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
    }

    /// @dev Notes the parties' zones, checks that they can trade this much, and gives the seller's import price.
    function _locate(Agreement calldata terms, Deal storage deal) private returns (int256) {
        uint256[] memory parties = new uint256[](2);
        (parties[0], parties[1]) = (terms.buyer, terms.seller);
        uint256[] memory traders = REGISTRY.traders(parties);
        (deal.buyerZone, deal.sellerZone) = (TraderWord.zone(traders[0]), TraderWord.zone(traders[1]));
        require(_root(deal.buyerZone) == _root(deal.sellerZone), NoLinkBetweenParties());
        for (uint256 i; i < terms.shape.length; ++i) {
            require(terms.shape[i] <= TraderWord.connectionLimit(traders[0]), OverConnectionLimit());
            require(terms.shape[i] <= TraderWord.connectionLimit(traders[1]), OverConnectionLimit());
        }
        (Rate memory rate,) = REGISTRY.rateIn(MeterWord.tariff(REGISTRY.meters(parties, 0)[1]), openSlot());
        return rate.importPrice;
    }

    /// @dev No balance reaches 96 bits, so the exchange refuses any amount that would not fit.
    function _lockCollateral(Agreement calldata terms, Deal storage deal, int256 sellerImport) private {
        int256 energy = _totalEnergy(terms);
        int256 ofBuyer = energy * terms.margin;
        int256 ofSeller = energy * (sellerImport > terms.margin ? sellerImport : int256(terms.margin));
        int256 toSeller = terms.kind == PUT ? -int256(uint256(terms.premium)) : int256(uint256(terms.premium));
        (deal.buyerLocked, deal.sellerLocked) = (uint96(uint256(ofBuyer)), uint96(uint256(ofSeller)));
        EXCHANGE.lock(terms.buyer, ofBuyer, -toSeller);
        EXCHANGE.lock(terms.seller, ofSeller, toSeller);
    }

    function _requireSound(Agreement calldata terms) private view {
        require(terms.buyer != terms.seller, SelfDealing());
        require(openSlot() <= terms.expires && openSlot() <= terms.first, AgreementExpired());
        require(terms.slots > 0 && terms.slots <= MAX_SLOTS, MalformedAgreement());
        require(terms.shape.length > 0 && terms.shape.length <= MAX_SHAPE, MalformedAgreement());
        require(terms.kind <= PUT && terms.min <= terms.max && terms.margin <= PRICE_LIMIT, MalformedAgreement());
        require(terms.kind != FORWARD || terms.premium == 0, MalformedAgreement());
        require(terms.margin >= terms.max && terms.margin >= -int256(terms.min), MarginBelowPrice());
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

    function _root(uint256 zone) private view returns (uint256) {
        uint256 parent = REGISTRY.zoneTerms(uint16(zone), 0).parent;
        while (parent != zone) (zone, parent) = (parent, REGISTRY.zoneTerms(uint16(parent), 0).parent);
        return zone;
    }

    function _totalEnergy(Agreement calldata terms) private pure returns (int256) {
        (uint256 rounds, uint256 rest) = (terms.slots / terms.shape.length, terms.slots % terms.shape.length);
        uint256 total;
        for (uint256 i; i < terms.shape.length; ++i) {
            total += terms.shape[i] * (i < rest ? rounds + 1 : rounds);
        }
        return int256(total);
    }

    function _hash(Agreement calldata terms, uint32 buyer, uint32 seller) private pure returns (bytes32) {
        bytes memory head = abi.encode(AGREEMENT, terms.kind, buyer, seller, terms.first, terms.slots);
        bytes memory price = abi.encode(terms.base, terms.perDegree, terms.baseTemperature, terms.min, terms.max);
        bytes memory tail = abi.encode(terms.premium, terms.margin, terms.expires, terms.nonce);
        return keccak256(bytes.concat(head, keccak256(abi.encodePacked(terms.shape)), price, tail));
    }
}
