// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

/// @notice What the check needs to know of all the bids, or all the offers, of one zone in one round.
/// @dev A step's cost is its ask, or minus its bid.
/// @param traded The watt-hours filled.
/// @param dearestFilled The highest cost at which any is filled; `filledThere` is how much.
/// @param largestFill The most that one step gets at that cost.
/// @param cheapestLeft The lowest cost at which any is left; `leftThere` is how much.
/// @param pays What its steps pay for a kWh, once the zone has a price.
/// @param claimed The running total of the tied steps' energy, and `given` that of their fills.
/// @param oddOnesGone Whether a tied step has already gone without an odd watt-hour.
struct Side {
    uint256 traded;
    int256 dearestFilled;
    uint256 filledThere;
    uint256 largestFill;
    int256 cheapestLeft;
    uint256 leftThere;
    int256 pays;
    uint256 claimed;
    uint256 given;
    bool oddOnesGone;
}

using Sides for Side global;

/// @dev Energies have 32 bits and prices 64, so no sum or product here can overflow.
library Sides {
    int256 private constant BEYOND_ANY_COST = 1 << 100;

    /// @notice Two sides for each zone: its bids, then its offers.
    function open(uint256 zones) internal pure returns (Side[] memory sides) {
        sides = new Side[](2 * zones);
        for (uint256 i = 0; i < sides.length; ++i) {
            sides[i].dearestFilled = -BEYOND_ANY_COST;
            sides[i].cheapestLeft = BEYOND_ANY_COST;
        }
    }

    function add(Side memory side, int256 cost, uint256 filled, uint256 left) internal pure {
        unchecked {
            if (filled != 0) {
                side.traded += filled;
                if (cost == side.dearestFilled) {
                    side.filledThere += filled;
                    if (filled > side.largestFill) side.largestFill = filled;
                } else if (cost > side.dearestFilled) {
                    (side.dearestFilled, side.filledThere, side.largestFill) = (cost, filled, filled);
                }
            }
            if (left != 0) {
                if (cost == side.cheapestLeft) {
                    side.leftThere += left;
                } else if (cost < side.cheapestLeft) {
                    (side.cheapestLeft, side.leftThere) = (cost, left);
                }
            }
        }
    }

    /// @notice Whether the steps at this cost are partly filled, and so must share.
    function isTiedAt(Side memory side, int256 cost) internal pure returns (bool) {
        return cost == side.cheapestLeft && cost == side.dearestFilled;
    }

    /// @notice Takes the next tied step. The running total of fills must be that of energy, scaled and rounded down.
    function isProRata(Side memory side, uint256 energy, uint256 filled) internal pure returns (bool) {
        unchecked {
            uint256 amount = side.filledThere;
            return (side.given += filled) == (side.claimed += energy) * amount / (amount + side.leftThere);
        }
    }

    /// @notice Takes the next tied step. It must get all it asks or the largest fill; from the first that gets one
    /// watt-hour less than that, none may get more.
    function isEqual(Side memory side, uint256 energy, uint256 filled) internal pure returns (bool) {
        if (filled == side.largestFill) return !side.oddOnesGone;
        if (filled == energy) return true;
        side.oddOnesGone = true;
        unchecked {
            return filled + 1 == side.largestFill;
        }
    }
}
