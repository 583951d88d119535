namespace Exchange.Rules;

/// <summary>The money side of forwards and options, exactly as <c>Forwards.sol</c> keeps it.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class Escrow
{
    /// <summary>Why an agreement is refused that does not fit beside a party's others.</summary>
    internal const string OverLimit = "it exceeds a party's connection limit";

    /// <summary>Why an agreement is refused whose party lacks the money.</summary>
    public const string Uncovered = "a deposit does not cover its collateral";

    /// <summary>The longest agreement, in slots.</summary>
    public const int MaxSlots = 1 << 24;

    private readonly IReadOnlyList<Zone> _zones;
    private readonly IReadOnlyList<Participant> _participants;
    private readonly AccountBook _accounts;
    private readonly bool _isVersion1;
    private readonly Commitments? _commitments;
    private readonly Dictionary<int, Collateral> _locks = [];
    private readonly PriorityQueue<int, Slot> _releases = new();

    /// <param name="zones">The zones, parents first.</param>
    /// <param name="participants">The participants, in registry order.</param>
    /// <param name="accounts">Where collateral and payments come from.</param>
    public Escrow(IReadOnlyList<Zone> zones, IReadOnlyList<Participant> participants, AccountBook accounts)
        : this(zones, participants, accounts, MarketRules.LatestVersion)
    {
    }

    internal Escrow(
        IReadOnlyList<Zone> zones, IReadOnlyList<Participant> participants, AccountBook accounts, int version)
    {
        (_zones, _participants, _accounts) = (zones, participants, accounts);
        _isVersion1 = version == 1;
        _commitments = _isVersion1 ? null : new Commitments(participants);
        Book = new AgreementBook(zones, participants, version, accounts.HasLeft);
    }

    public AgreementBook Book { get; }

    /// <summary>How many agreements have been recorded; the last one's number.</summary>
    public int Count { get; private set; }

    public bool IsEmpty => _locks.Count == 0;

    /// <summary>Records an agreement, pays its premium and locks its collateral.</summary>
    /// <param name="terms">What both parties signed.</param>
    /// <param name="open">The first slot whose gate has not passed.</param>
    /// <param name="sellerImport">
    /// The seller's highest import price that is published for the slots of delivery: what a default would cost it.
    /// </param>
    /// <returns>Null, or why it was refused.</returns>
    public string? Record(Agreement terms, Slot open, Price sellerImport) => Record(terms, open, sellerImport, null);

    /// <summary>
    /// The same, with the highest link fees that are published for those slots. The buyer locks them, and never pays
    /// more. Without them it pays each slot's fees, as in a market of version 1.
    /// </summary>
    /// <remarks>
    /// The contract also holds back what a party's unsettled slots may claim. A simulation records between slots, when
    /// there are none.
    /// </remarks>
    public string? Record(Agreement terms, Slot open, Price sellerImport, Price? highestFee)
    {
        if (Fault(terms, open) is { } fault)
        {
            return fault;
        }

        var (ofBuyer, ofSeller) = CollateralOf(terms, sellerImport, highestFee, _isVersion1);
        var held = new Collateral(terms, highestFee) { Buyer = ofBuyer, Seller = ofSeller };
        var toSeller = terms.Kind == AgreementKind.Put ? -terms.Premium : terms.Premium;
        if (_accounts.Balance(terms.Buyer) < held.Buyer + toSeller
            || _accounts.Balance(terms.Seller) < held.Seller - toSeller)
        {
            return Uncovered;
        }

        _accounts.Credit(terms.Buyer, -held.Buyer - toSeller);
        _accounts.Credit(terms.Seller, toSeller - held.Seller);
        _locks.Add(++Count, held);
        _releases.Enqueue(Count, terms.End + 1);
        _commitments?.Add(Count, terms);
        Book.Add(Count, terms);
        return null;
    }

    /// <summary>What each party locks. The seller covers the replacement, and any negative price on top.</summary>
    internal static (Money Buyer, Money Seller) CollateralOf(
        Agreement terms, Price sellerImport, Price? highestFee, bool isVersion1)
    {
        var energy = terms.EnergyFrom(terms.First);
        var paidBySeller = isVersion1 ? Price.Zero : Price.Max(-terms.Price.Min, Price.Zero);
        return (
            energy * (terms.Margin + (highestFee ?? Price.Zero)),
            energy * Price.Max(terms.Margin, sellerImport + paidBySeller));
    }

    /// <summary>
    /// Ends an agreement from the open slot on. A seller that has delivered waits for those slots to settle.
    /// </summary>
    public void Cancel(int id, Slot open)
    {
        Book.Cancel(id, open);
        _commitments?.Remove(id, _locks[id].Terms);
        var held = _locks[id];
        if (open <= held.Terms.First)
        {
            Release(id);
            return;
        }

        // What has been delivered also binds a buyer that may have been paid for it.
        if (_isVersion1 || held.Terms.Price.Min >= Price.Zero)
        {
            _accounts.Credit(held.Terms.Buyer, held.Buyer);
            held.Buyer = Money.Zero;
        }

        _releases.Enqueue(id, open + 1);
    }

    /// <summary>Frees collateral that is due, then delivers a slot into its awards and off its links' limits.</summary>
    /// <remarks>
    /// Deliveries beyond the first <paramref name="most"/> lapse, as when nobody completes them in time.
    /// </remarks>
    /// <returns>The links' fees.</returns>
    public Money Deliver(
        Slot slot, Span<Link> links, Temperature? temperature, Span<Award> awards, int most = int.MaxValue) =>
        Deliver(slot, links, [], temperature, awards, most, trades: null);

    internal Money Deliver(
        Slot slot,
        Span<Link> links,
        ReadOnlySpan<bool> emergencies,
        Temperature? temperature,
        Span<Award> awards,
        int most,
        SlotTrades? trades)
    {
        while (_releases.TryPeek(out _, out var due) && due <= slot)
        {
            Release(_releases.Dequeue());
        }

        var fees = Money.Zero;
        foreach (var (id, terms, energy, fee) in Book.Plan(slot, links, emergencies))
        {
            if (most-- == 0)
            {
                break;
            }

            var earned = energy * terms.Price.At(temperature);
            var held = _locks[id];
            var paid = earned + (energy * Price.Min(fee, held.HighestFee ?? fee));
            var freed = FreesCollateral(paid, _isVersion1)
                ? energy * (terms.Margin + (held.HighestFee ?? Price.Zero))
                : Money.Zero;
            held.Buyer -= freed;
            trades?.Add(new MemberTrade(terms.Buyer, terms.Seller, energy, paid));
            trades?.Add(new MemberTrade(terms.Seller, terms.Buyer, -energy, -earned));
            _accounts.Credit(terms.Buyer, freed - paid);
            _accounts.Credit(terms.Seller, earned);
            ref var buyer = ref awards[terms.Buyer];
            buyer = buyer with { ContractBought = buyer.ContractBought + energy, Paid = buyer.Paid + paid };
            ref var seller = ref awards[terms.Seller];
            seller = seller with { ContractSold = seller.ContractSold + energy, Paid = seller.Paid - earned };
            fees += paid - earned;
        }

        Book.Forget(slot);
        return fees;
    }

    /// <summary>A buyer that is paid to take energy gives the money back if it does not, so its lock stays.</summary>
    internal static bool FreesCollateral(Money paid, bool isVersion1) => isVersion1 || paid >= Money.Zero;

    private void Release(int id)
    {
        if (_locks.Remove(id, out var held))
        {
            _commitments?.Remove(id, held.Terms);
            _accounts.Credit(held.Terms.Buyer, held.Buyer);
            _accounts.Credit(held.Terms.Seller, held.Seller);
        }
    }

    private string? Fault(Agreement terms, Slot open)
    {
        var (buyer, seller, price) = (_participants[terms.Buyer], _participants[terms.Seller], terms.Price);
        var limit = Energy.Min(buyer.ConnectionLimit, seller.ConnectionLimit);
        return terms switch
        {
            _ when terms.Buyer == terms.Seller => "buyer and seller are the same",
            _ when open > terms.Expires || open > terms.First => "it has expired",
            { Slots: < 1 or > MaxSlots } or { Shape.Count: < 1 or > Agreement.MaxShape } =>
                "its period is empty or too long",
            _ when price.Min > price.Max || terms.Margin > Price.Limit => "its prices are out of range",
            _ when terms.Kind == AgreementKind.Forward && terms.Premium != Money.Zero => "a forward has no premium",
            _ when terms.Margin < price.Extreme => "its margin is below its price",
            _ when Routes.Root(_zones, buyer.Zone) != Routes.Root(_zones, seller.Zone) =>
                "no link joins its parties",
            _ when terms.Shape.Max() > limit || _commitments?.HasRoomFor(terms) == false => OverLimit,
            _ => null,
        };
    }

    private sealed class Collateral(Agreement terms, Price? highestFee)
    {
        public Agreement Terms { get; } = terms;

        public Price? HighestFee { get; } = highestFee;

        public Money Buyer { get; set; }

        public Money Seller { get; set; }
    }
}
