using System.CommandLine;
using Exchange.Bindings;
using Exchange.Rules;
using Exchange.Wallet.Markets;
using Exchange.Wallet.Terminal;
using static Exchange.Wallet.Terminal.TextOptions;

namespace Exchange.Wallet.Commands;

/// <summary>Publishes the price of shared energy, and the members' shares.</summary>
internal sealed class SharingCommand
{
    private const int ShareDecimals = 6;

    private readonly Option<string> _price = Text(
        "--price", "PRICE", "What a shared kWh costs, or mid for midway between the first tariff's prices.");
    private readonly Option<string> _shares = Text(
        "--shares", "NAME=WEIGHT,…", "The weights of a static or cascading key. Whoever is left out has none.");
    private readonly Option<string> _from = Text(
        "--from", "WHEN", "The first slot: a number, or a local date or time. By default the open one.");

    public static Command Create()
    {
        var sharing = new SharingCommand();
        var command = new Command(
            "sharing",
            "Publish the price and shares of sharing. Example: exchange wallet operator sharing --shares anna=2,ben=1")
        {
            sharing._price, sharing._shares, sharing._from,
        };
        return command.OnMarket(sharing.RunAsync);
    }

    private async Task RunAsync(ParseResult request, MarketSession session, CancellationToken cancellation)
    {
        var sharing = session.Contracts.Sharing ?? throw new BadInputException(
            "This market does not share.", "Sharing is chosen when a market is deployed, with --sharing.");
        var (priceText, sharesText) = (request.GetValue(_price), request.GetValue(_shares));
        if (priceText is null && sharesText is null)
        {
            throw new BadInputException("There is nothing to announce.", $"Give {_price.Name} or {_shares.Name}.");
        }

        var slot = request.Read(_from, session.Calendar.Parse) ?? session.OpenSlot;
        var shares = sharesText is null ? [] : ParseShares(sharesText, session, sharing.Rules.Key);
        ContractCall[] price = priceText is null ? [] : [sharing.PublishPrice(slot, ParsePrice(priceText))];
        await session.SendAsync(
            request.Operator(session), [.. price, .. sharing.PublishShares(slot, shares)], cancellation);

        var inForce = await sharing.PriceInAsync(slot, cancellation);
        var total = shares.Sum(share => (decimal)share);
        var parts = shares.Select((share, number) => new { Name = session.NameOf(number), Share = share / total });
        request.Print(new { FromSlot = slot, Price = inForce, Shares = parts }, () =>
        {
            Tables.Rows(["Member", ">Share"], parts.Select(part => new[] { part.Name, $"{part.Share:0.00 %}" }));
            Tables.Line($"From {session.Calendar.Describe(slot)} on, shared energy costs {session.Show(inForce)}.");
            if (shares.Length > 0)
            {
                Tables.Line($"A member admitted later has 1 part beside these {total:N0}, until you publish again.");
            }
        });
    }

    private Price? ParsePrice(string text) =>
        "mid".Equals(text, StringComparison.OrdinalIgnoreCase) ? null : Amounts.ParsePrice(text, _price.Name);

    private uint[] ParseShares(string text, MarketSession session, SharingKey key)
    {
        if (key == SharingKey.Dynamic)
        {
            throw new BadInputException(
                "This market shares by need, so shares would have no effect.", "Leave the option out.", _shares.Name);
        }

        var weights = new decimal?[session.Names.Count];
        foreach (var entry in text.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries))
        {
            if (entry.Split('=', StringSplitOptions.TrimEntries) is not [var name, var weight])
            {
                throw new BadInputException($"\"{entry}\" is no share.", "Write it as anna=2.", _shares.Name);
            }

            var number = Names.IndexOf("participant", name, session.Names, _shares.Name);
            weights[number] = weights[number] is null
                ? Amounts.Parse(weight, _shares.Name, ShareDecimals, 0, MemberShares.Largest)
                : throw new BadInputException($"{name} is named twice.", "Give each member one share.", _shares.Name);
        }

        return weights.Any(weight => weight > 0)
            ? MemberShares.AsWholeNumbers([.. weights.Select(weight => weight ?? 0)])
            : throw new BadInputException(
                "Every share is zero.", "Give at least one member a share above zero.", _shares.Name);
    }
}
