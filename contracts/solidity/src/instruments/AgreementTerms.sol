// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {PRICE_LIMIT} from "../Units.sol";
import {Agreement, IForwards} from "./IForwards.sol";

uint8 constant FORWARD = 0;
uint8 constant CALL = 1;
uint8 constant PUT = 2;

/// @notice What follows from an agreement's signed terms alone.
library AgreementTerms {
    uint256 private constant MAX_SHAPE = 672;
    uint256 private constant MAX_SLOTS = 1 << 24;
    bytes32 private constant AGREEMENT = keccak256(
        "Agreement(uint8 kind,uint32 buyer,uint32 seller,uint32 first,uint32 slots,uint32[] shape,int64 base,"
        "int64 perDegree,int32 baseTemperature,int64 min,int64 max,uint128 premium,int64 margin,uint32 expires,"
        "uint64 nonce)"
    );

    function requireSound(Agreement calldata terms, uint32 openSlot) internal pure {
        require(terms.buyer != terms.seller, IForwards.SelfDealing());
        require(openSlot <= terms.expires && openSlot <= terms.first, IForwards.AgreementExpired());
        require(terms.slots > 0 && terms.slots <= MAX_SLOTS, IForwards.MalformedAgreement());
        require(terms.shape.length > 0 && terms.shape.length <= MAX_SHAPE, IForwards.MalformedAgreement());
        require(
            terms.kind <= PUT && terms.min <= terms.max && terms.margin <= PRICE_LIMIT, IForwards.MalformedAgreement()
        );
        require(terms.kind != FORWARD || terms.premium == 0, IForwards.MalformedAgreement());
        require(terms.margin >= terms.max && terms.margin >= -int256(terms.min), IForwards.MarginBelowPrice());
    }

    /// @notice The energy of all its slots, and the largest quantity in its shape.
    function energy(Agreement calldata terms) internal pure returns (uint256 total, uint32 peak) {
        (uint256 rounds, uint256 rest) = (terms.slots / terms.shape.length, terms.slots % terms.shape.length);
        for (uint256 i; i < terms.shape.length; ++i) {
            total += terms.shape[i] * (i < rest ? rounds + 1 : rounds);
            if (terms.shape[i] > peak) peak = terms.shape[i];
        }
    }

    /// @notice The EIP-712 hash of the terms between these parties, either of which may be `ANYONE`.
    function hash(Agreement calldata terms, uint32 buyer, uint32 seller) internal pure returns (bytes32) {
        bytes memory head = abi.encode(AGREEMENT, terms.kind, buyer, seller, terms.first, terms.slots);
        bytes memory price = abi.encode(terms.base, terms.perDegree, terms.baseTemperature, terms.min, terms.max);
        bytes memory tail = abi.encode(terms.premium, terms.margin, terms.expires, terms.nonce);
        return keccak256(bytes.concat(head, keccak256(abi.encodePacked(terms.shape)), price, tail));
    }
}
