// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {IExchange} from "../ledger/IExchange.sol";
import {IRegistry} from "../registry/IRegistry.sol";
import {IOutages} from "./IOutages.sol";
import {Outages} from "./Outages.sol";

/// @notice Holds the code of `Outages` for the exchange's constructor, whose own code has no room for it under
/// EIP-3860. The registry creates it.
contract OutagesFactory {
    IRegistry private immutable REGISTRY = IRegistry(msg.sender);

    /// @notice Creates the outages of the sender, which is an exchange.
    function create() external returns (IOutages) {
        return new Outages(IExchange(msg.sender), REGISTRY);
    }
}
