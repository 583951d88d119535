using Exchange.Bindings.Events;
using Exchange.Rules;
using Exchange.Wallet.Terminal;

namespace Exchange.Wallet.Markets;

/// <summary>How much a participant has traded, and how well it has kept its word.</summary>
/// <param name="Trades">Its filled steps and its deliveries under forwards and options, on either side.</param>
/// <param name="Promised">The net energy that it sold to peers, over the slots that have settled.</param>
/// <param name="Delivered">How much of that its meter showed.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public readonly record struct Rating(int Trades, Energy Promised, Energy Delivered)
{
    /// <summary>
    /// From 0 to 1, rounded down so that a shortfall never reads as 1; null if it has promised nothing.
    /// </summary>
    public decimal? Share => Promised == Energy.Zero
        ? null
        : Math.Round((decimal)Delivered.WattHours / Promised.WattHours, 4, MidpointRounding.ToZero);
}

/// <summary>The least rating that a counterparty must have. The default demands nothing.</summary>
/// <param name="TenThousandths">The share of its sales that it delivered. One that has sold nothing passes.</param>
/// <param name="Trades">Its count of trades, which keeps newcomers out.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public readonly record struct RatingDemand(int TenThousandths, int Trades)
{
    public const int Whole = 10_000;

    public decimal Share => (decimal)TenThousandths / Whole;

    /// <summary>Ratings have four decimals, so rounding a finer share up lets the same ones pass.</summary>
    public static RatingDemand OfShare(decimal share) => new((int)Math.Ceiling(share * Whole), Trades: 0);

    /// <returns>Null if the rating will do; else why not, to follow its owner's name.</returns>
    public string? Unmet(Rating rating) => rating switch
    {
        _ when rating.Trades < Trades => $"has made {Names.Count(rating.Trades, "trade")}, of {Trades:N0} demanded",
        _ when rating.Share < Share => $"has delivered {rating.Share:0.## %} of its sales, of {Share:0.## %} demanded",
        _ => null,
    };
}

/// <summary>Every participant's rating, kept from the market's events.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class Ratings
{
    private readonly Dictionary<int, Rating> _ratings = [];
    private readonly Dictionary<(int Participant, Slot Slot), Energy> _sold = [];

    public Rating this[int participant] => _ratings.GetValueOrDefault(participant);

    public static async Task<Ratings> ReadAsync(MarketSession session, CancellationToken cancellation)
    {
        var ratings = new Ratings();
        await foreach (var happened in session.History.EventsAsync(session.Latest.Number, cancellation))
        {
            ratings.Apply(happened);
        }

        return ratings;
    }

    public void Apply(MarketEvent happened)
    {
        switch (happened)
        {
            case Cleared cleared:
                foreach (var line in cleared.Lines.Where(line => line.Filled > Energy.Zero))
                {
                    Trade(line.Owner, cleared.Slot, line.Step.Buys ? -line.Filled : line.Filled);
                }

                break;
            case Delivered delivered:
                Trade(delivered.Seller, delivered.Slot, delivered.Energy);
                Trade(delivered.Buyer, delivered.Slot, -delivered.Energy);
                break;
            case TradesStopped { Stopped: var (bought, sold, _) } outage:
                // What an outage stopped does not count as promised.
                var key = (outage.Participant, outage.Slot);
                _sold[key] = _sold.GetValueOrDefault(key) - sold + bought;
                break;
            case Settled settled:
                foreach (var line in settled.Lines)
                {
                    Settle(line.Participant, settled.Slot, line.Residual);
                }

                break;
        }
    }

    public void Trade(int participant, Slot slot, Energy sold)
    {
        _ratings[participant] = this[participant] with { Trades = this[participant].Trades + 1 };
        _sold[(participant, slot)] = _sold.GetValueOrDefault((participant, slot)) + sold;
    }

    public void Settle(int participant, Slot slot, Residual residual)
    {
        if (_sold.Remove((participant, slot), out var promised) && promised > Energy.Zero)
        {
            var shortfall = Energy.Min(promised, Energy.Max(Energy.Zero, residual.Grid + residual.Island));
            var (trades, promisedBefore, deliveredBefore) = this[participant];
            _ratings[participant] = new Rating(
                trades, promisedBefore + promised, deliveredBefore + promised - shortfall);
        }
    }
}
