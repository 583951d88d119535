using System.CommandLine;
using Exchange.Bindings.Events;
using Exchange.Wallet.Markets;
using Exchange.Wallet.Terminal;
using static Exchange.Wallet.Terminal.TextOptions;

namespace Exchange.Wallet.Commands;

internal static class EmergencyCommand
{
    public static Command Create()
    {
        var length = Text("--for", "LENGTH", "How long, up to 7d; rounded up to whole slots.", "1h");
        var declare = new Command(
            "declare",
            "Declare one from the open slot. Example: exchange wallet emergency declare --for 2h --as clinic")
        {
            length,
        };
        declare.OnMarket((request, session, cancellation) =>
        {
            var seconds = Amounts.ParseSeconds(request.GetRequiredValue(length), length.Name);
            return ChangeAsync(
                request, session, ((seconds - 1) / session.Contracts.Rules.SlotSeconds) + 1, cancellation);
        });
        return new Command("emergency", "Claim priority for a participant with a tier, or see who has.")
        {
            declare,
            new Command("end", "End one from the open slot.")
                .OnMarket((request, session, cancellation) => ChangeAsync(request, session, 0, cancellation)),
            new Command("list", "List who may declare one, and who is in one.").OnMarket(ListAsync),
        };
    }

    private static async Task ChangeAsync(
        ParseResult request, MarketSession session, int slots, CancellationToken cancellation)
    {
        var (participant, key) = request.Owner(session);
        var events = await session.SendAsync(
            key, [session.Contracts.Registry.DeclareEmergency(participant, slots)], cancellation);
        var (_, from, until) = events.OfType<EmergencyChanged>().Single();
        var (name, calendar) = (session.Names[participant], session.Calendar);
        request.Print(
            new { name, FromSlot = from, UntilSlot = until },
            slots == 0
                ? $"{name} is in no emergency from {calendar.Describe(from)} on."
                : $"{name} is in an emergency from {calendar.Describe(from)} until {calendar.Describe(until)} begins.");
    }

    private static async Task ListAsync(ParseResult request, MarketSession session, CancellationToken cancellation)
    {
        var entitled = session.Members.Index().Where(member => member.Item.Terms.Tier > 0);
        var participants = await Task.WhenAll(entitled.Select(async member => new
        {
            Name = session.Names[member.Index],
            member.Item.Terms.Tier,
            LimitKwh = member.Item.Terms.EmergencyLimit,
            InEmergency = await session.Contracts.Registry.InEmergencyAsync(
                member.Index, session.OpenSlot, cancellation),
        }));
        request.Print(new { Slot = session.OpenSlot, participants }, () =>
        {
            Tables.Rows(
                ["Name", ">Tier", ">May claim (kWh a slot)", "Emergency"],
                participants.Select(member => new[]
                {
                    member.Name, $"{member.Tier}", Amounts.Show(member.LimitKwh), member.InEmergency ? "declared" : "",
                }));
            var declared = Names.Count(participants.Count(member => member.InEmergency), "participant");
            Tables.Line($"In an emergency in {session.Calendar.Describe(session.OpenSlot)}: {declared}.");
        });
    }
}
