// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {Billing} from "../billing/Billing.sol";
import {IRegistry, Rate} from "../registry/IRegistry.sol";

uint256 constant CACHED_TARIFFS = 8;

/// @notice A tariff during one slot, with what the current call owes its supplier.
struct CachedTariff {
    bool isLoaded;
    uint256 number;
    Rate rate;
    address supplier;
    int256 standingCharge;
    int256 owed;
}

/// @notice Spares a call that handles many members from asking the registry for each one's tariff. Tariff `n`
/// belongs in entry `n % CACHED_TARIFFS`.
struct TariffCache {
    IRegistry registry;
    uint32 slot;
    uint256 slotSeconds;
    CachedTariff[CACHED_TARIFFS] entries;
}

using TariffCaches for CachedTariff global;

library TariffCaches {
    function holds(CachedTariff memory entry, uint16 tariff) internal pure returns (bool) {
        return entry.isLoaded && entry.number == tariff;
    }

    /// @notice Puts a tariff in its entry. The caller must first have paid what the one there is owed.
    function load(CachedTariff memory entry, TariffCache memory cache, uint16 tariff) internal view {
        (entry.isLoaded, entry.number, entry.owed) = (true, tariff, 0);
        (entry.rate, entry.supplier) = cache.registry.rateIn(tariff, cache.slot);
        entry.standingCharge = Billing.spreadDown(entry.rate.standingPerDay, cache.slot, cache.slotSeconds);
    }
}
