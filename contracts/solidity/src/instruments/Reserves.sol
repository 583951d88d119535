// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {Signature, Signatures} from "../Signatures.sol";
import {PRICE_LIMIT, abs, max} from "../Units.sol";
import {Answer, IBills} from "../billing/IBills.sol";
import {Exchange} from "../ledger/Exchange.sol";
import {SlotCuts} from "../outages/Paths.sol";
import {IRegistry} from "../registry/IRegistry.sol";

/// @notice Power called inside a slot, by an emergency or for the frequency.
struct ReserveCall {
    uint32 buyer;
    uint32 provider;
    uint32 slot;
    /// As the provider's meter sees it: negative for energy given or load dropped, positive for generation curtailed.
    int32 energy;
    int64 price;
    /// Tells apart two calls that are otherwise the same.
    uint32 nonce;
    /// The provider's signature of `ReserveOffer`, given beforehand.
    Signature offer;
    /// The buyer's signature of `ReserveCall`, given when it calls.
    Signature call;
}

/// @notice Pays for reserve after the event, so that nobody waits for a block when the lights go out.
contract Reserves {
    bytes32 private constant OFFER = keccak256("ReserveOffer(uint32 provider,uint32 buyer,uint32 slot,int64 price)");
    bytes32 private constant CALL =
        keccak256("ReserveCall(uint32 buyer,uint32 provider,uint32 slot,int32 energy,int64 price,uint32 nonce)");

    Exchange public immutable EXCHANGE;
    IRegistry private immutable REGISTRY;
    IBills private immutable BILLS;

    /// @notice The struct hashes of the calls that have been presented.
    mapping(bytes32 callHash => bool) public isPaid;
    /// @notice The part of each call that has been paid for.
    mapping(bytes32 callHash => int256) public answeredOf;

    /// @param answered The part of the call that the provider's reading showed and the buyer could pay for.
    event ReservePaid(
        uint32 indexed slot,
        uint32 indexed buyer,
        uint32 indexed provider,
        int32 called,
        int64 price,
        int256 answered,
        int256 paid
    );

    /// @notice The buyer's reading for the slot will be kept, so that its calls can be paid whatever it says.
    event CallLodged(uint32 indexed slot, uint32 indexed buyer);

    /// @notice A call for reserve needs two parties and a price that is not negative.
    error MalformedCall();
    /// @notice A party has not signed this call or its offer.
    error BadReserveSignature(uint32 participant);

    constructor(Exchange exchange) {
        EXCHANGE = exchange;
        REGISTRY = exchange.REGISTRY();
        BILLS = exchange.BILLS();
    }

    /// @notice A provider lodges a call before the buyer's reading settles. Without that, a measured reading that has
    /// no reserve share leaves the call unpaid: the exchange keeps nothing of such a bill that it could revise.
    function lodge(ReserveCall[] calldata calls) external {
        for (uint256 i; i < calls.length; ++i) {
            _check(calls[i]);
            _lodge(calls[i].slot, calls[i].buyer);
        }
    }

    /// @notice Pays each call, after its provider's reading has settled and while no slot is being cleared. A call
    /// counts as far as a measured reading's reserve share shows it, the links and both connections allow it, and the
    /// buyer's free funds cover it. That much becomes a trade between the two, and stops being a residual. No watt-hour
    /// of a call is paid twice, but the rest of it can be presented again, once the buyer has money or a corrected
    /// reading shows it.
    function pay(ReserveCall[] calldata calls) external {
        for (uint256 i; i < calls.length; ++i) {
            bytes32 callHash = _check(calls[i]);
            if (!isPaid[callHash] || answeredOf[callHash] != calls[i].energy) _pay(calls[i], callHash);
        }
    }

    function _pay(ReserveCall calldata call, bytes32 callHash) private {
        Answer memory answer = _answerTo(call, call.energy - answeredOf[callHash]);
        if (answer.energy == 0 && isPaid[callHash]) return;

        isPaid[callHash] = true;
        answeredOf[callHash] += answer.energy;
        _lodge(call.slot, call.buyer);
        if (answer.energy != 0) BILLS.bookAnswer(answer);
        (, int256 paid) = EXCHANGE.payReserve(call.slot, call.buyer, call.provider, answer.energy, call.price);
        emit ReservePaid(call.slot, call.buyer, call.provider, call.energy, call.price, answer.energy, paid);
    }

    function _lodge(uint32 slot, uint32 buyer) private {
        (bool isUnsettled,) = EXCHANGE.unsettledPosition(slot, buyer);
        if (!isUnsettled || !BILLS.noteCall(slot, buyer)) return;
        EXCHANGE.noteCall(slot, buyer);
        emit CallLodged(slot, buyer);
    }

    function _answerTo(ReserveCall calldata call, int256 unpaid) private view returns (Answer memory answer) {
        answer = Answer(call.slot, call.buyer, call.provider, unpaid, call.price);
        answer.energy = BILLS.answerable(answer);
        if (answer.energy != 0 && !_wereJoined(call)) answer.energy = 0;
        if (answer.energy == 0) return answer;

        (int256 cost, int256 available) = (_costOf(answer), _available(call.buyer));
        if (cost <= available) return answer;
        int256 price = abs(answer.energy) * answer.price;
        answer.energy = available > 0 ? answer.energy * available / max(cost, price) : int256(0);
        if (_costOf(answer) > available) answer.energy = 0;
    }

    function _wereJoined(ReserveCall calldata call) private view returns (bool) {
        SlotCuts memory cuts = SlotCuts({
            registry: REGISTRY,
            slot: call.slot,
            slotSeconds: REGISTRY.rules().slotSeconds,
            hasAnnouncedCuts: !EXCHANGE.hasOutageReport(call.slot) && REGISTRY.mayHaveCuts(call.slot),
            reported: EXCHANGE.OUTAGES().cutsOf(call.slot)
        });
        return cuts.wereJoined(REGISTRY.traderOf(call.buyer).zone(), REGISTRY.traderOf(call.provider).zone());
    }

    /// @dev The buyer has been billed for the energy as a residual, and gets that back. So it needs only the
    /// difference.
    function _costOf(Answer memory answer) private view returns (int256) {
        return abs(answer.energy) * answer.price + BILLS.costToBuyer(answer);
    }

    /// @dev A withdrawal that is only requested still pays for reserve.
    function _available(uint32 buyer) private view returns (int256) {
        uint32[] memory one = new uint32[](1);
        one[0] = buyer;
        return EXCHANGE.freeFunds(buyer) + int256(EXCHANGE.accounts(one)[0].withdrawing);
    }

    function _check(ReserveCall calldata call) private view returns (bytes32 callHash) {
        require(call.buyer != call.provider && call.price >= 0 && call.price <= PRICE_LIMIT, MalformedCall());
        callHash =
            keccak256(abi.encode(CALL, call.buyer, call.provider, call.slot, call.energy, call.price, call.nonce));
        // solhint-disable-next-line no-unchecked-calls
        _requireSigned(call.buyer, callHash, call.call);
        bytes32 offerHash = keccak256(abi.encode(OFFER, call.provider, call.buyer, call.slot, call.price));
        _requireSigned(call.provider, offerHash, call.offer);
    }

    function _requireSigned(uint32 participant, bytes32 structHash, Signature calldata signature) private view {
        bytes32 domain = Signatures.domain(address(EXCHANGE));
        require(
            Signatures.signedBy(REGISTRY.ownerOf(participant), domain, structHash, signature.r, signature.vs),
            BadReserveSignature(participant)
        );
    }
}
