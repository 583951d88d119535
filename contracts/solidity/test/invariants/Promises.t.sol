// SPDX-License-Identifier: MIT
// solhint-disable one-contract-per-file
pragma solidity 0.8.37;

// The seven promises about money. `actors/` make the moves, `model/` keeps what they signed and what the chain logged,
// and `judges/` holds each promise against that.
//
// On the bytecode of version 1, which breaks all seven:
//     CONTRACTS_VERSION=1 forge test --match-path test/invariants/Promises.t.sol
// For longer, with other seeds:
//     FOUNDRY_INVARIANT_RUNS=240 forge test --match-path test/invariants/Promises.t.sol --fuzz-seed 2

import {Campaign} from "./Campaign.sol";

contract TwoSidesInvariant is Campaign(1) {
    function invariant_1_Every_kWh_and_all_money_has_two_sides() public view {
        _assertKept();
    }
}

contract NoStrangersPriceInvariant is Campaign(2) {
    function invariant_2_No_bill_is_worse_than_its_own_limits_and_tariff() public view {
        _assertKept();
    }
}

contract NoGainWithoutEnergyInvariant is Campaign(3) {
    function invariant_3_Idle_groups_gain_nothing() public view {
        _assertKept();
    }
}

contract BoundedExposureInvariant is Campaign(4) {
    function invariant_4_Trades_keep_to_signed_limits_connections_and_collateral() public view {
        _assertKept();
    }
}

contract NoWayOutEarlyInvariant is Campaign(5) {
    function invariant_5_Money_that_may_be_claimed_stays() public view {
        _assertKept();
    }
}

contract CheckedSharesInvariant is Campaign(6) {
    function invariant_6_Shares_count_only_for_outages_and_funded_calls() public view {
        _assertKept();
    }
}

contract TrueReadingWinsInvariant is Campaign(7) {
    function invariant_7_True_reading_replaces_a_default_or_an_estimate_once() public view {
        _assertKept();
    }
}
