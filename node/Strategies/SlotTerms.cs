using Exchange.Rules;

namespace Exchange.Node.Strategies;

/// <summary>What the market tells a participant before a slot's gate.</summary>
/// <param name="Slot">The slot on offer.</param>
/// <param name="Rate">
/// Its own tariff in that slot. With charges, the two prices are those at which a peer is as good as the supplier.
/// </param>
/// <param name="Contracted">The net energy that forwards and exercised options already bring it.</param>
/// <param name="EmergencyAllowance">What it may claim as an emergency; zero unless it has declared one.</param>
/// <param name="ReserveCeiling">
/// The highest ask that reaches every declared emergency within the cap, fees included; null with no emergency.
/// </param>
/// <param name="LastAsks">What offers asked in the slot before.</param>
public readonly record struct SlotTerms(
    Slot Slot,
    Rate Rate,
    Energy Contracted = default,
    Energy EmergencyAllowance = default,
    Price? ReserveCeiling = null,
    AskSummary LastAsks = default);
