namespace Exchange.Rules;

/// <summary>
/// Clears one slot's book over the zones, exactly as the auction contracts demand. It keeps its working memory between
/// slots, so it allocates nothing once warm, and serves one thread at a time.
/// </summary>
public sealed class Auction
{
    private readonly AuctionNetwork _network;
    private readonly Clearing _clearing;
    private readonly UniformMatcher _uniform;
    private readonly LeavesUpMatcher? _other;
    private readonly bool _trades;

    /// <param name="rules">The mechanism and its settings.</param>
    /// <param name="zones">One tree or several, with every parent before its children.</param>
    public Auction(MarketRules rules, IReadOnlyList<Zone> zones)
    {
        _network = new AuctionNetwork(zones);
        _clearing = new Clearing(zones.Count);
        _uniform = new UniformMatcher(_network, _clearing, rules.Ties);
        _trades = rules.Mechanism != Mechanism.None;
        _other = rules.Mechanism switch
        {
            Mechanism.Uniform or Mechanism.None => null,
            Mechanism.PayAsAsk => new PayAsAskMatcher(_network, _clearing, rules.Ties),
            Mechanism.Pool => new PoolMatcher(_network, _clearing, rules),
            _ => throw new ArgumentOutOfRangeException(nameof(rules), rules.Mechanism, "No such mechanism."),
        };
    }

    /// <summary>Runs a round for each tier that has emergency bids, highest first, then the ordinary round.</summary>
    /// <param name="book">The steps, in registry order.</param>
    /// <param name="links">For each zone, what the link above it can still carry.</param>
    /// <param name="slot">It rotates the order of zones, and seeds the pool's order of buyers.</param>
    /// <param name="poolPrice">The pool's price; other mechanisms ignore it.</param>
    /// <returns>The result, which holds until the book changes or the next call.</returns>
    public Clearing Clear(Book book, ReadOnlySpan<Link> links, Slot slot, Price poolPrice)
    {
        _network.Open(links, slot);
        _clearing.Open(book);
        if (!_trades)
        {
            return _clearing;
        }

        for (var tier = 1; tier <= Participant.LowestTier; tier++)
        {
            if (book.HasEmergency(tier))
            {
                _uniform.Match(book.Entries, new Round(tier));
                _clearing.CloseEmergencyRound();
            }
        }

        if (_other is null)
        {
            _uniform.Match(book.Entries, Round.Ordinary);
        }
        else
        {
            _other.Match(book.Entries, slot, poolPrice);
        }

        return _clearing;
    }
}
