// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {Bytes} from "@openzeppelin/contracts/utils/Bytes.sol";
import {Calldata} from "../Calldata.sol";
import {OrderHeader} from "./OrderHeader.sol";
import {Verdict} from "./Orders.sol";

/// @notice A page of `IClearing.OrdersIncluded`: for each order its participant (4 bytes), revision (2) and verdict
/// (1).
library IncludedOrders {
    uint256 private constant ITEM_BYTES = 7;

    function withRoomFor(uint256 orders) internal pure returns (bytes memory page) {
        // Items are written as whole words, so a spare word follows the page.
        return Bytes.splice(new bytes(orders * ITEM_BYTES + 32), 0, orders * ITEM_BYTES);
    }

    /// @dev Items must be written in order, since each clears the bytes behind it.
    function write(bytes memory page, uint256 index, OrderHeader header, Verdict verdict) internal pure {
        bytes7 item = bytes7(uint56(header.participant()) << 24 | uint56(header.revision()) << 8 | uint8(verdict));
        assembly ("memory-safe") {
            mstore(add(add(page, 32), mul(index, ITEM_BYTES)), item)
        }
    }

    /// @notice Whether a page has an order of this participant, at this revision or a later one.
    function has(bytes calldata page, uint32 participant, uint16 revision) internal pure returns (bool) {
        for (uint256 place; place < page.length; place += ITEM_BYTES) {
            OrderHeader header = OrderHeader.wrap(uint64(Calldata.wordAt(page, place) >> 192));
            if (header.participant() == participant && header.revision() >= revision) return true;
        }
        return false;
    }
}
