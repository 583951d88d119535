// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

// Why a solution is refused.
// `tier` names an emergency round, or is 0 for the ordinary one; `step` is a place in the book.

/// @notice A solution holds four bytes for each step in each round.
error WrongSolutionLength(uint256 expected);

/// @notice A step trades more than it has left, or trades in a round that is not open to it.
error Overfilled(uint256 tier, uint256 step);

/// @notice In the tree with this root, sales exceed purchases by `surplus` watt-hours.
error Unbalanced(uint256 tier, uint256 zone, int256 surplus);

/// @notice More flows over the link above this zone than it can carry.
error LinkOverloaded(uint256 tier, uint256 zone);

/// @notice No price in this zone supports the fills, so other fills have more welfare.
error WelfareNotBest(uint256 tier, uint256 zone);

/// @notice Other fills with the same welfare trade more, use the links less, or keep to the slot's order of zones.
error TieBrokenWrongly(uint256 tier, uint256 zone);

/// @notice A step does not get its share of a price that it ties at.
error UnfairShare(uint256 tier, uint256 step);

/// @notice The mechanism gives this step `expected` watt-hours in the ordinary round.
error WrongFill(uint256 step, uint256 expected);
