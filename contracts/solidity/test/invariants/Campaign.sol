// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {VM} from "../support/Vm.sol";
import {Actors} from "./actors/Actors.sol";

/// @notice The runs for one promise. Forge gives each campaign the same seeds, so the promise's number salts them.
abstract contract Campaign {
    struct Selectors {
        address target;
        bytes4[] selectors;
    }

    uint256 private immutable NUMBER;

    Actors private _actors;

    constructor(uint256 number) {
        NUMBER = number;
    }

    function setUp() public {
        _actors = new Actors(NUMBER);
    }

    /// @notice Every run is judged by all promises, so a campaign also reports what it found against the others. On
    /// version 1 it does not, since the point there is to tell which of them fail.
    function afterInvariant() public {
        _actors.finish();
        _assertKept();
        if (_actors.isVersion1()) return;
        for (uint256 number = 1; number <= 7; ++number) {
            _assertKept(number);
        }
    }

    function targetContracts() public view returns (address[] memory targets) {
        targets = new address[](1);
        targets[0] = address(_actors);
    }

    function targetSelectors() public view returns (Selectors[] memory targets) {
        targets = new Selectors[](1);
        targets[0] = Selectors(address(_actors), new bytes4[](1));
        targets[0].selectors[0] = Actors.move.selector;
    }

    function _assertKept() internal view {
        _assertKept(NUMBER);
    }

    function _assertKept(uint256 number) private view {
        string memory breach = _actors.breach(number);
        VM.assertTrue(bytes(breach).length == 0, breach);
    }
}
