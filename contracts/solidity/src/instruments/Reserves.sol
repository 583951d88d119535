// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {Signature, Signatures} from "../Signatures.sol";
import {PRICE_LIMIT} from "../Units.sol";
import {Exchange} from "../ledger/Exchange.sol";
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

    /// @notice The struct hashes of the calls that have been paid.
    mapping(bytes32 callHash => bool) public isPaid;

    /// @param answered The part of the call that the provider's reading showed.
    event ReservePaid(
        uint32 indexed slot,
        uint32 indexed buyer,
        uint32 indexed provider,
        int32 called,
        int64 price,
        int256 answered,
        int256 paid
    );

    /// @notice A call for reserve needs two parties and a price that is not negative.
    error MalformedCall();
    /// @notice A party has not signed this call or its offer.
    error BadReserveSignature(uint32 participant);

    constructor(Exchange exchange) {
        EXCHANGE = exchange;
        REGISTRY = exchange.REGISTRY();
    }

    /// @notice Pays each call once, after its provider's reading has settled and while no slot is being cleared.
    function pay(ReserveCall[] calldata calls) external {
        for (uint256 i; i < calls.length; ++i) {
            bytes32 callHash = _check(calls[i]);
            if (isPaid[callHash]) continue;
            isPaid[callHash] = true;
            _pay(calls[i]);
        }
    }

    function _pay(ReserveCall memory call) private {
        (int256 answered, int256 paid) =
            EXCHANGE.payReserve(call.slot, call.buyer, call.provider, call.energy, call.price);
        emit ReservePaid(call.slot, call.buyer, call.provider, call.energy, call.price, answered, paid);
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
