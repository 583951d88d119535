// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {Link} from "./IRegistry.sol";

/// @notice A `Link` as the value of a timeline.
library PackedLinks {
    uint8 private constant DOWN = 56;
    uint8 private constant FEE = 112;
    uint224 private constant CUT = 1 << 176;

    function pack(Link memory link) internal pure returns (uint224) {
        return link.up | uint224(link.down) << DOWN | uint224(uint64(link.fee)) << FEE | (link.cut ? CUT : 0);
    }

    function unpack(uint224 value) internal pure returns (Link memory) {
        return Link(uint56(value), uint56(value >> DOWN), fee(value), isCut(value));
    }

    function fee(uint224 value) internal pure returns (int64) {
        return int64(uint64(value >> FEE));
    }

    function isCut(uint224 value) internal pure returns (bool) {
        return value & CUT != 0;
    }
}
