// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {MessageHashUtils} from "@openzeppelin/contracts/utils/cryptography/MessageHashUtils.sol";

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
        pure
        returns (bool)
    {
        bytes32 digest = MessageHashUtils.toTypedDataHash(domain_, structHash);
        uint8 v = vs >> 255 == 0 ? 27 : 28;
        return signer != address(0) && ecrecover(digest, v, r, vs << 1 >> 1) == signer;
    }
}
