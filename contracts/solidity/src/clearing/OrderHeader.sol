// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

/// @notice The first 8 bytes of an order; `IClearing` gives its layout.
type OrderHeader is uint64;

using OrderHeaders for OrderHeader global;

library OrderHeaders {
    uint256 private constant CARRIER = 8;
    uint256 private constant REVISION = 16;
    uint256 private constant PARTICIPANT = 32;

    function participant(OrderHeader header) internal pure returns (uint32) {
        return uint32(OrderHeader.unwrap(header) >> PARTICIPANT);
    }

    function revision(OrderHeader header) internal pure returns (uint16) {
        return uint16(OrderHeader.unwrap(header) >> REVISION);
    }

    function carrier(OrderHeader header) internal pure returns (uint8) {
        return uint8(OrderHeader.unwrap(header) >> CARRIER);
    }

    function stepCount(OrderHeader header) internal pure returns (uint256) {
        return uint8(OrderHeader.unwrap(header));
    }
}
