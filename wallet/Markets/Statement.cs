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
    Outage,
    Correction,
    Shared,
}

/// <summary>One change of an account's free balance.</summary>
/// <param name="Slot">The slot that it belongs to, or the one that was open when it happened.</param>
/// <param name="Kind">Why the balance changed.</param>
/// <param name="Description">The same for people.</param>
/// <param name="Amount">What the balance gained; negative if it lost.</param>
/// <param name="Energy">The energy that it was for; positive if taken from the network.</param>
public sealed record StatementEntry(Slot Slot, EntryKind Kind, string Description, Money Amount, Energy? Energy = null)
{
    /// <summary>For the settlement or correction of a slot, where its reading came from.</summary>
    public ReadingSource? Source { get; init; }

    public bool IsTrade => Kind is (>= EntryKind.Spot and <= EntryKind.Reserve) or EntryKind.Shared;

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
    private readonly Dictionary<int, Recorded> _agreements = [];

    // What the events just before a settlement or a resettlement said about it.
    private ReadingSource? _source;
    private Money _refund;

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
            Released freed when _agreements.TryGetValue(freed.Id, out var recorded) => (
                EntryKind.Collateral,
                $"Collateral freed from {Title(freed.Id)}",
                recorded.Terms.Buyer == _participant ? freed.ToBuyer : freed.ToSeller),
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
            case Provisional provisional when provisional.Participant == _participant:
                _source = provisional.Source;
                break;
            case Corrected corrected when corrected.Participant == _participant:
                _source = corrected.Source;
                break;
            case TradesStopped { Stopped: var (bought, sold, refund) } outage when outage.Participant == _participant:
                _refund = refund;
                Add(outage.Slot, EntryKind.Outage, "Trades that an outage stopped", refund, sold - bought);
                break;
            case Resettled resettled when resettled.Participant == _participant:
                Take(resettled);
                break;
            case Settled settled:
                foreach (var line in settled.Lines.Where(line => line.Participant == _participant))
                {
                    Take(settled, line);
                }

                break;
            case Shared shared:
                foreach (var line in shared.Lines.Where(line => line.Participant == _participant))
                {
                    Take(shared.Slot, line.Allotment);
                }

                break;
            case Recorded recorded when recorded.Terms.Buyer == _participant || recorded.Terms.Seller == _participant:
                Take(recorded);
                break;
            case Delivered delivered when _agreements.TryGetValue(delivered.Id, out var recorded):
                Take(delivered, recorded);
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
        var (slot, toOperator) = (settled.Slot, paid - toSupplier + _refund);
        var source = _source ?? (settled.ByDefault ? ReadingSource.Default : ReadingSource.Meter);
        var mark = source == ReadingSource.Meter ? "" : $", by {Describe(source)}";
        var description = grid > Energy.Zero ? "Bought from the supplier"
            : grid < Energy.Zero ? "Sold to the supplier"
            : "Standing charge";
        Add(slot, EntryKind.Supplier, description + mark, -toSupplier, grid, source);
        if (island != Energy.Zero)
        {
            Add(slot, EntryKind.Island, "Balanced in an island" + mark, -toOperator, island, source);
        }
        else
        {
            Add(slot, EntryKind.Supplier, "Difference to the zone's price, for a trade not kept", -toOperator);
        }

        Add(slot, EntryKind.Standby, "Payment for standing by", line.Standby);
        (_source, _refund) = (null, Money.Zero);
    }

    /// <summary>Without a corrected reading, the cause is a paid call for reserve, which is a trade.</summary>
    private void Take(Resettled resettled)
    {
        var (grid, island, paid, _) = resettled.Change;
        var (kind, description) = _source is { } source
            ? (EntryKind.Correction, $"Corrected by {Describe(source)}")
            : (EntryKind.Supplier, "Reserve taken out of the residual");
        Add(resettled.Slot, kind, description, -paid, grid + island, _source);
        _source = null;
    }

    /// <summary>The settlement had billed the shared energy at the tariff, and that is undone.</summary>
    private void Take(Slot slot, Allotment shared)
    {
        var description = shared.Energy > Energy.Zero ? "Shared by peers" : "Shared with peers";
        Add(slot, EntryKind.Supplier, "Shared energy taken out of the residual", -shared.ToSupplier, -shared.Energy);
        Add(slot, EntryKind.Shared, description, -shared.ToPeers, shared.Energy);
    }

    private static string Describe(ReadingSource source) => source switch
    {
        ReadingSource.Default => "default reading",
        ReadingSource.Estimate => "the node's estimate",
        ReadingSource.Operator => "the operator's reading",
        _ => "the meter's reading",
    };

    private void Take(Recorded recorded)
    {
        _agreements[recorded.Id] = recorded;
        var terms = recorded.Terms;
        var locked = terms.Buyer == _participant ? recorded.BuyerLocked : recorded.SellerLocked;
        var premium = terms.Holder == _participant ? -terms.Premium : terms.Premium;
        Add(recorded.Open, EntryKind.Premium, $"Premium of {Title(recorded.Id)}", premium);
        Add(recorded.Open, EntryKind.Collateral, $"Collateral locked for {Title(recorded.Id)}", -locked);
    }

    private void Take(Delivered delivered, Recorded recorded)
    {
        var terms = recorded.Terms;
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

        var freed = recorded.FreedBy(delivered, _session.Contracts.Rules.Version);
        Add(delivered.Slot, EntryKind.Collateral, $"Collateral freed from {title}", freed);
        Add(
            delivered.Slot,
            kind,
            $"Bought from {_session.NameOf(terms.Seller)} under {title}",
            -delivered.Paid,
            delivered.Energy);
    }

    private string Title(int id) => $"{_agreements[id].Terms.Kind.ToString().ToLowerInvariant()} {id}";

    private void Add(
        Slot slot, EntryKind kind, string text, Money amount, Energy energy = default, ReadingSource? source = null)
    {
        var isMarked = source is not (null or ReadingSource.Meter) || kind == EntryKind.Correction;
        if (amount != Money.Zero || energy != Energy.Zero || isMarked)
        {
            _entries.Add(new(slot, kind, text, amount, energy == Energy.Zero ? null : energy) { Source = source });
        }
    }
}
