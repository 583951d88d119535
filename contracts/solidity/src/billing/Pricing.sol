// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {IExchange} from "../ledger/IExchange.sol";
import {IOutages} from "../outages/IOutages.sol";
import {IRegistry, Rate} from "../registry/IRegistry.sol";
import {Billing, Charge} from "./Billing.sol";
import {IBills} from "./IBills.sol";
import {Island, Islands} from "./Islands.sol";
import {Position} from "./Position.sol";
import {Reading} from "./Reading.sol";

/// @notice Applies the billing rules to a member, with its tariff and its island in the slot.
abstract contract Pricing is IBills {
    IExchange internal immutable EXCHANGE;
    IRegistry internal immutable REGISTRY;
    IOutages internal immutable OUTAGES;

    modifier only(address sender) {
        require(msg.sender == sender, NotAllowed());
        _;
    }

    constructor(IExchange exchange, IRegistry registry, IOutages outages) {
        EXCHANGE = exchange;
        REGISTRY = registry;
        OUTAGES = outages;
    }

    function _defaultOf(uint32 participant) internal view returns (uint32) {
        return REGISTRY.meterOf(participant, 0).defaultReading();
    }

    function _tariffOf(uint32 slot, uint32 participant) internal view returns (Rate memory rate, address supplier) {
        return REGISTRY.rateIn(REGISTRY.meterOf(participant, slot).tariff(), slot);
    }

    function _charge(Reading reading, Position memory position, Rate memory rate, Island memory island)
        internal
        pure
        returns (Charge memory due)
    {
        Billing.charge(due, reading, position, rate);
        Islands.adjust(due, reading, position, rate, island);
    }
}
