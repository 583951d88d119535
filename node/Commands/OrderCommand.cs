using System.CommandLine;
using Exchange.Bindings;
using Exchange.Node.Control;
using Exchange.Node.Transport;
using Exchange.Rules;
using Exchange.Wallet.Commands;
using Exchange.Wallet.Keys;
using Exchange.Wallet.Markets;
using Exchange.Wallet.Terminal;
using static Exchange.Wallet.Terminal.TextOptions;

namespace Exchange.Node.Commands;

/// <summary><c>wallet order</c>. It lives here because it talks to the owner's node.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class OrderCommand
{
    public static Command Create() => new(
        "order",
        "Replace the node's own order for the next slot. Example: "
        + "exchange wallet order buy 2.5 --price 0.20 --as bakery")
    {
        Side(StepKind.Buy, "buy", "Bid for up to so much energy, at this price or less."),
        Side(StepKind.Sell, "sell", "Offer up to so much energy, at this price or more."),
    };

    private static Command Side(StepKind kind, string name, string description)
    {
        var energy = new Argument<string>("KWH") { Description = "The energy; 0 keeps the node out of the slot." };
        var price = Text("--price", "PRICE", "The limit for each kWh.", required: true);
        var command =
            new Command(
                name, $"{description} Example: exchange wallet order {name} 2.5 --price 0.20") { energy, price };
        return command.OnMarket(async (request, session, cancellation) =>
        {
            var step = new Step(
                kind,
                Amounts.ParseEnergy(request.GetRequiredValue(energy), energy.Name),
                Amounts.ParsePrice(request.GetRequiredValue(price), price.Name));
            var (participant, key) = request.Owner(session);
            await RequireCoveredAsync(session, participant, step, cancellation);
            var placed = await ThroughNodeAsync(session.Members[participant].Url, key, Curve.Of(step), cancellation);
            var slot = placed ?? await PostAsync(session, participant, key, Curve.Of(step), cancellation);
            var who = session.Names[participant];
            request.Print(
                new { Name = who, Slot = slot, Side = name, Kwh = step.Energy, step.Price, Posted = placed is null },
                $"{who} will {name} up to {Amounts.Show(step.Energy)} kWh at {Amounts.Show(step.Price)} or better in "
                + $"{session.Calendar.Describe(slot)}."
                + (placed is null ? " Its node did not answer, so the order was posted to the chain." : ""));
        });
    }

    /// <summary>The contract would only void such an order, which nobody would notice until the slot is over.</summary>
    private static async Task RequireCoveredAsync(
        MarketSession session, int participant, Step step, CancellationToken cancellation)
    {
        var account = await session.Contracts.Exchange.AccountAsync(participant, cancellation);
        var (name, limit) = (session.Names[participant], session.Members[participant].Terms.ConnectionLimit);
        var worstCase = step.Energy * Price.Max(Price.Zero, step.Buys ? step.Price : -step.Price);
        if (!account.Open || account.Until <= session.OpenSlot)
        {
            throw new RefusedException(
                account.Open ? $"{name} has left the market." : $"{name} has no account. A first deposit opens one.");
        }

        if (step.Energy > limit)
        {
            throw new RefusedException($"The connection of {name} carries at most {limit} in a slot.");
        }

        if (worstCase > account.Balance)
        {
            throw new RefusedException(
                $"The order could cost {session.Show(worstCase)}, and the deposit of {name} is "
                + $"{session.Show(account.Balance)}. Deposit more, or order less.");
        }
    }

    /// <returns>Null if there is no node that answers.</returns>
    private static async Task<Slot?> ThroughNodeAsync(string url, Key key, Curve order, CancellationToken cancellation)
    {
        if (url.Length == 0)
        {
            return null;
        }

        try
        {
            using var node = new NodeClient(url, key);
            return await node.PlaceOrderAsync(order, cancellation);
        }
        catch (SilentNodeException)
        {
            return null;
        }
    }

    private static async Task<Slot> PostAsync(
        MarketSession session, int participant, Key key, Curve order, CancellationToken cancellation)
    {
        var (contracts, slot) = (session.Contracts, session.OpenSlot);
        var zones = await contracts.Registry.ZonesAsync(cancellation);
        var carrier = zones[session.Members[participant].Terms.Zone].Carrier;

        // The silent node may have given a clearer several revisions already, and this must replace them all.
        var posted = await contracts.Clearing.PostedRevisionAsync(slot, participant, cancellation) ?? 0;
        var revision = posted + Limits.RevisionsPerSlot + 1;
        var signed = key.Sign(contracts.Domain, new OrderMessage(participant, slot, revision, carrier, order));
        await session.SendAsync(key, [contracts.Clearing.PostOrder(signed)], cancellation);
        return slot;
    }
}
