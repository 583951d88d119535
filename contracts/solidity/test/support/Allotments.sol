// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {ISharing} from "../../src/sharing/ISharing.sol";
import {VM} from "./Vm.sol";

library Allotments {
    function pack(int256[] memory energies) internal pure returns (bytes memory packed) {
        for (uint256 i; i < energies.length; ++i) {
            packed = abi.encodePacked(packed, int32(energies[i]));
        }
    }

    /// @notice The allotments that the module accepts for a page, learnt from its refusals. Nothing is changed.
    function accepted(ISharing sharing, uint32 slot, uint32 first, uint256 count)
        internal
        returns (int256[] memory energies)
    {
        energies = new int256[](count);
        while (true) {
            uint256 snapshot = VM.snapshotState();
            bytes memory call = abi.encodeCall(ISharing.share, (slot, first, pack(energies)));
            // solhint-disable-next-line avoid-low-level-calls
            (bool done, bytes memory reason) = address(sharing).call(call);
            VM.revertToStateAndDelete(snapshot);
            if (done) return energies;

            VM.assertTrue(bytes4(reason) == ISharing.WrongAllotment.selector, "The page itself is refused");
            (, uint256 participant, int256 expected) =
                abi.decode(bytes.concat(bytes28(0), reason), (uint256, uint256, int256));
            energies[participant - first] = expected;
        }
    }
}
