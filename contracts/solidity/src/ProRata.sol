// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

/// @notice One claim's part of `amount`, where `before` of the `total` claims have had theirs. Rounding the running
/// total keeps the sum of all parts exact. `ProRata.cs` is its twin.
/// @dev Energies and weights stay under 2^64 in sum, so nothing here can overflow.
function proRata(uint256 before, uint256 claim, uint256 amount, uint256 total) pure returns (uint256) {
    unchecked {
        return claim == 0 ? 0 : (before + claim) * amount / total - before * amount / total;
    }
}
