using System.Runtime.CompilerServices;

namespace Exchange.Rules;

/// <summary>One round of the uniform auction: the best welfare over all zones, at one price in each.</summary>
internal sealed class UniformMatcher(AuctionNetwork network, Clearing clearing, TieRule ties)
{
    private readonly Levels _levels = new(network.Count);
    private readonly PriceWindow _window = new(network.Count);
    private readonly TreeSolver _solver = new(network);
    private readonly ZonePrices _prices = new(network);
    private Outcome[] _outcomes = [];
    private int[] _tied = [];
    private long[] _claims = [];

    public void Match(ReadOnlySpan<BookEntry> book, Round round)
    {
        Group(book, round);
        _solver.Solve(_levels);
        _prices.Find(_levels.All);
        _prices.Commit(clearing);
        Fill(book);
    }

    private void Group(ReadOnlySpan<BookEntry> book, Round round)
    {
        if (_levels.TryGroup(book, clearing.Filled, round, window: null))
        {
            return;
        }

        _window.Span(book);
        do
        {
            _window.Coarsen(_levels.Limit);
            _levels.GroupOnGrid(book, clearing.Filled, round, _window);
            _solver.Solve(_levels);
            _prices.Find(_levels.All);
            _window.Centre(_prices);
        }
        while (!_levels.TryGroup(book, clearing.Filled, round, _window));
    }

    /// <summary>Fills the steps of full levels, and lines up those of each partly filled level to share it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Fill(ReadOnlySpan<BookEntry> book)
    {
        var levels = _levels.All;
        var outcomes = Buffers.Take(ref _outcomes, Math.Min(book.Length, _levels.Limit));
        var tied = Buffers.Take(ref _tied, book.Length);
        var claims = Buffers.Take(ref _claims, book.Length);
        Plan(levels, outcomes);

        var levelOf = _levels.OfEntry;
        var filled = clearing.Filled;
        for (var i = 0; i < book.Length; i++)
        {
            if (levelOf[i] == Levels.None)
            {
                continue;
            }

            ref var outcome = ref outcomes[levelOf[i]];
            var left = (book[i].Step.Energy - filled[i]).WattHours;
            if (outcome.Shared)
            {
                tied[outcome.End] = i;
                claims[outcome.End++] = left;
            }
            else
            {
                clearing.Fill(i, new Energy(left * outcome.Part), outcome.Pays);
            }
        }

        for (var at = 0; at < levels.Length; at++)
        {
            if (outcomes[at] is { Shared: true } outcome)
            {
                var start = outcome.End - levels[at].Steps;
                Ties.Share(ties, claims[start..outcome.End], levels[at].Filled);
                for (var i = start; i < outcome.End; i++)
                {
                    clearing.Fill(tied[i], new Energy(claims[i]), outcome.Pays);
                }
            }
        }
    }

    private void Plan(ReadOnlySpan<Level> levels, Span<Outcome> outcomes)
    {
        var next = 0;
        for (var at = 0; at < levels.Length; at++)
        {
            ref readonly var level = ref levels[at];
            var price = _prices[level.Zone];
            var shared = level.Filled > 0 && level.Filled < level.Energy;
            outcomes[at] = new Outcome(level.Buys ? price : -price, shared, level.Filled > 0 ? 1 : 0, next);
            next += shared ? level.Steps : 0;
        }
    }

    /// <param name="Pays">What each of a level's steps pays for a kWh.</param>
    /// <param name="Shared">Whether the level is partly filled.</param>
    /// <param name="Part">If not, 1 where it is full and 0 where it is empty.</param>
    /// <param name="End">If so, where its next step goes in the line.</param>
    private record struct Outcome(Price Pays, bool Shared, int Part, int End);
}
