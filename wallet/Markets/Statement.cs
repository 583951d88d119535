using Exchange.Bindings;
using Exchange.Bindings.Events;
using Exchange.Rules;

namespace Exchange.Wallet.Markets;

public enum EntryKind
{
    Deposit,
    Withdrawal,
    Spot,
    Emergency,
    Forward,
    Option,
    Reserve,
    Supplier,
    Island,
    Premium,
    Collateral,
    Standby,
    ClearingFee,
}

/// <summary>One change of an account's free balance.</summary>
/// <param name="Slot">The slot that it belongs to, or the one that was open when it happened.</param>
/// <param name="Kind">Why the balance changed.</param>
/// <param name="Description">The same for people.</param>
/// <param name="Amount">What the balance gained; negative if it lost.</param>
/// <param name="Energy">The energy that it was for; positive if taken from the network.</param>
public sealed record StatementEntry(Slot Slot, EntryKind Kind, string Description, Money Amount, Energy? Energy = null)
{
    public bool IsTrade => Kind is >= EntryKind.Spot and <= EntryKind.Reserve;

    /// <summary>For a trade, what each kWh cost or earned on average, fees included.</summary>
    public Price? Price => IsTrade && Energy is { WattHours: not 0 } energy
        ? new Price((long)(-Amount.Billionths / energy.WattHours))
        : null;
}

/// <summary>Reads one participant's entries out of the market's events. Together they make its free balance.</summary>
public sealed class Statement
{
    private readonly MarketSession _session;
    private readonly int _participant;
    private readonly List<StatementEntry> _entries = [];
    private readonly Dictionary<int, Agreement> _agreements = [];

    private Statement(MarketSession session, int participant) => (_session, _participant) = (session, participant);

    /// <summary>All entries up to the session's latest block, by slot.</summary>
    public static async Task<List<StatementEntry>> ReadAsync(
        MarketSession session, int participant, CancellationToken cancellation)
    {
        var statement = new Statement(session, participant);
        await foreach (var happened in session.History.EventsAsync(session.Latest.Number, cancellation))
        {
            if (statement.Undated(happened) is { } entry)
            {
                var block = await session.Contracts.Chain.BlockAsync(happened.Origin.Block, cancellation);
                statement._entries.Add(entry with { Slot = session.Contracts.Schedule.OpenSlot(block.Time) });
            }

            statement.Take(happened);
        }

        return [.. statement._entries.OrderBy(entry => entry.Slot)];
    }

    /// <summary>The entry of an event that names no slot.</summary>
    private StatementEntry? Undated(MarketEvent happened)
    {
        var (kind, description, amount) = happened switch
        {
            Deposited paid when paid.Participant == _participant => (EntryKind.Deposit, "Deposit", paid.Amount),
            Withdrawn paid when paid.Participant == _participant =>
                (EntryKind.Withdrawal, "Returned from a withdrawal", paid.Repaid),
            Released freed when _agreements.TryGetValue(freed.Id, out var terms) => (
                EntryKind.Collateral,
                $"Collateral freed from {Title(freed.Id)}",
                terms.Buyer == _participant ? freed.ToBuyer : freed.ToSeller),
            _ => (default, "", Money.Zero),
        };
        return amount == Money.Zero ? null : new StatementEntry(default, kind, description, amount);
    }

    private void Take(MarketEvent happened)
    {
        switch (happened)
        {
            case WithdrawalRequested request when request.Participant == _participant:
                Add(request.After, EntryKind.Withdrawal, "Withdrawal", -request.Amount);
                break;
            case Cleared cleared:
                Take(cleared);
                break;
            case Settled settled:
                foreach (var line in settled.Lines.Where(line => line.Participant == _participant))
                {
                    Take(settled, line);
                }

                break;
            case Recorded recorded when recorded.Terms.Buyer == _participant || recorded.Terms.Seller == _participant:
                Take(recorded);
                break;
            case Delivered delivered when _agreements.TryGetValue(delivered.Id, out var terms):
                Take(delivered, terms);
                break;
            case ReservePaid paid when paid.Call.Buyer == _participant:
                Add(
                    paid.Slot,
                    EntryKind.Reserve,
                    $"Reserve from {_session.NameOf(paid.Call.Provider)}",
                    -paid.Paid,
                    -paid.Answered);
                break;
            case ReservePaid paid when paid.Call.Provider == _participant:
                Add(
                    paid.Slot,
                    EntryKind.Reserve,
                    $"Reserve for {_session.NameOf(paid.Call.Buyer)}",
                    paid.Paid,
                    paid.Answered);
                break;
        }
    }

    private void Take(Cleared cleared)
    {
        foreach (var (_, step, filled, paid) in cleared.Lines.Where(line => line.Owner == _participant))
        {
            var (kind, description) = step.Kind switch
            {
                StepKind.Buy => (EntryKind.Spot, "Bought from peers"),
                StepKind.Sell => (EntryKind.Spot, "Sold to peers"),
                StepKind.EmergencyBuy => (EntryKind.Emergency, "Bought in an emergency"),
                _ => (EntryKind.Emergency, "Sold to an emergency"),
            };
            Add(cleared.Slot, kind, description, -paid, step.Buys ? filled : -filled);
        }

        if (cleared.Clearer == _participant)
        {
            Add(cleared.Slot, EntryKind.ClearingFee, "Fee for clearing the slot", _session.Contracts.ClearerTerms.Fee);
        }
    }

    private void Take(Settled settled, SettledLine line)
    {
        var (grid, island, paid, toSupplier) = line.Residual;
        var description = grid > Energy.Zero ? "Bought from the supplier"
            : grid < Energy.Zero ? "Sold to the supplier"
            : "Standing charge";
        Add(
            settled.Slot,
            EntryKind.Supplier,
            description + (settled.ByDefault ? ", by default reading" : ""),
            -toSupplier,
            grid);
        if (island != Energy.Zero)
        {
            Add(settled.Slot, EntryKind.Island, "Balanced in an island", toSupplier - paid, island);
        }
        else
        {
            Add(
                settled.Slot,
                EntryKind.Supplier,
                "Difference to the zone's price, for a trade not kept",
                toSupplier - paid);
        }

        Add(settled.Slot, EntryKind.Standby, "Payment for standing by", line.Standby);
    }

    private void Take(Recorded recorded)
    {
        var terms = _agreements[recorded.Id] = recorded.Terms;
        var locked = terms.Buyer == _participant ? recorded.BuyerLocked : recorded.SellerLocked;
        var premium = terms.Holder == _participant ? -terms.Premium : terms.Premium;
        Add(recorded.Open, EntryKind.Premium, $"Premium of {Title(recorded.Id)}", premium);
        Add(recorded.Open, EntryKind.Collateral, $"Collateral locked for {Title(recorded.Id)}", -locked);
    }

    private void Take(Delivered delivered, Agreement terms)
    {
        var kind = terms.Kind == AgreementKind.Forward ? EntryKind.Forward : EntryKind.Option;
        var title = Title(delivered.Id);
        if (terms.Seller == _participant)
        {
            Add(
                delivered.Slot,
                kind,
                $"Sold to {_session.NameOf(terms.Buyer)} under {title}",
                delivered.Earned,
                -delivered.Energy);
            return;
        }

        Add(delivered.Slot, EntryKind.Collateral, $"Collateral freed from {title}", delivered.Energy * terms.Margin);
        Add(
            delivered.Slot,
            kind,
            $"Bought from {_session.NameOf(terms.Seller)} under {title}",
            -delivered.Paid,
            delivered.Energy);
    }

    private string Title(int id) => $"{_agreements[id].Kind.ToString().ToLowerInvariant()} {id}";

    private void Add(Slot slot, EntryKind kind, string description, Money amount, Energy energy = default)
    {
        if (amount != Money.Zero || energy != Energy.Zero)
        {
            _entries.Add(new StatementEntry(slot, kind, description, amount, energy == Energy.Zero ? null : energy));
        }
    }
}
