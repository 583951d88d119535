// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {Rate} from "../registry/IRegistry.sol";
import {Charge} from "./Billing.sol";
import {Reading, Source} from "./Reading.sol";
import {Trade} from "./Trade.sol";

/// @notice A call for reserve, as far as it was answered.
struct Answer {
    uint32 slot;
    uint32 buyer;
    uint32 provider;
    /// As the provider's meter sees it: negative for energy given or load dropped, positive for generation curtailed.
    int256 energy;
    int256 price;
}

/// @notice Works out the bills that depend on trades' prices or on an outage, and revises those that can still change.
/// @dev A bill on a default or an estimate is provisional. Within the registry's correction window, a reading from a
/// better `Source` replaces it: the member's own through `IExchange.settle`, or the operator's through `correct`.
/// A reading with a reserve share is kept too. The share is billed as an ordinary residual until a call is paid for it.
/// So is the reading of a buyer whose call was lodged ahead of it. A call on a reading that was not kept pays nothing.
interface IBills {
    /// @notice The slot is billed on a default or an estimate, which can be replaced before the time `until`.
    event Provisional(uint32 indexed slot, uint32 indexed participant, Source source, uint256 until);
    /// @notice `IExchange.Resettled` follows, with the difference to the bill.
    event Corrected(
        uint32 indexed slot,
        uint32 indexed participant,
        Source source,
        int32 net,
        int32 outage,
        uint32 outageSeconds,
        int32 reserve
    );

    /// @notice The sender has no right to this call.
    error NotAllowed();
    /// @notice The two lists differ in length.
    error LengthsDiffer();
    /// @notice The slot is not billed on a default or an estimate: it is unsettled, or the meter's reading is final.
    error NotProvisional(uint32 slot, uint32 participant);
    /// @notice The correction window for this slot has closed.
    error WindowClosed(uint32 slot, uint32 participant);
    /// @notice The operator cannot bill more than the member's connection limit or default reading, whichever is more.
    error OverCapacity(uint32 participant, uint256 most);

    /// @notice The operator replaces a member's provisional readings by the grid operator's meter data. It can revise
    /// its own figure within the window, and the same figure again changes nothing. A measured reading still beats it.
    function correct(uint32 participant, uint32[] calldata slots, int32[] calldata nets) external;

    /// @notice For the exchange: keeps the price of a fill for which `Positions.priceMatters`.
    function noteFill(uint32 slot, Trade trade, Rate calldata rate) external;

    /// @notice For the exchange: keeps the price of a delivery, if it matters.
    function noteDelivery(uint32 slot, Trade trade) external;

    /// @notice For the exchange: prices a reading that is being settled, and keeps it if it can still change.
    /// @param traded The sum of the member's fills and deliveries.
    /// @return due What it costs.
    /// @return billed The reading itself, or the default in its place.
    /// @return shareable What the meter counted on the grid; nothing if the bill can still change.
    function settle(uint32 slot, uint32 participant, Reading reading, Source source, int256 traded)
        external
        returns (Charge memory due, Reading billed, int256 shareable);

    /// @notice For the exchange: replaces a provisional reading by a signed one, if that has the better source.
    function replace(uint32 slot, uint32 participant, Reading reading, Source source)
        external
        returns (bool replaced, bool expired);

    /// @notice For the reserves module: has a buyer's reading kept when it comes.
    function noteCall(uint32 slot, uint32 buyer) external returns (bool isNew);

    /// @notice For the reserves module: adds an answer to both members' positions, and revises their bills.
    function bookAnswer(Answer calldata answer) external;

    /// @notice How much of `answer.energy` the provider's unpaid share and both connection limits allow. It is nothing
    /// unless that share is measured, and the buyer's reading is kept or still to come.
    function answerable(Answer calldata answer) external view returns (int256);

    /// @notice By how much `bookAnswer` would raise the buyer's bill, the call's own price aside.
    function costToBuyer(Answer calldata answer) external view returns (int256);

    /// @notice What an unsettled slot would cost on its default reading.
    function openClaim(uint32 slot, uint32 participant, int256 traded) external view returns (int256);

    function unpaidReserve(uint32 slot, uint32 participant) external view returns (int256);

    /// @notice The reading that a slot is billed on, if it was kept; else the source is `None`.
    function readingOf(uint32 slot, uint32 participant) external view returns (int32 net, Source source, uint256 until);

    /// @notice What a supplier has billed on provisional readings. It may have to pay that back, so it cannot withdraw
    /// it. An amount is freed when its reading becomes final, or within a 32nd of the window after that has closed.
    function refundable(address supplier) external view returns (uint256);
}
