// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {VM} from "../support/Vm.sol";
import {Actors} from "./Actors.sol";

contract MoneyInvariants {
    Actors private actors;

    function setUp() public {
        actors = new Actors();
    }

    function invariant_Tokens_equal_all_accounts_and_debts_are_counted() public view {
        (int256 owed, int256 held, uint256 debts, uint256 recordedDebts) = actors.totals();
        VM.assertEq(owed, held);
        VM.assertEq(debts, recordedDebts);
    }

    function invariant_Locked_money_is_the_collateral_of_agreements() public view {
        (uint256 ofAccounts, uint256 ofAgreements) = actors.collateral();
        VM.assertEq(ofAccounts, ofAgreements);
    }

    /// @notice No collateral stays locked for ever.
    function afterInvariant() public {
        VM.assertEq(actors.lockedAfterExpiry(), 0);
    }

    function targetContracts() public view returns (address[] memory targets) {
        targets = new address[](1);
        targets[0] = address(actors);
    }
}
