// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

uint256 constant HEADER_BYTES = 72;
uint256 constant STEP_BYTES = 13;

/// @notice Where an order starts in the call data; `IClearing` gives its layout. Whoever makes one checks the bounds.
type SignedOrder is uint256;

using SignedOrders for SignedOrder global;

library SignedOrders {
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

    /// @notice Checks the signatures of consecutive orders, and gives the index of the first bad one, or their number.
    /// @param owners One word for each order, with its owner's address in the low 160 bits.
    function firstForged(SignedOrder order, uint256[] memory owners, bytes32 domain, uint256 slot)
        internal
        view
        returns (uint256 index)
    {
        // The EIP-712 struct at 0x20, the prefixed domain at 0xe0, and room for the call to `ecrecover` at 0x140.
        bytes memory form = abi.encodePacked(abi.encode(ORDER, 0, slot, 0, 0, 0), hex"1901", domain, new bytes(190));
        assembly ("memory-safe") {
            for {} lt(index, mload(owners)) {} {
                let header := calldataload(order)
                let size := mul(byte(7, header), STEP_BYTES)
                calldatacopy(mload(0x40), add(order, HEADER_BYTES), size)
                mstore(add(form, 0xc0), keccak256(mload(0x40), size))
                mstore(add(form, 0x40), shr(224, header))
                mstore(add(form, 0x80), and(shr(208, header), 0xffff))
                mstore(add(form, 0xa0), byte(6, header))
                mstore(add(form, 0x102), keccak256(add(form, 0x20), 0xc0))
                mstore(add(form, 0x140), keccak256(add(form, 0xe0), 66))

                let vs := calldataload(add(order, 40))
                mstore(add(form, 0x160), add(27, shr(255, vs)))
                mstore(add(form, 0x180), calldataload(add(order, 8)))
                mstore(add(form, 0x1a0), shr(1, shl(1, vs)))
                // A failed recovery writes nothing, and must not match an unknown participant's owner of zero.
                mstore(0, not(0))
                pop(staticcall(gas(), 1, add(form, 0x140), 128, 0, 32))
                if xor(mload(0), shr(96, shl(96, mload(add(add(owners, 32), shl(5, index)))))) { break }
                index := add(index, 1)
                order := add(add(order, HEADER_BYTES), size)
            }
        }
    }
}
