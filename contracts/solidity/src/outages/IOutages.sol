// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {Island} from "../billing/Islands.sol";
import {Position} from "../billing/Position.sol";
import {Trade} from "../billing/Trade.sol";

/// @notice The link above a zone was out of service from one second of a slot up to another. At a root it is the grid.
struct Cut {
    uint16 zone;
    uint32 from;
    uint32 to;
}

/// @notice What the members of a zone bought and sold in a slot's auction.
struct Volume {
    uint64 bought;
    uint64 sold;
}

/// @notice Knows who was cut off in a slot, and stops the trades across a link that fails inside one, for both sides.
/// @dev A forward stops for as long as a link between its two parties is cut. Fills have no counterparty, so in each
/// part of the network the longer side of the auction is cut pro rata to the shorter. The operator's account refunds
/// each member at its own price, but a fill at no more than the largest of its two tariff prices and the emergency
/// cap. What the member then lacks or has over is an ordinary residual.
interface IOutages {
    /// @notice The slot's cuts, in place of what was announced or reported for it before.
    event OutageReported(uint32 indexed slot, Cut[] cuts);
    /// @notice What a member's trades lost to the outage. It is logged when the member's reading settles, and the
    /// refund is part of that settlement.
    event TradesStopped(uint32 indexed slot, uint32 indexed participant, uint256 bought, uint256 sold, int256 refund);

    /// @notice The sender has no right to this call.
    error NotAllowed();
    /// @notice A cut names an unknown zone, or does not lie within the slot.
    error MalformedCut();
    /// @notice The page does not continue the report that was begun last.
    error WrongPage();
    /// @notice The volumes are not those of the slot's fills.
    error WrongVolumes();

    /// @notice The operator says which links were cut in a slot, and when. It can do so once the slot is cleared, until
    /// the first of its readings settles, which is never before the slot's end.
    /// @param volumes One for each zone.
    /// @param first How many trades the earlier pages had. With 0, a new report begins.
    /// @param trades The next page of the list that `IExchange.tradesHash` commits to. The report counts only once the
    /// pages are that whole list, so an unfinished or a wrong one holds nobody up.
    function report(uint32 slot, Cut[] calldata cuts, Volume[] calldata volumes, uint256 first, Trade[] calldata trades)
        external;

    /// @notice For `IBills`: what stood of a member's trades, and the refund for the rest.
    function takePosition(uint32 slot, uint32 participant) external returns (Position memory position, int256 refund);

    /// @notice After a report: the sum of what stood of an unsettled member's trades.
    function netOf(uint32 slot, uint32 participant) external view returns (int256);

    /// @notice The cuts of the report that is in force for a slot.
    function cutsOf(uint32 slot) external view returns (Cut[] memory);

    /// @notice How long a member was cut off: as the operator reported, or else as was announced for the slot.
    function islandOf(uint32 slot, uint32 participant) external view returns (Island memory);
}
