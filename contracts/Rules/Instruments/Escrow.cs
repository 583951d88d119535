namespace Exchange.Rules;

/// <summary>The money side of forwards and options, exactly as <c>Forwards.sol</c> keeps it.</summary>
/// <param name="zones">The zones, parents first.</param>
/// <param name="participants">The participants, in registry order.</param>
/// <param name="accounts">Where collateral and payments come from.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class Escrow(IReadOnlyList<Zone> zones, IReadOnlyList<Participant> participants, AccountBook accounts)
{
    /// <summary>Why an agreement is refused whose party lacks the money.</summary>
    public const string Uncovered = "a deposit does not cover its collateral";

    /// <summary>The longest agreement, in slots.</summary>
    public const int MaxSlots = 1 << 24;

    private readonly Dictionary<int, Collateral> _locks = [];
    private readonly PriorityQueue<int, Slot> _releases = new();

    public AgreementBook Book { get; } = new(zones, participants);

    /// <summary>How many agreements have been recorded; the last one's number.</summary>
    public int Count { get; private set; }

    public bool IsEmpty => _locks.Count == 0;

    /// <summary>Records an agreement, pays its premium and locks its collateral.</summary>
    /// <param name="terms">What both parties signed.</param>
    /// <param name="open">The first slot whose gate has not passed.</param>
    /// <param name="sellerImport">The seller's import price in that slot: what a default would cost it.</param>
    /// <returns>Null, or why it was refused.</returns>
    public string? Record(Agreement terms, Slot open, Price sellerImport)
    {
        if (Fault(terms, open) is { } fault)
        {
            return fault;
        }

        var energy = terms.EnergyFrom(terms.First);
        var held = new Collateral(terms)
        {
            Buyer = energy * terms.Margin,
            Seller = energy * Price.Max(terms.Margin, sellerImport),
        };
        var toSeller = terms.Kind == AgreementKind.Put ? -terms.Premium : terms.Premium;
        if (accounts.Balance(terms.Buyer) < held.Buyer + toSeller
            || accounts.Balance(terms.Seller) < held.Seller - toSeller)
        {
            return Uncovered;
        }

        accounts.Credit(terms.Buyer, -held.Buyer - toSeller);
        accounts.Credit(terms.Seller, toSeller - held.Seller);
        _locks.Add(++Count, held);
        _releases.Enqueue(Count, terms.End + 1);
        Book.Add(Count, terms);
        return null;
    }

    /// <summary>
    /// Ends an agreement from the open slot on. A seller that has delivered waits for those slots to settle.
    /// </summary>
    public void Cancel(int id, Slot open)
    {
        Book.Cancel(id, open);
        var held = _locks[id];
        if (open <= held.Terms.First)
        {
            Release(id);
            return;
        }

        accounts.Credit(held.Terms.Buyer, held.Buyer);
        held.Buyer = Money.Zero;
        _releases.Enqueue(id, open + 1);
    }

    /// <summary>Frees collateral that is due, then delivers a slot into its awards and off its links' limits.</summary>
    /// <remarks>
    /// Deliveries beyond the first <paramref name="most"/> lapse, as when nobody completes them in time.
    /// </remarks>
    /// <returns>The links' fees.</returns>
    public Money Deliver(
        Slot slot, Span<Link> links, Temperature? temperature, Span<Award> awards, int most = int.MaxValue)
    {
        while (_releases.TryPeek(out _, out var due) && due <= slot)
        {
            Release(_releases.Dequeue());
        }

        var fees = Money.Zero;
        foreach (var (id, terms, energy, fee) in Book.Plan(slot, links))
        {
            if (most-- == 0)
            {
                break;
            }

            var earned = energy * terms.Price.At(temperature);
            var paid = earned + (energy * fee);
            var freed = energy * terms.Margin;
            _locks[id].Buyer -= freed;
            accounts.Credit(terms.Buyer, freed - paid);
            accounts.Credit(terms.Seller, earned);
            ref var buyer = ref awards[terms.Buyer];
            buyer = buyer with { ContractBought = buyer.ContractBought + energy, Paid = buyer.Paid + paid };
            ref var seller = ref awards[terms.Seller];
            seller = seller with { ContractSold = seller.ContractSold + energy, Paid = seller.Paid - earned };
            fees += paid - earned;
        }

        Book.Forget(slot);
        return fees;
    }

    private void Release(int id)
    {
        if (_locks.Remove(id, out var held))
        {
            accounts.Credit(held.Terms.Buyer, held.Buyer);
            accounts.Credit(held.Terms.Seller, held.Seller);
        }
    }

    private string? Fault(Agreement terms, Slot open)
    {
        var (buyer, seller, price) = (participants[terms.Buyer], participants[terms.Seller], terms.Price);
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
            _ when Routes.Root(zones, buyer.Zone) != Routes.Root(zones, seller.Zone) => "no link joins its parties",
            _ when terms.Shape.Max() > limit => "it exceeds a party's connection limit",
            _ => null,
        };
    }

    private sealed class Collateral(Agreement terms)
    {
        public Agreement Terms { get; } = terms;

        public Money Buyer { get; set; }

        public Money Seller { get; set; }
    }
}
