// SPDX-License-Identifier: MIT
pragma solidity 0.8.37;

import {Signature} from "../Signatures.sol";
import {ZoneTerms} from "../auction/IAuction.sol";

// In place of the other party, it makes a signed offer open to any member.
uint32 constant ANYONE = type(uint32).max;

/// @notice A forward or an option, as its parties sign it. The EIP-712 type `Agreement` has these fields in this order.
struct Agreement {
    /// 0 forward; 1 call, held by the buyer; 2 put, held by the seller.
    uint8 kind;
    uint32 buyer;
    uint32 seller;
    uint32 first;
    uint32 slots;
    /// Watt-hours in each slot from the first, repeating; up to 672 values.
    uint32[] shape;
    /// The price or strike is `base + perDegree * (temperature - baseTemperature)`, kept within `min` and `max`.
    int64 base;
    int64 perDegree;
    /// In thousandths of a degree Celsius. It stands in for the temperature of a slot in which the oracle is silent.
    int32 baseTemperature;
    int64 min;
    int64 max;
    /// What an option's holder pays its writer at signing.
    uint128 premium;
    /// What each party locks for each kWh; at least the largest size of the price. The buyer also locks the links'
    /// fees. The seller locks more if a failure to deliver would cost it more: its import price, and any negative price
    /// on top. The highest fees and import price count that are published for the slots of delivery.
    int64 margin;
    /// The last slot before whose gate it can be recorded.
    uint32 expires;
    uint64 nonce;
}

/// @notice Forwards and options. A slot costs gas only for those that deliver, start or end in it.
interface IForwards {
    /// Which party, if either, signed with `ANYONE` in place of the other.
    enum Offerer {
        Neither,
        Buyer,
        Seller
    }

    /// @notice Agreements are numbered from 1.
    event Recorded(uint32 indexed id, uint32 openSlot, Agreement terms, uint256 buyerLocked, uint256 sellerLocked);
    event Revoked(bytes32 indexed termsHash);
    event Cancelled(uint32 indexed id, uint32 fromSlot);
    event Exercised(uint32 indexed id, uint32 indexed slot, uint32 energy);
    event TemperatureReported(uint32 indexed slot, int32 millidegrees);
    /// @notice The seller earns `energy * price`; the buyer pays that and `energy * fee`.
    event Delivered(
        uint32 indexed slot, uint32 indexed id, uint32 buyer, uint32 seller, uint256 energy, int256 price, int256 fee
    );
    event Released(uint32 indexed id, uint256 toBuyer, uint256 toSeller);
    /// @notice All that was due in a slot has been done.
    event SlotDelivered(uint32 indexed slot);

    /// @notice Buyer and seller are the same.
    error SelfDealing();
    /// @notice The agreement has expired.
    error AgreementExpired();
    /// @notice The agreement's period, shape, prices or premium are out of range.
    error MalformedAgreement();
    /// @notice The agreement's margin is below its price.
    error MarginBelowPrice();
    /// @notice No link joins the two parties.
    error NoLinkBetweenParties();
    /// @notice With the party's other agreements for the same slots, it would exceed a connection limit.
    error OverConnectionLimit();
    /// @notice A party has not signed these terms.
    error BadAgreementSignature(uint32 participant);
    /// @notice These terms were recorded or revoked before.
    error AlreadyUsed();
    /// @notice Only a party to the agreement can do this.
    error NotAParty();
    /// @notice The agreement does not run in that slot.
    error NotRunning(uint32 id);
    /// @notice Neither party has left the market, so ending the agreement needs both signatures.
    error PartiesStillMembers(uint32 id);
    /// @notice Only an option's holder can exercise it.
    error NotTheHolder(uint32 id);
    /// @notice The option is for less energy than that.
    error OverOptionLimit(uint32 most);
    /// @notice The slot's gate has closed.
    error GateClosed(uint32 slot);
    /// @notice The slot cannot be cleared now: it is cleared already, before its gate or past its deadline.
    error SlotNotClearing(uint32 slot);
    /// @notice A slot is being cleared; try again once it is.
    error ClearingInProgress();
    /// @notice The slot's forwards and options must be delivered before it clears.
    error DeliveriesOutstanding(uint32 slot);
    /// @notice The temperature is not signed by the registered oracle.
    error BadOracleSignature();
    /// @notice The slot's temperature is reported already.
    error AlreadyReported(uint32 slot);

    /// @notice Records an agreement once, pays its premium and locks both parties' collateral. Anyone may send it,
    /// while no slot is being cleared. The buyer's collateral pays for each delivery. What is left, and the seller's,
    /// is freed at the gate of the second slot after the last, when that one's reading counts against the funds.
    /// For its whole period it reserves its largest quantity on both connections. The buyer pays the links' fees of
    /// each slot, but never more than the highest that were published for that period when it was recorded.
    function record(Agreement calldata terms, Offerer offerer, Signature calldata ofBuyer, Signature calldata ofSeller)
        external
        returns (uint32 id);

    /// @notice A party withdraws terms that it has signed and that are not recorded yet.
    function revoke(Agreement calldata terms) external;

    /// @notice Ends an agreement from the open slot on, with both signatures of `Cancel(uint32 id)`.
    function cancel(uint32 id, Signature calldata ofBuyer, Signature calldata ofSeller) external;

    /// @notice Ends an agreement whose party has been expelled and has left, which frees its collateral. Anyone may.
    function terminate(uint32 id) external;

    /// @notice The holder exercises an option for a slot before its gate, in place of any earlier exercise for it.
    function exercise(uint32 id, uint32 slot, uint32 energy) external;

    /// @notice Takes the oracle's signature of `Temperature(uint32 slot,int32 millidegrees)` once, before the gate.
    function report(uint32 slot, int32 millidegrees, Signature calldata ofOracle) external;

    /// @notice Does up to `most` pieces of what is due in the slot being cleared. Anyone may. Forwards go by first slot
    /// and number, then exercised options by number, each as far as the links allow; then each that was cut short
    /// gets a second try. A link limits their net flow, to what is left once declared emergencies have their power.
    /// What is not delivered lapses.
    function deliver(uint32 slot, uint256 most) external;

    /// @notice Whether a member is party to an agreement that is not over, or that still locks its collateral.
    function isBound(uint32 participant) external view returns (bool);

    /// @notice How many of a participant's agreements have no margin and are not over. No collateral shows these.
    function unsecured(uint32 participant) external view returns (uint256);

    /// @notice Whether `deliver` has work left, which must be done before the slot can clear.
    function isDue(uint32 slot) external view returns (bool);

    /// @notice The zones, with the room that this slot's deliveries have left on their links.
    function zonesLeft(uint32 slot) external view returns (ZoneTerms[] memory);
}
