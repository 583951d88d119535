// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

/// @notice An EIP-2098 compact signature.
struct Signature {
    bytes32 r;
    bytes32 vs;
}

/// @notice EIP-712 for every message of a market. The domain is always the exchange's, whichever contract checks.
library Signatures {
    function domain(address exchange) internal view returns (bytes32) {
        return keccak256(
            abi.encode(
                keccak256("EIP712Domain(string name,string version,uint256 chainId,address verifyingContract)"),
                keccak256("Exchange"),
                keccak256("1"),
                block.chainid,
                exchange
            )
        );
    }

    /// @notice Whether `signer` signed the struct. Nobody signs for the zero address.
    /// @dev Messages are told apart by their content, never by their signature, so malleability gains nothing.
    function signedBy(address signer, bytes32 domain_, bytes32 structHash, bytes32 r, bytes32 vs)
        internal
        view
        returns (bool signed)
    {
        assembly ("memory-safe") {
            let cursor := mload(0x40)
            mstore(cursor, hex"1901")
            mstore(add(cursor, 2), domain_)
            mstore(add(cursor, 34), structHash)
            mstore(cursor, keccak256(cursor, 66))
            mstore(add(cursor, 32), add(27, shr(255, vs)))
            mstore(add(cursor, 64), r)
            mstore(add(cursor, 96), shr(1, shl(1, vs)))
            mstore(0, 0)
            pop(staticcall(gas(), 1, cursor, 128, 0, 32))
            signer := shr(96, shl(96, signer))
            signed := and(eq(mload(0), signer), gt(signer, 0))
        }
    }

    /// @notice The 32 bytes of call data from an offset; the caller checks the bounds.
    function wordAt(bytes calldata data, uint256 offset) internal pure returns (bytes32 word) {
        assembly ("memory-safe") {
            word := calldataload(add(data.offset, offset))
        }
    }
}
