// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {VM} from "../support/Vm.sol";
import {Actors} from "./actors/Actors.sol";
import {Counts} from "./model/Journal.sol";

/// @notice The actors get as far as the things that the promises are about. A single run may miss the rarer ones.
contract ReachTest {
    function test_A_few_runs_reach_every_instrument_outage_and_correction() public {
        Counts memory sum;
        for (uint256 run; run < 3; ++run) {
            Actors actors = new Actors(run);
            for (uint256 seed; seed < 100; ++seed) {
                actors.move(seed);
            }
            _add(sum, actors.counts());
        }
        VM.assertTrue(sum.fills >= 30 && sum.emergencyFills > 0, "Too few fills");
        VM.assertTrue(sum.deliveries >= 10 && sum.calls >= 5, "Too few deliveries or calls");
        VM.assertTrue(sum.islands >= 10 && sum.stoppedTrades > 0, "Too few outages");
        VM.assertTrue(sum.corrections >= 10, "Too few corrections");
        VM.assertTrue(sum.allotments >= 10, "Too little sharing");
        VM.assertTrue(sum.idleGroups >= 10 && sum.withdrawals > 0, "Too few idle groups or withdrawals");
    }

    function _add(Counts memory sum, Counts memory run) private pure {
        sum.fills += run.fills;
        sum.emergencyFills += run.emergencyFills;
        sum.deliveries += run.deliveries;
        sum.islands += run.islands;
        sum.stoppedTrades += run.stoppedTrades;
        sum.calls += run.calls;
        sum.corrections += run.corrections;
        sum.idleGroups += run.idleGroups;
        sum.allotments += run.allotments;
        sum.withdrawals += run.withdrawals;
    }
}
