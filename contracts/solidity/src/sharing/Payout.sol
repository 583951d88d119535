// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {Saving, Savings, SupplierChange} from "../ledger/Saving.sol";
import {Part} from "./Allotting.sol";

/// @notice The money and the lines of `ISharing.Shared` that a page of allotments comes to.
struct Payout {
    uint256[] lines;
    Saving[] savings;
    uint256 members;
    SupplierChange[] suppliers;
    uint256 supplierCount;
}

using Payouts for Payout global;

/// @dev Energies stay under 2^32 and prices under 2^45, so nothing here can overflow.
library Payouts {
    uint256 private constant PARTICIPANT = 32;
    uint256 private constant TARIFF_PRICE = 64;
    uint256 private constant SEARCHED_ENTRIES = 4;

    function withRoomFor(uint256 members) internal pure returns (Payout memory payout) {
        (payout.lines, payout.savings) = (new uint256[](members), new Saving[](members));
        payout.suppliers = new SupplierChange[](members);
    }

    /// @notice The supplier undoes its charge for the energy, and the member pays the sharing price instead.
    function add(Payout memory payout, uint32 participant, Part memory part, int256 energy, int256 price)
        internal
        pure
    {
        unchecked {
            payout.lines[payout.members] = uint256(uint64(part.tariffPrice)) << TARIFF_PRICE | uint256(participant)
                << PARTICIPANT | uint32(int32(energy));
            payout.savings[payout.members++] = Savings.pack(participant, uint256(energy * (part.tariffPrice - price)));
            _entryOf(payout, part.supplier).amount -= energy * part.tariffPrice;
        }
    }

    /// @notice Cuts the lists to what was added.
    function finish(Payout memory payout) internal pure {
        (uint256[] memory lines, Saving[] memory savings) = (payout.lines, payout.savings);
        SupplierChange[] memory suppliers = payout.suppliers;
        (uint256 members, uint256 supplierCount) = (payout.members, payout.supplierCount);
        assembly ("memory-safe") {
            mstore(lines, members)
            mstore(savings, members)
            mstore(suppliers, supplierCount)
        }
    }

    /// @dev Only the latest entries are searched, so a market of many suppliers costs no more for each member.
    function _entryOf(Payout memory payout, address supplier) private pure returns (SupplierChange memory entry) {
        unchecked {
            uint256 count = payout.supplierCount;
            for (uint256 back = 1; back <= count && back <= SEARCHED_ENTRIES; ++back) {
                entry = payout.suppliers[count - back];
                if (entry.supplier == supplier) return entry;
            }
            entry = payout.suppliers[payout.supplierCount++];
            entry.supplier = supplier;
        }
    }
}
