using System.CommandLine;
using Exchange.Bindings.Events;
using Exchange.Wallet.Keys;
using Exchange.Wallet.Markets;

namespace Exchange.Wallet.Commands;

internal static class ClearerCommand
{
    public static Command Create() => new("clearer", "Join or leave the rotation of clearers.")
    {
        new Command("bond", "Pay the bond from the wallet and join. Example: exchange wallet clearer bond --as bakery")
            .OnMarket(
            (request, session, cancellation) =>
            {
                var (participant, key) = request.Owner(session);
                return BondAsync(request, session, participant, key, cancellation);
            }),
        new Command("resign", "Leave the rotation after the open slot.").OnMarket(ResignAsync),
        new Command("reclaim", "Take back the bond, once nobody can claim against it.").OnMarket(ReclaimAsync),
    };

    /// <summary>Bonds a participant with the tokens of its owner or the operator.</summary>
    public static async Task BondAsync(
        ParseResult request, MarketSession session, int participant, Key payer, CancellationToken cancellation)
    {
        var clearing = session.Contracts.Clearing;
        var lacking = session.Contracts.ClearerTerms.Bond - (await clearing.SeatAsync(participant, cancellation)).Bond;
        var approval = await MoneyCommands.ApproveAsync(session, payer, clearing, lacking, cancellation);
        var events = await session.SendAsync(payer, [approval, clearing.Bond(participant)], cancellation);
        var (name, from) = (session.Names[participant], events.OfType<Bonded>().Single().From);
        request.Print(
            new { name, Paid = lacking, FromSlot = from },
            $"Paid {session.Show(lacking)}. {name} is a clearer from {session.Calendar.Describe(from)} on.");
    }

    private static async Task ResignAsync(ParseResult request, MarketSession session, CancellationToken cancellation)
    {
        var (participant, key) = request.Owner(session);
        var events = await session.SendAsync(key, [session.Contracts.Clearing.Resign(participant)], cancellation);
        var (name, from) = (session.Names[participant], events.OfType<Resigned>().Single().From);
        var free = from + session.Contracts.ClearerTerms.ClaimSlots + 1;
        request.Print(
            new { name, FromSlot = from, BondFreeSlot = free },
            $"{name} clears no slot from {from} on. Its bond is free once {session.Calendar.Describe(free)} is open.");
    }

    private static async Task ReclaimAsync(ParseResult request, MarketSession session, CancellationToken cancellation)
    {
        var (participant, key) = request.Owner(session);
        var events = await session.SendAsync(key, [session.Contracts.Clearing.ReclaimBond(participant)], cancellation);
        var paid = events.OfType<BondReturned>().Single().Amount;
        request.Print(new { Name = session.Names[participant], paid }, $"Paid out {session.Show(paid)}.");
    }
}
