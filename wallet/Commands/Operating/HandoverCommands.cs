using System.CommandLine;
using Exchange.Bindings;
using Exchange.Rules;
using Exchange.Wallet.Markets;
using Exchange.Wallet.Terminal;

namespace Exchange.Wallet.Commands;

/// <summary>
/// Passes the roles of operator and token issuer to another key. Each step sends only what is still to do, so one that
/// was interrupted between the two contracts can be repeated.
/// </summary>
internal static class HandoverCommands
{
    private const string Action = "hand the operator's role over";

    public static Command HandOver()
    {
        var given = new Argument<string?>("SUCCESSOR")
        {
            Description = "An address or a key.",
            Arity = ArgumentArity.ZeroOrOne,
        };
        var cancel = new Option<bool>("--cancel") { Description = "Withdraw the offer instead." };
        var command = new Command(
            "hand-over",
            "Offer the operator's role to another key, which takes it with take-over. "
            + "Example: exchange wallet operator hand-over 0x…")
        {
            given, cancel,
        };
        return command.OnMarket(async (request, session, cancellation) =>
        {
            var market = session.Contracts;
            Version1.Refuse(market, Action);
            var successor = (request.GetValue(given), request.GetValue(cancel)) switch
            {
                (null, true) => (Address?)null,
                ({ } text, false) => Successor(request, market, text, given.Name),
                _ => throw new BadInputException("The offer needs one successor.", "Give its address, or --cancel."),
            };
            var key = request.Operator(session);
            List<Role> roles = [new(market.Registry)];
            var issuer = await market.Token.IssuerAsync(cancellation);
            if (issuer == key.Address && await new Role(market.Token).CanPassAsync(cancellation))
            {
                // The token goes first, so that whoever can take the registry can take both.
                roles.Insert(0, new Role(market.Token));
            }

            await session.SendAsync(key, roles.Select(role => role.HandOver(successor ?? default)), cancellation);
            request.Print(
                new { market.Operator, successor },
                successor is null
                    ? "The operator's role is offered to nobody."
                    : $"{successor} can take the role with `exchange wallet operator take-over`. "
                        + $"Until then, {market.Operator} keeps it.");
            if (successor is not null && roles.Count == 1 && issuer != successor)
            {
                WarnOfIssuer(issuer);
            }
        });
    }

    public static Command TakeOver() => new Command(
        "take-over",
        "Take the operator's role that was offered to this key. Example: exchange wallet operator take-over --as next")
        .OnMarket(async (request, session, cancellation) =>
        {
            var (market, chosen) = (session.Contracts, request.OperatorsKey());
            Version1.Refuse(market, Action);
            var (registry, token) = (new Role(market.Registry), new Role(market.Token));
            var offeredTo = await registry.SuccessorAsync(cancellation);
            if (offeredTo != chosen.Address && market.Operator != chosen.Address)
            {
                throw new RefusedException(
                    $"The role is not offered to the key {chosen.Name}. The operator offers it with "
                    + $"`exchange wallet operator hand-over {chosen.Address}`.");
            }

            if (offeredTo is { } other && other != chosen.Address)
            {
                throw new RefusedException($"The role is offered to {other}. Name that key with --as.");
            }

            List<ContractCall> calls = offeredTo is null ? [] : [registry.TakeOver()];
            if (await token.SuccessorAsync(cancellation) == chosen.Address)
            {
                calls.Add(token.TakeOver());
            }

            await session.SendAsync(chosen.Unlock(), calls, cancellation);
            var issuer = await market.Token.IssuerAsync(cancellation);
            var house = await market.Exchange.HouseBalanceAsync(market.OperatorHouse, cancellation);
            request.Print(
                new { Operator = chosen.Address, issuer, Deposit = house },
                $"{chosen.Address} is the operator{(issuer == chosen.Address ? " and issues the token" : "")}. "
                + $"The operator's account, with {session.Show(house)}, goes with the role.");
            if (issuer != chosen.Address)
            {
                WarnOfIssuer(issuer);
            }
        });

    private static Address Successor(ParseResult request, MarketContracts market, string text, string place)
    {
        var successor = request.AddressOf(text, place);
        if (successor == market.Operator || successor == default)
        {
            throw new BadInputException(
                successor == default ? "No key has that address." : "That key is the operator already.",
                "Give the address that the successor's `wallet address` prints.",
                place);
        }

        return request.Folder().HoldsDevnet
            ? throw new RefusedException(
                "A devnet publishes its scenario with the operator's key, so it must keep the role. "
                + "Try this on a market from `exchange wallet operator deploy`.")
            : successor;
    }

    private static void WarnOfIssuer(Address issuer) => Output.Warn(
        $"{issuer} remains the token's issuer, so keep that key safe. "
        + "A token from version 1 cannot change its issuer.");
}
