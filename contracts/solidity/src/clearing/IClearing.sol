// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {Signature} from "../Signatures.sol";
import {BookEntry} from "../auction/BookEntry.sol";
import {ZoneOutcome} from "../auction/IAuction.sol";
import {TradeLine} from "../ledger/TradeLine.sol";

/// @notice What it takes to be a clearer, and what it earns. Fixed at deployment.
struct ClearerTerms {
    /// Tokens held for as long as it is in the rotation, apart from its deposit.
    uint128 bond;
    /// What a victim of an omission gets from the bond.
    uint128 penalty;
    /// What the operator's account pays for each cleared slot, towards its gas.
    uint64 fee;
    /// For how many slots after it resigns its bond can still be claimed.
    uint32 claimSlots;
}

/// @notice Takes each slot's signed orders from a bonded clearer, and books the clearing if the auction finds it right.
/// @dev `orders` are packed one after another by rising participant, big-endian: participant (4 bytes), revision (2),
/// carrier (1), number of steps (1), the owner's compact signature of `Order` (64), and for each step its kind (1),
/// watt-hours (4) and price (8). A bad signature reverts; any other fault voids that order alone.
interface IClearing {
    event Bonded(uint32 indexed participant, uint256 amount, uint32 fromSlot);
    event Resigned(uint32 indexed participant, uint32 fromSlot);
    event BondReturned(uint32 indexed participant, uint256 amount);
    event OmissionProved(uint32 indexed slot, uint32 indexed clearer, uint32 indexed victim, uint256 penalty);
    event OrderPosted(uint32 indexed slot, uint32 indexed participant, bytes order);

    /// @notice One page of a clearer's orders, 7 bytes each: participant (4), revision (2) and verdict (1: accepted,
    /// malformed, crossed, unfunded, readings missing, account not open). Page 0 starts afresh. Only the pages of the
    /// one who clears the slot count.
    event OrdersIncluded(uint32 indexed slot, uint32 indexed clearer, uint32 page, bytes included);

    /// @param lines The whole book with its fills.
    /// @param fees Link fees and congestion rent.
    event Cleared(uint32 indexed slot, uint32 indexed clearer, int256 fees, ZoneOutcome[] zones, TradeLine[] lines);
    /// @notice The last of a large book's lines are booked.
    event Posted(uint32 indexed slot);

    /// @notice Only the participant's owner can do this.
    error NotOwner(uint32 participant);
    /// @notice The participant is in the rotation of clearers.
    error AlreadyBonded(uint32 participant);
    /// @notice The participant holds no bond as a clearer, or has lost part of it.
    error NotBonded(uint32 participant);
    /// @notice A member that is leaving the market cannot be a clearer.
    error IsLeaving(uint32 participant);
    /// @notice The rotation already has 256 clearers.
    error RotationFull();
    /// @notice The bond can still be claimed for omitted orders, up to slot `untilSlot`.
    error BondStillClaimable(uint32 untilSlot);
    /// @notice This participant is not a clearer of the slot, or its turn has not come.
    error NotYourTurn(uint32 participant);
    /// @notice The slot cannot be cleared now: it is cleared already, before its gate or past its deadline.
    error SlotNotClearing(uint32 slot);
    /// @notice The slot's gate has closed.
    error GateClosed(uint32 slot);
    /// @notice An earlier slot's trades are not all posted yet.
    error EarlierSlotNotPosted();
    /// @notice The bytes are not a whole number of orders.
    error TruncatedOrder();
    /// @notice Orders come in registry order, one for each participant.
    error OrdersOutOfOrder(uint32 participant);
    /// @notice The order is not signed by its owner for this slot and this exchange.
    error BadOrderSignature(uint32 participant);
    /// @notice This revision of the order, or a later one, is posted already.
    error StaleRevision(uint32 participant);
    /// @notice An order that was posted on the chain is missing from the book.
    error PostedOrderOmitted();
    /// @notice The page is not the one that was expected.
    error WrongPage();
    /// @notice The staged steps are not those of the earlier pages.
    error WrongStagedSteps();
    /// @notice The receipt is not signed by the one who cleared the slot.
    error BadReceipt();
    /// @notice The order was not omitted: it or a later revision is in the book, or nobody cleared the slot.
    error NoOmission();
    /// @notice This omission, or another that this owner suffered under the same bond, has been paid for already.
    error AlreadyClaimed();

    /// @notice The owner or the operator pays what the bond lacks. The owner's open account then joins the rotation
    /// after the open slot, or with it if that slot has no clearer or is the first.
    function bond(uint32 participant) external;

    /// @notice The owner leaves the rotation after the open slot. Leaving the market does so too, and after that
    /// this does nothing.
    function resign(uint32 participant) external;

    /// @notice For the exchange: a member that gives notice or is expelled leaves the rotation after the open slot.
    function unseat(uint32 participant) external;

    /// @notice Returns what is left of a bond to the owner, once it can no longer be claimed.
    function reclaimBond(uint32 participant) external;

    /// @notice Posts one signed order before its gate, for want of a receipt. Every clearing of that slot must then
    /// include it, or a later revision.
    function postOrder(uint32 slot, bytes calldata order) external;

    /// @notice Checks one page of a book too large for `clear` alone. Pages count from 0.
    function stage(uint32 slot, uint32 clearer, uint32 page, bytes calldata orders) external;

    /// @notice Clears a slot between its gate and its deadline, after its forwards are delivered.
    /// @param clearer The sender's participant, whose turn must have come.
    /// @param staged The steps that earlier pages put in the book; empty without pages.
    /// @param page How many pages were staged.
    /// @param orders The last page, or the only one.
    /// @param solution What `IAuction.check` takes. A book of over `LINES_PER_POST` lines then needs `post`.
    function clear(
        uint32 slot,
        uint32 clearer,
        uint32 page,
        BookEntry[] calldata staged,
        bytes calldata orders,
        bytes calldata solution
    ) external;

    /// @notice `IExchange.settle` for the slot before, and then `clear` without pages. Together they read and write
    /// each account once, which saves gas. The slot before must have ended, so there must be one.
    /// A slot's funds leave that settlement out, so the choice of readings cannot change the book.
    function settleAndClear(
        uint32 slot,
        uint32 clearer,
        bytes calldata readings,
        bytes calldata orders,
        bytes calldata solution
    ) external;

    /// @notice Books the next `LINES_PER_POST` lines of the `Cleared` event, or all that remain. Anyone may.
    function post(TradeLine[] calldata lines) external;

    /// @notice Pays a victim from the bond of the clearer that gave this receipt, cleared the slot, and included
    /// neither that revision nor a later one. Anyone may show it. The clearer then clears nothing until it bonds again.
    /// @param pages The clearer's `OrdersIncluded` pages for that slot.
    function proveOmission(
        uint32 slot,
        uint32 victim,
        uint16 revision,
        Signature calldata receipt,
        bytes[] calldata pages
    ) external;

    /// @notice The rotation for a slot. Turn `k` belongs to the one at `(slot + k) % length`, and stays open.
    function rotation(uint32 slot) external view returns (uint32[] memory);
}
