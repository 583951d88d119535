using System.CommandLine;
using System.Diagnostics;
using System.Globalization;
using Exchange.Bindings;
using Exchange.Bindings.Events;
using Exchange.Bindings.Generated;
using Exchange.Node.Control;
using Exchange.Node.Offers;
using Exchange.Rules;
using Exchange.Wallet.Commands;
using Exchange.Wallet.Instruments;
using Exchange.Wallet.Keys;
using Exchange.Wallet.Markets;
using Exchange.Wallet.Terminal;
using Grpc.Core;

namespace Exchange.Node.Commands.Instruments;

/// <summary>What these commands share: the user's node, and finding the offer or agreement that is named.</summary>
/// <param name="request">The command line.</param>
/// <param name="session">The market.</param>
/// <param name="word">"forward" or "option".</param>
internal sealed class InstrumentContext(ParseResult request, MarketSession session, string word) : IDisposable
{
    private static readonly TimeSpan s_clearingPatience = TimeSpan.FromMinutes(1);
    private static readonly TimeSpan s_clearingPoll = TimeSpan.FromMilliseconds(100);

    private (int Participant, Key Key)? _owner;
    private NodeClient? _node;
    private Deals? _deals;

    public ParseResult Request => request;

    public MarketSession Session => session;

    public string Word => word;

    public bool IsForOptions => word == InstrumentCommands.OptionWord;

    /// <summary>The member to act for. Asking for it unlocks its key.</summary>
    public int Me => (_owner ??= request.Owner(session)).Participant;

    public Key Key => (_owner ??= request.Owner(session)).Key;

    /// <summary>The member who looks, if the user is one.</summary>
    public int? Viewer => request.Viewer(session);

    private string Listing => $"`exchange wallet {word} list` shows what there is.";

    public static bool NamesAnOffer(string reference) => reference.Contains('/', StringComparison.Ordinal);

    public bool Handles(Agreement terms) => IsForOptions == (terms.Kind != AgreementKind.Forward);

    public string NameOf(Offer offer) => $"{session.NameOf(offer.Maker)}/{offer.Number}";

    public async Task<Deals> DealsAsync(CancellationToken cancellation) =>
        _deals ??= await Deals.ReadAsync(session, session.Latest.Number, cancellation);

    public Task<V1.DeskReply> AskNodeAsync(V1.DeskCommand command, CancellationToken cancellation)
    {
        _node ??= session.Members[Me].Url is { Length: > 0 } url
            ? new NodeClient(url, Key)
            : throw new RefusedException(
                $"{session.Names[Me]} has no node, and offers pass between nodes. `exchange node start` runs one.");
        return _node.AskDeskAsync(command, cancellation);
    }

    /// <summary>All that the user's node holds.</summary>
    public async Task<HeldOffers> HeldOffersAsync(CancellationToken cancellation)
    {
        var (held, page) = (new HeldOffers([], []), new V1.DeskPage());
        do
        {
            page = (await AskNodeAsync(new() { ListFrom = page.Next }, cancellation)).Page ?? new();
            held.Offers.AddRange(page.Entries.Where(entry => entry.Offer is not null).Select(Read));
            held.Cancellations.AddRange(page.Entries.Select(entry => entry.Cancellation).OfType<V1.Cancellation>());
        }
        while (page.Next != 0);

        return held;
    }

    /// <summary>The same for a command that only reads, which does without if there is no key or no node.</summary>
    public async Task<HeldOffers> HeldOffersIfAnyAsync(CancellationToken cancellation)
    {
        try
        {
            if (Viewer is { } viewer && request.KeylessName() is null && session.Members[viewer].Url.Length > 0)
            {
                return await HeldOffersAsync(cancellation);
            }
        }
        catch (SilentNodeException error)
        {
            Output.Warn($"{error.Message} The offers and cancellations that it holds are left out.");
        }

        return new HeldOffers([], []);
    }

    /// <summary>The recorded agreement with a number.</summary>
    public async Task<Deal> DealAsync(string reference, string place, CancellationToken cancellation)
    {
        if (!int.TryParse(reference, NumberStyles.None, CultureInfo.InvariantCulture, out var id))
        {
            throw new BadInputException($"\"{reference}\" is not the number of a recorded {word}.", Listing, place);
        }

        var deal = (await DealsAsync(cancellation)).All.ElementAtOrDefault(id - 1)
            ?? throw new BadInputException($"There is no {word} {id}.", Listing, place);
        RequireHandled(deal.Terms, $"Number {id}", place);
        return deal;
    }

    /// <summary>An offer such as <c>farm/3</c>: from the user's node if that holds it, else from its maker's.</summary>
    public async Task<Signed<Offer>> OfferAsync(string reference, string place, CancellationToken cancellation)
    {
        var cut = reference.LastIndexOf('/');
        if (cut < 0
            || !int.TryParse(reference[(cut + 1)..], NumberStyles.None, CultureInfo.InvariantCulture, out var number)
            || number == 0)
        {
            throw new BadInputException($"\"{reference}\" does not name an offer, as farm/3 does.", Listing, place);
        }

        var maker = session.Participant(reference[..cut], place);
        var found = (await HeldOffersIfAnyAsync(cancellation)).Offers
            .FindAll(held => (held.Message.Maker, held.Message.Number) == (maker, number));
        if (found is [])
        {
            found = await new OfferBrowser(session, Viewer).OfAsync(maker, number, cancellation)
                ?? throw new RefusedException(
                    $"The node of {session.Names[maker]} does not answer with offers that its owner signed.");
        }

        var whom = Viewer is { } viewer ? $"to {session.Names[viewer]}" : "to everyone";
        var offer = found is [var first, ..]
            ? first
            : throw new RefusedException($"There is no offer {reference} that is open {whom}. {Listing}");
        RequireHandled(offer.Message.Terms, $"Offer {reference}", place);
        return offer;
    }

    /// <summary>Sends a call that the contracts take only while no slot is being cleared, and waits for that.</summary>
    public async Task<List<MarketEvent>> SendBetweenSlotsAsync(ContractCall call, CancellationToken cancellation)
    {
        var (started, hasSaid) = (Stopwatch.GetTimestamp(), false);
        while (true)
        {
            try
            {
                return await session.SendAsync(Key, [call], cancellation);
            }
            catch (RevertedException error) when (
                error.Is<ClearingInProgressError>() && Stopwatch.GetElapsedTime(started) < s_clearingPatience)
            {
                if (!hasSaid)
                {
                    await Console.Error.WriteLineAsync("Waiting for a slot to be cleared.");
                    hasSaid = true;
                }

                await Task.Delay(s_clearingPoll, cancellation);
            }
        }
    }

    public void Dispose() => _node?.Dispose();

    private static Signed<Offer> Read(V1.DeskEntry entry)
    {
        try
        {
            return entry.Offer.FromWire();
        }
        catch (RpcException error)
        {
            throw new RefusedException($"The node holds an offer that cannot be read. {error.Status.Detail}", error);
        }
    }

    private void RequireHandled(Agreement terms, string subject, string place)
    {
        if (!Handles(terms))
        {
            var other = IsForOptions ? InstrumentCommands.ForwardWord : InstrumentCommands.OptionWord;
            throw new BadInputException(
                $"{subject} is a {Names.Of(terms.Kind)}.", $"Use `exchange wallet {other}` for it.", place);
        }
    }
}

/// <summary>A node's own offers and those made to it, and the halves of cancellations that it holds.</summary>
internal sealed record HeldOffers(List<Signed<Offer>> Offers, List<V1.Cancellation> Cancellations);
