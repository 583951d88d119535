// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {Signature, Signatures} from "../../src/Signatures.sol";
import {Schedule} from "../../src/SlotClock.sol";
import {Token} from "../../src/Token.sol";
import {BookEntry} from "../../src/auction/BookEntry.sol";
import {Clearing} from "../../src/clearing/Clearing.sol";
import {ClearerTerms} from "../../src/clearing/IClearing.sol";
import {Forwards} from "../../src/instruments/Forwards.sol";
import {Agreement, IForwards} from "../../src/instruments/IForwards.sol";
import {ReserveCall, Reserves} from "../../src/instruments/Reserves.sol";
import {Exchange} from "../../src/ledger/Exchange.sol";
import {AccountState} from "../../src/ledger/IExchange.sol";
import {Link, LinkChange, MarketRules, Member, Rate, RateChange, Tariff, Zone} from "../../src/registry/IRegistry.sol";
import {Registry} from "../../src/registry/Registry.sol";
import {SharingTerms} from "../../src/sharing/ISharing.sol";
import {Sharing} from "../../src/sharing/Sharing.sol";
import {VM} from "./Vm.sol";

// A cent for each kWh as a price, and a cent as money.
int64 constant CENTS = 10_000;
int256 constant CENT = 1e7;

/// @notice A whole market with the test as its operator: a village, and a hill behind a link of 2 kWh at a cent.
/// Import costs 0.30 and export pays 0.08. Participants 0 and 1 are clearers, 2 has a tier, and 3 lives on the hill.
abstract contract Fixture {
    uint32 internal constant ORIGIN = 1_000_000;
    uint32 internal constant SLOT = 100;
    uint32 internal constant GATE = 10;
    uint32 internal constant TURN = 10;
    uint32 internal constant CLEAR_WINDOW = 40;
    uint32 internal constant READING_WINDOW = 200;
    int256 internal constant DEPOSIT = 1000 * CENT;
    uint128 internal constant BOND = 500e7;
    uint128 internal constant PENALTY = 100e7;
    uint256 internal constant ORACLE_KEY = 0xacc;
    address internal constant SUPPLIER = address(0x5099);

    // A test may change these before it deploys.
    int32 internal gateOffset = int32(GATE);
    uint64 internal clearerFee;
    /// Zero leaves the registry's own.
    uint32 internal correctionWindow;
    string internal mechanism = "UniformAuction";
    /// The market shares if these have a window.
    SharingTerms internal sharingTerms;
    /// Where the bytecode comes from: what is shipped, or "test/version-1".
    string internal artefacts = "../Bindings/Compiled";

    Token internal token;
    Registry internal registry;
    Exchange internal exchange;
    Clearing internal clearing;
    Forwards internal forwards;
    Reserves internal reserves;
    Sharing internal sharing;

    function _deploy(uint32 members, uint32 noticeSlots) internal {
        VM.warp(ORIGIN - SLOT);
        Schedule memory schedule = Schedule(ORIGIN, SLOT, gateOffset, TURN, CLEAR_WINDOW, READING_WINDOW, noticeSlots);
        token = Token(_create("Token", abi.encode("EUR")));
        registry = Registry(_create("Registry", abi.encode(schedule, _rules())));
        if (correctionWindow > 0) registry.setCorrectionWindow(correctionWindow);
        exchange = Exchange(_create("Exchange", abi.encode(token, registry)));
        forwards = Forwards(_create("Forwards", abi.encode(exchange)));
        reserves = Reserves(_create("Reserves", abi.encode(exchange)));
        address auction = _create(mechanism, "");
        ClearerTerms memory terms = ClearerTerms(BOND, PENALTY, clearerFee, 2);
        clearing = Clearing(_create("Clearing", abi.encode(exchange, auction, forwards, terms)));
        if (sharingTerms.window > 0) {
            sharing = Sharing(_create("Sharing", abi.encode(exchange, sharingTerms)));
            exchange.wireSharing(address(sharing));
        }
        exchange.wire(address(clearing), address(forwards), address(reserves));
        registry.setOracle(VM.addr(ORACLE_KEY));
        _announce();
        _admit(members);
        exchange.depositHouse(SUPPLIER, 1e15);
        exchange.depositHouse(address(this), 1e15);
        clearing.bond(0);
        clearing.bond(1);
        if (gateOffset > 0) VM.warp(ORIGIN);
    }

    function _rules() internal virtual returns (MarketRules memory) {
        return MarketRules(0, false, 50 * CENTS, false, 0, false, 1, 3600);
    }

    function _atGate(uint32 slot) internal {
        VM.warp(uint32(int32(ORIGIN + slot * SLOT) + gateOffset));
    }

    function _atEnd(uint32 slot) internal {
        VM.warp(ORIGIN + (slot + 1) * SLOT);
    }

    function _deposit(uint32 participant, int256 amount) internal {
        uint256[] memory amounts = new uint256[](1);
        amounts[0] = uint256(amount);
        exchange.deposit(_only(participant), amounts);
    }

    /// @notice Clears as the slot's first clearer.
    function _clear(uint32 slot, bytes memory orders, bytes memory fills) internal {
        VM.prank(_owner(slot % 2));
        clearing.clear(slot, slot % 2, 0, new BookEntry[](0), orders, fills);
    }

    function _settleAndClear(uint32 slot, bytes memory readings, bytes memory orders, bytes memory fills) internal {
        VM.prank(_owner(slot % 2));
        clearing.settleAndClear(slot, slot % 2, readings, orders, fills);
    }

    function _settle(uint32 slot, uint32 participant, int32 net) internal {
        exchange.settle(slot, _reading(participant, slot, net, 0));
    }

    function _requestWithdrawal(uint32 participant, int256 amount) internal {
        VM.prank(_owner(participant));
        exchange.requestWithdrawal(participant, uint256(amount));
    }

    /// @notice Admits the next participant, whose number the caller knows, and opens its account.
    function _admitOne(uint32 participant, uint16 tariff, uint64 standbyPerDay, int256 deposit) internal {
        Member[] memory one = new Member[](1);
        Member memory member = one[0];
        (member.owner, member.meter) = (_owner(participant), VM.addr(_meterKey(participant)));
        (member.tier, member.zone) = (participant == 2 ? 1 : 0, participant == 3 ? 1 : 0);
        (member.connectionLimit, member.emergencyLimit, member.defaultReading) = (100_000, 3000, 5000);
        (member.tariff, member.standbyPerDay) = (tariff, standbyPerDay);
        registry.admit(one);
        _deposit(participant, deposit);
    }

    /// @notice Admits the next participant into a zone, and opens its account.
    function _join(uint32 participant, uint16 zone, uint8 tier, int256 deposit) internal {
        Member[] memory one = new Member[](1);
        Member memory member = one[0];
        (member.owner, member.meter) = (_owner(participant), VM.addr(_meterKey(participant)));
        (member.zone, member.tier) = (zone, tier);
        (member.connectionLimit, member.emergencyLimit, member.defaultReading) = (100_000, 3000, 5000);
        registry.admit(one);
        _deposit(participant, deposit);
    }

    /// @notice Announces the hill's link.
    function _announceLink(uint32 fromSlot, int64 fee, bool cut) internal {
        LinkChange[] memory changes = new LinkChange[](1);
        changes[0] = LinkChange(1, fromSlot, Link(2000, 2000, fee, cut));
        registry.publishLinks(changes);
    }

    function _announceRate(uint32 fromSlot, int64 importPrice, int64 exportPrice) internal {
        RateChange[] memory changes = new RateChange[](1);
        changes[0] = RateChange(0, fromSlot, Rate(importPrice, exportPrice, 0));
        registry.publishRates(changes);
    }

    function _declareEmergency(uint32 participant) internal {
        VM.prank(_owner(participant));
        registry.declareEmergency(participant, 1);
    }

    /// @notice Requests the whole balance, settles nothing but zeros until it is due, and gives what was paid out.
    function _withdrawAll(uint32 participant) internal returns (int256) {
        _requestWithdrawal(participant, _account(participant).balance);
        uint32 last = exchange.openSlot();
        _atEnd(last);
        for (uint32 slot = _account(participant).nextReading; slot <= last; ++slot) {
            _settle(slot, participant, 0);
        }
        exchange.claimWithdrawal(participant);
        return int256(token.balanceOf(_owner(participant)));
    }

    /// @notice Expects `forwards.record` to refuse an agreement that both parties have signed.
    function _refuse(Agreement memory terms, bytes4 reason) internal {
        bytes32 hash = _hash(terms);
        (Signature memory ofBuyer, Signature memory ofSeller) =
            (_signAs(terms.buyer, hash), _signAs(terms.seller, hash));
        VM.expectPartialRevert(reason);
        forwards.record(terms, IForwards.Offerer.Neither, ofBuyer, ofSeller);
    }

    function _record(Agreement memory terms) internal returns (uint32) {
        bytes32 hash = _hash(terms);
        return
            forwards.record(terms, IForwards.Offerer.Neither, _signAs(terms.buyer, hash), _signAs(terms.seller, hash));
    }

    function _account(uint32 participant) internal view returns (AccountState memory) {
        return exchange.accounts(_only(participant))[0];
    }

    /// @notice What a participant has paid since the start, whether its money is free or locked.
    function _bill(uint32 participant) internal view returns (int256) {
        AccountState memory account = _account(participant);
        return DEPOSIT - account.balance - int256(account.locked + account.withdrawing);
    }

    function _order(uint32 participant, uint32 slot, uint16 revision, bytes memory steps)
        internal
        view
        returns (bytes memory)
    {
        bytes32 typeHash = keccak256("Order(uint32 participant,uint32 slot,uint16 revision,uint8 carrier,bytes steps)");
        Signature memory signed =
            _signAs(participant, keccak256(abi.encode(typeHash, participant, slot, revision, 0, keccak256(steps))));
        return abi.encodePacked(participant, revision, uint8(0), uint8(steps.length / 13), signed.r, signed.vs, steps);
    }

    /// @notice An order of one step.
    function _single(uint32 participant, uint32 slot, uint256 kind, uint32 energy, int64 price)
        internal
        view
        returns (bytes memory)
    {
        return _order(participant, slot, 0, _step(kind, energy, price));
    }

    /// @notice A reading that the meter signs as an estimate.
    function _estimate(uint32 participant, uint32 slot, int32 net) internal view returns (bytes memory) {
        return _signReading("Estimate", _meterKey(participant), participant, slot, [net, 0, 0, 0]);
    }

    /// @notice A reading of which `outage` fell in `time` seconds of an outage.
    function _islandReading(uint32 participant, uint32 slot, int32 net, int32 outage, int32 time)
        internal
        view
        returns (bytes memory)
    {
        return _readingBy(_meterKey(participant), participant, slot, [net, outage, time, 0]);
    }

    function _reading(uint32 participant, uint32 slot, int32 net, int32 reserve) internal view returns (bytes memory) {
        return _readingBy(_meterKey(participant), participant, slot, [net, 0, 0, reserve]);
    }

    /// @param values Net, outage, outage seconds and reserve.
    function _readingBy(uint256 key, uint32 participant, uint32 slot, int32[4] memory values)
        internal
        view
        returns (bytes memory)
    {
        return _signReading("Reading", key, participant, slot, values);
    }

    function _signReading(bytes memory kind, uint256 key, uint32 participant, uint32 slot, int32[4] memory values)
        internal
        view
        returns (bytes memory)
    {
        bytes32 typeHash = keccak256(
            bytes.concat(
                kind, "(uint32 participant,uint32 slot,int32 net,int32 outage,uint32 outageSeconds,int32 reserve)"
            )
        );
        Signature memory signed = _sign(key, keccak256(abi.encode(typeHash, participant, slot, values)));
        bytes memory fields = abi.encodePacked(values[0], values[1], values[2], values[3]);
        return abi.encodePacked(participant, fields, signed.r, signed.vs);
    }

    function _reserveCall(uint32 buyer, uint32 provider, uint32 slot, int32 energy, int64 price)
        internal
        view
        returns (ReserveCall[] memory calls)
    {
        calls = new ReserveCall[](1);
        bytes32 typeHash = keccak256("ReserveOffer(uint32 provider,uint32 buyer,uint32 slot,int64 price)");
        Signature memory offer = _signAs(provider, keccak256(abi.encode(typeHash, provider, buyer, slot, price)));
        calls[0] = ReserveCall(buyer, provider, slot, energy, price, 0, offer, offer);
        typeHash =
            keccak256("ReserveCall(uint32 buyer,uint32 provider,uint32 slot,int32 energy,int64 price,uint32 nonce)");
        calls[0].call = _signAs(buyer, keccak256(abi.encode(typeHash, buyer, provider, slot, energy, price, 0)));
    }

    function _signAs(uint32 participant, bytes32 structHash) internal view returns (Signature memory) {
        return _sign(_ownerKey(participant), structHash);
    }

    function _sign(uint256 key, bytes32 structHash) internal view returns (Signature memory signed) {
        bytes32 digest = keccak256(abi.encodePacked(hex"1901", Signatures.domain(address(exchange)), structHash));
        (signed.r, signed.vs) = VM.signCompact(key, digest);
    }

    /// @notice A flat forward at a fixed price.
    function _forward(uint32 buyer, uint32 seller, uint32 first, uint32 slots, uint32 energy, int64 price)
        internal
        pure
        returns (Agreement memory terms)
    {
        (terms.buyer, terms.seller, terms.first, terms.slots, terms.expires) = (buyer, seller, first, slots, first);
        (terms.base, terms.min, terms.max, terms.margin) = (price, price, price, price < 0 ? -price : price);
        terms.shape = _only(energy);
    }

    function _hash(Agreement memory terms) internal pure returns (bytes32) {
        bytes32 typeHash = keccak256(
            "Agreement(uint8 kind,uint32 buyer,uint32 seller,uint32 first,uint32 slots,uint32[] shape,int64 base,"
            "int64 perDegree,int32 baseTemperature,int64 min,int64 max,uint128 premium,int64 margin,uint32 expires,"
            "uint64 nonce)"
        );
        return keccak256(
            bytes.concat(
                abi.encode(typeHash, terms.kind, terms.buyer, terms.seller, terms.first, terms.slots),
                keccak256(abi.encodePacked(terms.shape)),
                abi.encode(terms.base, terms.perDegree, terms.baseTemperature, terms.min, terms.max),
                abi.encode(terms.premium, terms.margin, terms.expires, terms.nonce)
            )
        );
    }

    function _step(uint256 kind, uint32 energy, int64 price) internal pure returns (bytes memory) {
        return abi.encodePacked(uint8(kind), energy, price);
    }

    function _fills(uint32 a, uint32 b) internal pure returns (bytes memory) {
        return abi.encodePacked(a, b);
    }

    function _only(uint32 value) internal pure returns (uint32[] memory list) {
        list = new uint32[](1);
        list[0] = value;
    }

    function _owner(uint32 participant) internal pure returns (address) {
        return VM.addr(_ownerKey(participant));
    }

    function _ownerKey(uint32 participant) internal pure returns (uint256) {
        return 0x10000 + uint256(participant);
    }

    function _meterKey(uint32 participant) internal pure returns (uint256) {
        return 0x20000 + uint256(participant);
    }

    /// @dev Deploys the bytecode that is shipped, so run tools/export.mjs after changing a contract.
    function _create(string memory name, bytes memory arguments) internal returns (address created) {
        string memory artefact = VM.readFile(string.concat(artefacts, "/", name, ".json"));
        bytes memory code = bytes.concat(VM.parseJsonBytes(artefact, ".bytecode"), arguments);
        assembly ("memory-safe") {
            created := create(0, add(code, 32), mload(code))
        }
        VM.assertTrue(created != address(0));
    }

    function _announce() private {
        Zone[] memory zones = new Zone[](2);
        Link[] memory links = new Link[](2);
        (zones[0], zones[1], links[1]) = (Zone(0, 0, "village"), Zone(0, 0, "hill"), Link(2000, 2000, CENTS, false));
        registry.addZones(zones, links);
        Tariff[] memory tariffs = new Tariff[](1);
        Rate[] memory rates = new Rate[](1);
        (tariffs[0], rates[0]) = (Tariff(SUPPLIER, "standard"), Rate(30 * CENTS, 8 * CENTS, 0));
        registry.addTariffs(tariffs, rates);
    }

    function _admit(uint32 count) private {
        address[] memory holders = new address[](1);
        uint256[] memory amounts = new uint256[](1);
        (holders[0], amounts[0]) = (address(this), 1e30);
        token.mint(holders, amounts);
        token.approve(address(exchange), type(uint256).max);
        token.approve(address(clearing), type(uint256).max);

        for (uint32 i; i < count; ++i) {
            _admitOne(i, 0, 0, DEPOSIT);
        }
    }
}
