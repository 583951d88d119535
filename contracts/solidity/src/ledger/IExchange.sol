// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {ZoneOutcome} from "../auction/IAuction.sol";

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
        NotDue
    }

    event Opened(uint32 indexed participant, uint32 firstSlot);
    /// @param hiddenFrom One more than the slot that was being cleared, whose funds do not see the change; else 0.
    event Deposited(uint32 indexed participant, uint256 amount, uint32 hiddenFrom);
    event WithdrawalRequested(uint32 indexed participant, uint256 amount, uint32 afterSlot, uint32 hiddenFrom);
    /// @notice The requested withdrawal falls by `amount + repaid`.
    /// @param repaid The part that went back to the balance: for a debt, for a call for reserve, or as unbacked.
    event Withdrawn(uint32 indexed participant, uint256 amount, uint256 repaid, uint32 hiddenFrom);
    event Leaving(uint32 indexed participant, uint32 untilSlot);
    event HouseDeposited(address indexed house, uint256 amount);
    event HouseWithdrawn(address indexed house, uint256 amount);

    /// @notice One or two words for each reading. From the high end, the first holds participant (32 bits), net (32),
    /// grid residual (64), what the supplier was paid (120), and 1 if a second follows (8). That holds island residual
    /// (64), standby earned (64) and what the operator was paid (128). All but participant and standby are signed.
    /// `hiddenFrom` is as for `Deposited`.
    event Settled(uint32 indexed slot, bool byDefault, uint32 hiddenFrom, uint256[] lines);
    event ReadingSkipped(uint32 indexed slot, uint32 indexed participant, Skip reason);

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

    /// @notice Names the modules, once, before the first deposit. Members check them before they pay in.
    function wire(address clearing_, address forwards_, address reserves_) external;

    /// @notice Pays the sender's tokens into accounts. The first deposit, which may be zero and must come from the
    /// owner or the operator, opens the account: it trades and is metered from the open slot on.
    function deposit(uint32[] calldata participants, uint256[] calldata amounts) external;

    /// @notice The owner sets money aside. A further request adds to it and restarts the wait.
    function requestWithdrawal(uint32 participant, uint256 amount) external;

    /// @notice Pays the owner, once the slot that was open at the request has settled. A debt is covered first.
    /// While members are owed more than the exchange holds, what was earned in that state stays in the balance.
    function claimWithdrawal(uint32 participant) external;

    /// @notice The owner ends the account after the open slot. It needs no operator.
    function giveNotice(uint32 participant) external;

    /// @notice Pays into the account of a supplier or the operator.
    function depositHouse(address house, uint256 amount) external;

    /// @notice A supplier or the operator takes out its balance, less all debts to the exchange.
    function withdrawHouse(uint256 amount) external;

    /// @notice Settles signed readings of a slot that has ended. Anyone may send them; a bad one is skipped.
    /// @param readings 84 bytes each, big-endian: participant (4), net (4), outage (4), outage seconds (4), reserve
    /// (4), and the meter's compact signature of `Reading` (64). Energy taken from the network is positive.
    function settle(uint32 slot, bytes calldata readings) external;

    /// @notice Settles the registered default for readings that are missing at their deadline. Anyone may.
    function settleByDefault(uint32 slot, uint256[] calldata participants) external;

    /// @notice For the clearing module: keeps a checked slot's prices. Until `post` is told that it has the last
    /// page, nothing settles in that slot and no other clears.
    function conclude(uint32 slot, ZoneOutcome[] calldata zones, uint32 clearer, uint256 fee) external;

    /// @notice For the clearing module: books lines of `TradeLine` into balances and positions.
    function post(uint32 slot, uint256[] calldata lines, bool last) external;

    /// @notice For the forwards module: adds `received` to a balance and locks `amount` of it, or frees collateral if
    /// that is negative. Locking needs the funds, and a moment when no slot is being cleared.
    function lock(uint32 participant, int256 amount, int256 received) external;

    /// @notice For the forwards module: books a delivery.
    function deliver(Delivery calldata delivery) external;

    /// @notice For the reserves module: pays for as much of a call as the provider's reading shows and the buyer holds.
    function payReserve(uint32 slot, uint32 buyer, uint32 provider, int256 energy, int256 price)
        external
        returns (int256 answered, int256 paid);

    /// @notice What each order may commit in a slot; negative if it is void. It is the balance at the gate without
    /// the settlement of the slot before, so it does not depend on when transactions arrive. All readings older than
    /// that must be settled by the gate.
    function funds(uint32 slot, uint256[] calldata participants) external view returns (int256[] memory);

    function accounts(uint32[] calldata participants) external view returns (AccountState[] memory);

    /// @notice One more than the slot whose gate has passed and which can still be cleared; else 0.
    function clearingSlot() external view returns (uint32);

    /// @notice Whether a checked slot still has pages to post.
    function isPosting() external view returns (bool);

    /// @notice Whether a slot's positions can no longer change: it is cleared and posted, or past its deadline.
    function isFinal(uint32 slot) external view returns (bool);

    function houseBalance(address house) external view returns (int256);
}
