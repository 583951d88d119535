// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {Signatures} from "../Signatures.sol";

/// @notice Where an order starts in the call data; `IClearing` gives its layout. Whoever makes one checks the bounds.
type SignedOrder is uint256;

using SignedOrders for SignedOrder global;

library SignedOrders {
    uint256 internal constant HEADER_BYTES = 72;
    uint256 internal constant STEP_BYTES = 13;

    bytes32 private constant ORDER =
        keccak256("Order(uint32 participant,uint32 slot,uint16 revision,uint8 carrier,bytes steps)");

    function first(bytes calldata orders) internal pure returns (SignedOrder order) {
        assembly ("memory-safe") {
            order := orders.offset
        }
    }

    function next(SignedOrder order) internal pure returns (SignedOrder following) {
        assembly ("memory-safe") {
            following := add(add(order, HEADER_BYTES), mul(byte(7, calldataload(order)), STEP_BYTES))
        }
    }

    function participant(SignedOrder order) internal pure returns (uint256) {
        return word(order) >> 224;
    }

    function revision(SignedOrder order) internal pure returns (uint256) {
        return uint16(word(order) >> 208);
    }

    function carrier(SignedOrder order) internal pure returns (uint256) {
        return uint8(word(order) >> 200);
    }

    function stepCount(SignedOrder order) internal pure returns (uint256) {
        return uint8(word(order) >> 192);
    }

    /// @notice A step, as the low 104 bits of a `BookEntry`.
    function step(SignedOrder order, uint256 index) internal pure returns (uint256 entry) {
        assembly ("memory-safe") {
            entry := shr(152, calldataload(add(add(order, HEADER_BYTES), mul(index, STEP_BYTES))))
        }
    }

    /// @notice The order's first 32 bytes.
    function word(SignedOrder order) internal pure returns (uint256 header) {
        assembly ("memory-safe") {
            header := calldataload(order)
        }
    }

    function isSignedBy(SignedOrder order, address owner, bytes32 domain, uint256 slot) internal view returns (bool) {
        bytes32 structHash = ORDER;
        bytes32 r;
        bytes32 vs;
        assembly ("memory-safe") {
            let cursor := mload(0x40)
            let header := calldataload(order)
            let size := mul(byte(7, header), STEP_BYTES)
            calldatacopy(cursor, add(order, HEADER_BYTES), size)
            mstore(add(cursor, 160), keccak256(cursor, size))
            mstore(cursor, structHash)
            mstore(add(cursor, 32), shr(224, header))
            mstore(add(cursor, 64), slot)
            mstore(add(cursor, 96), and(shr(208, header), 0xffff))
            mstore(add(cursor, 128), byte(6, header))
            structHash := keccak256(cursor, 192)
            r := calldataload(add(order, 8))
            vs := calldataload(add(order, 40))
        }
        return Signatures.signedBy(owner, domain, structHash, r, vs);
    }
}
