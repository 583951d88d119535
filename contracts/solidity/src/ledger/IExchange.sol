// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {ZoneOutcome} from "../auction/IAuction.sol";
import {Charge} from "../billing/Billing.sol";
import {IBills} from "../billing/IBills.sol";
import {Allowance} from "./Allowance.sol";
import {PriceWord} from "./PriceWord.sol";
import {Saving, SupplierChange} from "./Saving.sol";
import {TradeLine} from "./TradeLine.sol";

/// @notice A member's account as people read it.
struct AccountState {
    bool open;
    /// Free to trade with; negative in debt.
    int256 balance;
    /// Collateral of forwards and options.
    uint256 locked;
    /// Requested, and payable once `nextReading` is past `withdrawAfter`.
    uint256 withdrawing;
    uint32 withdrawAfter;
    /// The slot of the next reading that is due.
    uint32 nextReading;
    /// The first slot in which it no longer takes part; 0 unless it is leaving.
    uint32 untilSlot;
}

/// @notice What one forward or exercised option delivers in a slot.
struct Delivery {
    uint32 slot;
    uint32 buyer;
    uint32 seller;
    int256 energy;
    /// What the seller gets. The buyer pays that and `fees`, from the collateral that is `freed`.
    int256 earned;
    int256 fees;
    int256 freed;
}

/// @notice Holds the money: deposits, each slot's positions, and their settlement against signed readings.
/// @dev Its tokens equal the sum of all members' balances, collateral and withdrawals, and all house accounts.
interface IExchange {
    enum Skip {
        BadSignature,
        /// Already settled, an earlier one is still missing, or the account is not open in that slot.
        NotDue,
        /// It would have replaced a default or an estimate, but the correction window has closed.
        WindowClosed
    }

    event Opened(uint32 indexed participant, uint32 firstSlot);
    /// @param hiddenFrom One more than the slot that was being cleared, whose funds do not see the change; else 0.
    event Deposited(uint32 indexed participant, uint256 amount, uint32 hiddenFrom);
    event WithdrawalRequested(uint32 indexed participant, uint256 amount, uint32 afterSlot, uint32 hiddenFrom);
    /// @notice The requested withdrawal falls by `amount + repaid`.
    /// @param repaid The part that went back to the balance: for a debt, for a call for reserve, or as unbacked.
    event Withdrawn(uint32 indexed participant, uint256 amount, uint256 repaid, uint32 hiddenFrom);
    event Leaving(uint32 indexed participant, uint32 untilSlot);
    /// @notice `Leaving` follows.
    event Expelled(uint32 indexed participant, uint32 untilSlot);
    event HouseDeposited(address indexed house, uint256 amount);
    event HouseWithdrawn(address indexed house, uint256 amount);

    /// @notice One or two words for each reading. From the high end, the first holds participant (32 bits), net (32),
    /// grid residual (64), what the supplier was paid (120), and 1 if a second follows (8). That holds island residual
    /// (64), standby earned (64) and what the operator was paid (128). All but participant and standby are signed.
    /// `hiddenFrom` is as for `Deposited`. `IBills.Provisional` marks the readings that were not measured.
    event Settled(uint32 indexed slot, bool byDefault, uint32 hiddenFrom, uint256[] lines);
    event ReadingSkipped(uint32 indexed slot, uint32 indexed participant, Skip reason);
    /// @notice A settled slot costs a member this much more, after a corrected reading or a paid call for reserve.
    event Resettled(uint32 indexed slot, uint32 indexed participant, Charge change, uint32 hiddenFrom);

    /// @notice The modules are named once, and they already are.
    error AlreadyWired();
    /// @notice The sender has no right to this call, or the exchange is not set up yet.
    error NotAllowed();
    /// @notice Only the participant's owner can do this.
    error NotOwner(uint32 participant);
    /// @notice The account is leaving, or has had no first deposit from its owner or the operator.
    error AccountNotOpen(uint32 participant);
    /// @notice The two lists differ in length.
    error LengthsDiffer();
    /// @notice The deposit would exceed what an account can hold.
    error DepositTooLarge();
    /// @notice The account's free balance does not cover it.
    error InsufficientFunds(int256 available);
    /// @notice There is no amount to withdraw.
    error NothingToWithdraw();
    /// @notice It must wait until the readings up to slot `lastNeeded` have settled.
    error ReadingsOutstanding(uint32 nextReading, uint32 lastNeeded);
    /// @notice Forwards or options still run, or lock collateral.
    error CollateralLocked(uint256 amount);
    /// @notice The participant has already given notice to leave.
    error AlreadyLeaving(uint32 participant);
    /// @notice A slot is being cleared; try again once it is.
    error ClearingInProgress();
    /// @notice The slot has not ended, or can still be cleared.
    error SlotNotOver(uint32 slot);
    /// @notice The slot's readings are not overdue yet.
    error ReadingsNotOverdue(uint32 slot);
    /// @notice Readings are 84 bytes each.
    error MalformedReadings();
    /// @notice An outage must be reported before the slot's first reading settles, and before the slot after next
    /// trades.
    error TooLate(uint32 slot);

    /// @notice Names the modules, once, before the first deposit. Members check them before they pay in.
    function wire(address clearing_, address forwards_, address reserves_) external;

    /// @notice Names the `ISharing` module of a market that has one. It must come before `wire`.
    function wireSharing(address sharing_) external;

    /// @notice Pays the sender's tokens into accounts. The first deposit, which may be zero and must come from the
    /// owner or the operator, opens the account: it trades and is metered from the open slot on.
    function deposit(uint32[] calldata participants, uint256[] calldata amounts) external;

    /// @notice The owner sets money aside. A further request adds to it and restarts the wait.
    function requestWithdrawal(uint32 participant, uint256 amount) external;

    /// @notice Pays the owner, once the slot that was open at the request has settled. A debt is covered first.
    /// While members are owed more than the exchange holds, what was earned in that state stays in the balance.
    function claimWithdrawal(uint32 participant) external;

    /// @notice The owner ends the account after the open slot, and its seat as a clearer. It needs no operator.
    function giveNotice(uint32 participant) external;

    /// @notice The operator ends an account the notice period after the open slot, and its seat as a clearer at once.
    /// Its agreements deliver nothing from then on. The deposit stays the owner's to withdraw.
    function expel(uint32 participant) external;

    /// @notice Pays into the account of a supplier or the operator.
    function depositHouse(address house, uint256 amount) external;

    /// @notice `withdrawFromHouse` for the account that has the sender's address.
    function withdrawHouse(uint256 amount) external;

    /// @notice Pays the sender up to `freeHouseFunds`. A supplier draws on the account with its own address. The
    /// operator's account keeps the address of the first operator, `OPERATOR_HOUSE`, and passes on with the role.
    function withdrawFromHouse(address house, uint256 amount) external;

    /// @notice Settles signed readings of a slot that has ended. Anyone may send them; a bad one is skipped. A reading
    /// for a slot that was billed on a default or an estimate corrects that bill, as `IBills` describes.
    /// @param readings 84 bytes each, big-endian: participant (4), net (4), outage (4), outage seconds (4), reserve
    /// (4), and the meter's compact signature (64) of `Reading`, or of `Estimate`, which has the same fields. Energy
    /// taken from the network is positive. The outage share counts only for the time that `IOutages.islandOf` shows,
    /// and the reserve share only once a call has been paid for it. The rest is an ordinary residual.
    function settle(uint32 slot, bytes calldata readings) external;

    /// @notice Settles readings that are missing at their deadline by default: the registered amount taken, that amount
    /// given, or nothing, whichever costs the member most. Anyone may.
    function settleByDefault(uint32 slot, uint256[] calldata participants) external;

    /// @notice For the clearing module: keeps a checked slot's prices. Until `post` is told that it has the last
    /// page, nothing settles in that slot and no other clears.
    function conclude(uint32 slot, ZoneOutcome[] calldata zones, uint32 clearer, uint256 fee) external;

    /// @notice For the clearing module: books lines into balances and positions.
    function post(uint32 slot, TradeLine[] calldata lines, bool last) external;

    /// @notice For the forwards module: adds `received` to a balance and locks `amount` of it, or frees collateral if
    /// that is negative. Locking needs `freeFunds`, and a moment when no slot is being cleared.
    function lock(uint32 participant, int256 amount, int256 received) external;

    /// @notice For the forwards module: books a delivery.
    function deliver(Delivery calldata delivery) external;

    /// @notice For the reserves module: has `IBills` price the buyer's reading, which is still to come.
    function noteCall(uint32 slot, uint32 buyer) external;

    /// @notice For the reserves module: pays for the answer to a call out of the buyer's free funds.
    function payReserve(uint32 slot, uint32 buyer, uint32 provider, int256 energy, int256 price)
        external
        returns (int256 answered, int256 paid);

    /// @notice For `IBills`: books the difference that a revision makes to a settled slot.
    function resettle(uint32 slot, uint32 participant, address supplier, Charge calldata change) external;

    /// @notice For `ISharing`: books what a page of allotments changes in a settled slot. The module's own house takes
    /// the other side.
    function creditShared(uint32 slot, Saving[] calldata savings, SupplierChange[] calldata suppliers)
        external
        returns (uint32 hiddenFrom);

    /// @notice For `IOutages`: from now on it has the slot's positions.
    function noteOutageReport(uint32 slot) external;

    /// @notice What each member's order may commit in a slot. Its funds are the balance at the gate, without the
    /// auction earnings and the settlement of the slot before, so they do not depend on when transactions arrive. All
    /// older readings must be settled by the gate.
    function allowances(uint32 slot, uint256[] calldata participants) external view returns (Allowance[] memory);

    /// @notice The funds of `allowances` as plain numbers; negative where an order is void.
    function funds(uint32 slot, uint256[] calldata participants) external view returns (int256[] memory);

    /// @notice What a member can spend now on premiums, collateral and reserve: its balance, less what each unsettled
    /// slot past its gate would cost on its default reading. A member with more than eight such slots has none,
    /// which shows as a vast negative amount.
    function freeFunds(uint32 participant) external view returns (int256);

    /// @notice What a house can withdraw: its balance, less all debts to the exchange, and less what it has billed on
    /// defaults and estimates that can still be corrected.
    function freeHouseFunds(address house) external view returns (int256);

    /// @notice The net energy that forwards and options brought a member, until the slot is settled.
    function contracted(uint256 slot, uint256 participant) external view returns (int256);

    /// @notice Whether a member's reading for a slot is still to come, and if so the sum of its fills and deliveries.
    function unsettledPosition(uint32 slot, uint32 participant) external view returns (bool isUnsettled, int256 traded);

    /// @notice The reserve share of a settled reading that no call has been paid for.
    function unpaidReserve(uint256 slot, uint256 participant) external view returns (int256);

    /// @notice The hash of a slot's `Trade`s: each delivery's buyer and seller, then each line that has a fill.
    function tradesHash(uint32 slot) external view returns (bytes28);

    function hasLeft(uint32 participant, uint32 slot) external view returns (bool);

    function hasOutageReport(uint32 slot) external view returns (bool);

    function zonePrices(uint256 slot, uint256 zone) external view returns (PriceWord);

    // solhint-disable-next-line func-name-mixedcase
    function BILLS() external view returns (IBills);

    function reserves() external view returns (address);

    function accounts(uint32[] calldata participants) external view returns (AccountState[] memory);

    /// @notice One more than the slot whose gate has passed and which can still be cleared; else 0.
    function clearingSlot() external view returns (uint32);

    /// @notice Whether a checked slot still has pages to post.
    function isPosting() external view returns (bool);

    /// @notice Whether a slot's positions can no longer change: it is cleared and posted, or past its deadline.
    function isFinal(uint32 slot) external view returns (bool);

    function houseBalance(address house) external view returns (int256);
}
