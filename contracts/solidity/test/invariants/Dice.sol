// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

/// @notice Choices that follow from one seed.
abstract contract Dice {
    uint256 private _state;

    function _seed(uint256 salt, uint256 seed) internal {
        _state = uint256(keccak256(abi.encode(salt, seed)));
    }

    /// @notice A number from 0 up to, but without, `sides`.
    function _roll(uint256 sides) internal returns (uint32) {
        _state = uint256(keccak256(abi.encode(_state)));
        return uint32(_state % sides);
    }

    function _oneIn(uint256 sides) internal returns (bool) {
        return _roll(sides) == 0;
    }

    function _between(int256 lowest, int256 highest) internal returns (int256) {
        return lowest + int256(uint256(_roll(uint256(highest - lowest + 1))));
    }

    function _eitherSign(int256 value) internal returns (int256) {
        return _oneIn(2) ? value : -value;
    }
}
