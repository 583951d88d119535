namespace Exchange.Rules;

/// <summary>
/// Works out from a slot's cuts how much of each zone's trade stood, exactly as <c>Spans.sol</c> does. Sides are
/// numbered <c>2 * zone</c> for purchases and one more for sales.
/// </summary>
internal sealed class OutageSplit
{
    private readonly List<Span> _spans = [];

    /// <param name="cuts">When which links were out of service.</param>
    /// <param name="zones">The zones, parents first.</param>
    /// <param name="volumes">For each side, the energy of its fills.</param>
    /// <param name="slotSeconds">The slot's length.</param>
    public OutageSplit(IReadOnlyList<LinkCut> cuts, IReadOnlyList<Zone> zones, Energy[] volumes, int slotSeconds)
    {
        (Stopped, Islanded) = (new Energy[volumes.Length], new Energy[volumes.Length]);
        int[] roots = [.. zones.Select((_, zone) => Routes.Root(zones, zone))];
        Energy[] left = [.. volumes];
        var start = 0;
        foreach (var end in cuts.SelectMany(cut => new[] { cut.From, cut.To }).Append(slotSeconds).Except([0]).Order())
        {
            var span = Span.At(start, end - start, cuts, zones);
            var due = ShareByGroup(left, roots, (totals, side) => totals[side].Share(span.Length, slotSeconds - start));
            var stood = ShareByGroup(due, span.Tops, (totals, side) => Energy.Min(totals[side], totals[side ^ 1]));
            for (var side = 0; side < volumes.Length; side++)
            {
                left[side] -= due[side];
                Stopped[side] += due[side] - stood[side];
                Islanded[side] += span.IsIslanded[side / 2] ? stood[side] : Energy.Zero;
            }

            _spans.Add(span);
            start = end;
        }
    }

    /// <summary>For each side, what the cuts stopped.</summary>
    public Energy[] Stopped { get; }

    /// <summary>For each side, what stood inside an island.</summary>
    public Energy[] Islanded { get; }

    public static int SideOf(int zone, Energy bought) => (2 * zone) + (bought > Energy.Zero ? 0 : 1);

    /// <summary>For how long two zones were apart, and for how long they were together in an island.</summary>
    public (int Apart, int Islanded) Between(int a, int b) => (
        _spans.Sum(span => span.Tops[a] != span.Tops[b] ? span.Length : 0),
        _spans.Sum(span => span.Tops[a] == span.Tops[b] && span.IsIslanded[a] ? span.Length : 0));

    /// <summary>
    /// Shares an amount among the claims on one side of each group of zones. A group is named by one of its zones, and
    /// <paramref name="amountOf"/> gets the groups' totals at that zone's sides.
    /// </summary>
    private static Energy[] ShareByGroup(Energy[] claims, int[] groups, Func<Energy[], int, Energy> amountOf)
    {
        var totals = new Energy[claims.Length];
        for (var side = 0; side < claims.Length; side++)
        {
            totals[GroupSide(side)] += claims[side];
        }

        ProRata[] shares = [.. totals.Select((total, side) => new ProRata(amountOf(totals, side), total))];
        return [.. claims.Select((claim, side) => shares[GroupSide(side)].Next(claim))];

        int GroupSide(int side) => (2 * groups[side / 2]) + (side % 2);
    }

    /// <summary>A stretch of the slot in which no link fails or comes back.</summary>
    /// <param name="Length">In seconds.</param>
    /// <param name="Tops">For each zone, the highest zone that it is still joined to.</param>
    /// <param name="IsIslanded">For each zone, whether it is cut off from the grid.</param>
    private sealed record Span(int Length, int[] Tops, bool[] IsIslanded)
    {
        public static Span At(int second, int length, IReadOnlyList<LinkCut> cuts, IReadOnlyList<Zone> zones)
        {
            var (tops, islanded) = (new int[zones.Count], new bool[zones.Count]);
            foreach (var cut in cuts.Where(cut => cut.From <= second && second < cut.To))
            {
                islanded[cut.Zone] = true;
            }

            for (var zone = 0; zone < zones.Count; zone++)
            {
                tops[zone] = islanded[zone] || zones[zone].Parent == Zone.NoParent ? zone : tops[zones[zone].Parent];
                islanded[zone] = islanded[tops[zone]];
            }

            return new Span(length, tops, islanded);
        }
    }
}
