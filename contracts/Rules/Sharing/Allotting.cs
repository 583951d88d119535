namespace Exchange.Rules;

/// <summary>
/// Allots a slot's surplus by a key, exactly as <c>Participation.sol</c> and <c>Allotting.sol</c> demand. Those files
/// explain the rule. It keeps its working memory between slots, and serves one thread at a time.
/// </summary>
internal sealed class Allotting(SharingRules rules, IReadOnlyList<Zone> zones, IReadOnlyList<Participant> participants)
{
    private Seat[] _seats = [];
    private Group[] _groups = [];
    private Part[] _parts = [];

    /// <summary>The price that was published, or else midway between the community's import and export.</summary>
    public static Price PriceOf(Price? published, in Rate community) =>
        published ?? Price.MidpointDown(community.Import, community.Export);

    /// <param name="claims">By participant.</param>
    /// <param name="rates">By tariff.</param>
    /// <param name="price">From <see cref="PriceOf"/>.</param>
    /// <param name="allotments">Gets one for each claim.</param>
    public void Allot(
        ReadOnlySpan<SharingClaim> claims, ReadOnlySpan<Rate> rates, Price price, Span<Allotment> allotments)
    {
        allotments.Clear();
        if (!HasSurplus(claims))
        {
            return;
        }

        var groups = Buffers.Take(ref _groups, zones.Count);
        var parts = Buffers.Take(ref _parts, claims.Length);
        var seats = SeatsOf(claims.Length);
        groups.Clear();
        for (var i = 0; i < claims.Length; i++)
        {
            parts[i] = PartOf(claims[i], seats[i], rates[seats[i].Tariff], price);
            groups[seats[i].Group].Count(parts[i]);
        }

        for (var i = 0; rules.Key != SharingKey.Dynamic && i < parts.Length; i++)
        {
            groups[seats[i].Group].Grant(ref parts[i]);
        }

        foreach (ref var group in groups)
        {
            group.Close(rules.Key);
        }

        for (var i = 0; i < parts.Length; i++)
        {
            if (groups[seats[i].Group].Allot(parts[i]) is var energy && energy != Energy.Zero)
            {
                allotments[i] = new Allotment(energy, price, parts[i].TariffPrice);
            }
        }
    }

    private static bool HasSurplus(ReadOnlySpan<SharingClaim> claims)
    {
        foreach (var claim in claims)
        {
            if (claim.Energy < Energy.Zero)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>A member takes part only at a price no worse than its tariff. Its share counts anyway.</summary>
    private static Part PartOf(in SharingClaim claim, in Seat seat, in Rate rate, Price price)
    {
        var (energy, share) = seat.IsElectric ? (claim.Energy, new Energy(claim.Share)) : default;
        return energy > Energy.Zero
            ? new Part(price <= rate.Import ? energy : Energy.Zero, share, rate.Import)
            : new Part(price >= rate.Export ? energy : Energy.Zero, share, rate.Export);
    }

    private ReadOnlySpan<Seat> SeatsOf(int count)
    {
        if (_seats.Length < count)
        {
            _seats =
            [
                .. participants.Select(member => new Seat(
                    rules.Scope == SharingScope.Zone ? member.Zone : 0,
                    member.Tariff,
                    zones[member.Zone].Carrier == Carrier.Electricity)),
            ];
        }

        return _seats;
    }

    /// <summary>What never changes of a member.</summary>
    private readonly record struct Seat(int Group, int Tariff, bool IsElectric);

    /// <summary>A member in one slot. A share is a weight, and has the type of the other weights.</summary>
    private record struct Part(Energy Claim, Energy Share, Price TariffPrice)
    {
        public Energy Granted { get; set; }
    }

    /// <summary>The members who share with each other.</summary>
    private struct Group
    {
        private Energy _surplus;
        private Energy _need;
        private Energy _shares;
        private Energy _granted;
        private ProRata? _grants;
        private ProRata _gifts;
        private ProRata _rest;

        public void Count(in Part part)
        {
            _need += Energy.Max(part.Claim, Energy.Zero);
            _surplus += Energy.Max(-part.Claim, Energy.Zero);
            _shares += part.Share;
        }

        public void Grant(ref Part part)
        {
            var grants = _grants ?? new ProRata(_surplus, _shares);
            part.Granted = Energy.Clamp(part.Claim, Energy.Zero, grants.Next(part.Share));
            (_grants, _granted) = (grants, _granted + part.Granted);
        }

        public void Close(SharingKey key)
        {
            var shared = key == SharingKey.Static ? _granted : Energy.Min(_surplus, _need);
            (_gifts, _rest) = (new ProRata(shared, _surplus), new ProRata(shared - _granted, _need - _granted));
        }

        public Energy Allot(in Part part) =>
            part.Claim < Energy.Zero ? -_gifts.Next(-part.Claim) : part.Granted + _rest.Next(part.Claim - part.Granted);
    }
}
