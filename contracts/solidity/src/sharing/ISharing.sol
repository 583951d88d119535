// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {Claim} from "./Claim.sol";

/// @notice How a surplus is allotted to the members with a need.
enum SharingKey {
    /// In proportion to their needs.
    Dynamic,
    /// Each gets its share, up to its need. What it cannot use is not shared.
    Static,
    /// First as `Static`, and then what is left in proportion to the remaining needs.
    Cascade
}

/// @notice What is fixed for the life of a market's sharing.
struct SharingTerms {
    SharingKey key;
    /// Whether all zones share as one group. If not, each zone is a group of its own.
    bool acrossZones;
    /// Sharing closes this many chain seconds after a slot's end.
    uint32 window;
}

/// @notice The price of shared energy from a slot on.
struct SharingPrice {
    uint32 fromSlot;
    /// Midway between the import and export prices of tariff 0, in place of `price`.
    bool atMid;
    int64 price;
}

/// @notice What a member brings to a slot's sharing.
struct MemberClaim {
    /// Whether its reading settled in time. If not, its share does not count either.
    bool isSettled;
    /// Its need, or its surplus if negative.
    int32 energy;
    uint32 share;
}

/// @notice A slot's sharing goes over all members up to three times. Only the last pass moves money.
enum Pass {
    /// Sums each group's needs, surpluses and shares.
    Totals,
    /// Sums what the shares grant. The dynamic key has no such pass.
    Grants,
    Payment,
    Done
}

/// @notice Shares, after a slot, what some members gave beyond their trades among those who took.
/// @dev Settlement has already billed each residual at the member's own tariff. For each shared watt-hour that is
/// undone, and the sharing price applies instead. A member takes part only if that price is no worse than its tariff,
/// so sharing can only lower a bill.
///
/// Nobody has a choice in it. Every reading that settles before `closesAt` counts, and a later one holds nobody up. A
/// bill that can still change has no claim, though its member's share still counts: that is a default, an estimate, or
/// a reading with a call for reserve. Nor has heat a claim, or energy in an island.
interface ISharing {
    event PricePublished(SharingPrice price);
    event SharesPublished(uint32 indexed fromSlot, uint32 first, uint32[] shares);
    /// @notice The readings of the `IExchange.Settled` just before this came in time for the slot's sharing.
    event ClaimsNoted(uint32 indexed slot);
    /// @notice A page of a slot's allotments has been paid.
    /// @param isLast Whether the slot's sharing is complete. Until then the module's own house holds the difference
    /// between what has been paid and earned.
    /// @param hiddenFrom As for `IExchange.Deposited`.
    /// @param lines One for each member with an allotment. From the high end: 128 unused bits, its tariff's price for
    /// that energy (64, signed), the member (32), and the energy that it got (32, signed).
    event Shared(uint32 indexed slot, int64 price, bool isLast, uint32 hiddenFrom, uint256[] lines);

    /// @notice The sender has no right to this call.
    error NotAllowed();
    /// @notice A price or the window is out of range, or shares do not start at a multiple of seven members.
    error OutOfRange();
    /// @notice Prices and shares hold from the open slot at the earliest.
    error NoticeTooShort(uint32 earliest);
    /// @notice Readings can still take part in this slot's sharing.
    error SharingNotClosed(uint32 slot);
    /// @notice The slot has been shared, or had no reading in time.
    error NothingToShare(uint32 slot);
    /// @notice The page does not continue the slot's sharing.
    error WrongPage();
    /// @notice The key gives this member `expected` watt-hours.
    error WrongAllotment(uint32 participant, int256 expected);

    /// @notice The operator sets the price, in place of all that was published for that slot or later. It is midway
    /// between the tariffs until then.
    function publishPrice(SharingPrice calldata price) external;

    /// @notice The operator sets the weights of the static and cascading keys, for the members from `first` on. They
    /// are stored in sevens, so a list that ends inside a seven sets the rest of it to 1. That is also the default.
    function publishShares(uint32 fromSlot, uint32 first, uint32[] calldata shares) external;

    /// @notice For the exchange: keeps the claims of readings that have just settled, unless sharing has closed.
    function note(uint32 slot, Claim[] calldata claims) external;

    /// @notice Checks and pays the allotments of the members from `first` on. Anyone may, once sharing has closed. The
    /// first call either has all members, or follows the calls of `tally` that bring the slot to `Pass.Payment`.
    /// @param allotments Four bytes for each member, big-endian: the energy that it gets, or gives if negative.
    function share(uint32 slot, uint32 first, bytes calldata allotments) external;

    /// @notice For a market too large for one transaction: takes a pass before payment on by up to `count` members.
    function tally(uint32 slot, uint32 count) external;

    /// @return pass `Done` also if no reading has settled in time.
    /// @return next The first member that the pass has not reached.
    /// @return members One more than the highest number of a member that settled in time.
    function progress(uint32 slot) external view returns (Pass pass, uint32 next, uint32 members);

    /// @notice The claims of `count` members. There are none once the slot has been shared.
    function claimsIn(uint32 slot, uint32 first, uint32 count) external view returns (MemberClaim[] memory);

    function closesAt(uint32 slot) external view returns (uint256);

    function priceIn(uint32 slot) external view returns (int64);

    function terms() external view returns (SharingTerms memory);
}
