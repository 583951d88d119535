// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {Arrays} from "@openzeppelin/contracts/utils/Arrays.sol";
import {Calldata} from "../Calldata.sol";
import {Signatures} from "../Signatures.sol";
import {BookEntry} from "../auction/BookEntry.sol";
import {IClearing} from "./IClearing.sol";
import {OrderHeader} from "./OrderHeader.sol";

/// @notice Decodes packed orders. `IClearing` gives their layout.
library SignedOrders {
    using Calldata for bytes;

    // Where an order's fields start, in bytes.
    uint256 private constant SIGNATURE_R = 8;
    uint256 private constant SIGNATURE_VS = 40;
    uint256 private constant STEPS = 72;
    uint256 private constant STEP_BYTES = 13;

    bytes32 private constant ORDER =
        keccak256("Order(uint32 participant,uint32 slot,uint16 revision,uint8 carrier,bytes steps)");

    /// @notice Lists the participants of some orders, which must rise from `least`, and counts their steps. After it,
    /// every order is known to be whole.
    function scan(bytes calldata orders, uint256 least) internal pure returns (uint256[] memory owners, uint256 steps) {
        owners = new uint256[](orders.length / STEPS);
        uint256 count;
        uint256 offset;
        unchecked {
            while (offset + STEPS <= orders.length) {
                OrderHeader found = OrderHeader.wrap(uint64(orders.wordAt(offset) >> 192));
                if (found.participant() < least) revert IClearing.OrdersOutOfOrder(found.participant());
                owners[count++] = found.participant();
                least = uint256(found.participant()) + 1;
                steps += found.stepCount();
                offset += size(found);
            }
        }
        require(offset == orders.length, IClearing.TruncatedOrder());
        owners = Arrays.splice(owners, 0, count);
    }

    /// @notice The header of the first order.
    function header(bytes calldata orders) internal pure returns (OrderHeader) {
        return OrderHeader.wrap(uint64(orders.wordAt(0) >> 192));
    }

    function size(OrderHeader of_) internal pure returns (uint256) {
        unchecked {
            return STEPS + of_.stepCount() * STEP_BYTES;
        }
    }

    /// @notice A step of the first order, as an entry without owner or zone.
    function step(bytes calldata orders, uint256 index) internal pure returns (BookEntry) {
        unchecked {
            return BookEntry.wrap(orders.wordAt(STEPS + index * STEP_BYTES) >> (256 - 8 * STEP_BYTES));
        }
    }

    /// @notice Whether `owner` signed the first order for this slot.
    function isSignedBy(bytes calldata orders, address owner, bytes32 domain, uint32 slot)
        internal
        pure
        returns (bool)
    {
        OrderHeader first = header(orders);
        bytes32 steps = keccak256(orders[STEPS:size(first)]);
        bytes32 structHash =
            keccak256(abi.encode(ORDER, first.participant(), slot, first.revision(), first.carrier(), steps));
        (bytes32 r, bytes32 vs) = (bytes32(orders.wordAt(SIGNATURE_R)), bytes32(orders.wordAt(SIGNATURE_VS)));
        return Signatures.signedBy(owner, domain, structHash, r, vs);
    }
}
