using System.CommandLine;
using Exchange.Bindings;
using Exchange.Rules;
using Exchange.Wallet.Files;
using Exchange.Wallet.Keys;
using Exchange.Wallet.Markets;

namespace Exchange.Wallet.Commands;

[EditorBrowsable(EditorBrowsableState.Never)]
public static class OperatorCommand
{
    public static Command Create() => new("operator", "Deploy a market, and keep its members, tariffs and zones.")
    {
        DeployCommand.Create(),
        MemberCommands.Admit(),
        MemberCommands.ReplaceMeter(),
        MemberCommands.Expel(),
        MemberCommands.Bond(),
        MemberCommands.Fund(),
        AnnouncementCommands.Tariff(),
        AnnouncementCommands.Zone(),
        AnnouncementCommands.Oracle(),
        SharingCommand.Create(),
        OutageCommand.Create(),
        HouseCommand.Create(),
        HandoverCommands.HandOver(),
        HandoverCommands.TakeOver(),
        UpgradeCommand.Create(),
    };

    /// <summary>The key of <c>--as</c>, or else the one named "operator".</summary>
    public static NamedKey OperatorsKey(this ParseResult request)
    {
        var folder = request.Folder();
        var ring = request.GetValue(WalletOptions.As) is null
            ? Array.Find([folder.Roles, folder.Keys], ring => ring.Contains(ExchangeFolder.Operator))
            : null;
        return ring is null ? request.ChosenKey() : new NamedKey(ExchangeFolder.Operator, ring);
    }

    /// <exception cref="RefusedException">The chosen key is not this market's operator.</exception>
    public static Key Operator(this ParseResult request, MarketSession session)
    {
        var chosen = request.OperatorsKey();
        return chosen.Address == session.Contracts.Operator
            ? chosen.Unlock()
            : throw new RefusedException(
                $"Only the operator, {session.Contracts.Operator}, may do that, and {chosen.Name} is another key.");
    }

    public static bool IsAddressOrKey(this ParseResult request, string text) =>
        text.StartsWith("0x", StringComparison.OrdinalIgnoreCase) || RingWith(request.Folder(), text) is not null;

    /// <summary>Reads an address, or the name of a key in the folder.</summary>
    public static Address AddressOf(this ParseResult request, string text, string place) =>
        request.IsAddressOrKey(text)
            ? RingWith(request.Folder(), text)?.AddressOf(text) ?? Address.Parse(text, place)
            : throw new BadInputException(
                $"\"{text}\" is neither an address nor a key in {request.Folder().Root}.",
                "Give 0x and 40 hexadecimal digits, or a name that `wallet list` shows.",
                place);

    /// <summary>A name for the registry, which keeps it for good.</summary>
    public static string NewName(this ParseResult request, Argument<string> argument) =>
        request.GetRequiredValue(argument).Trim() is { Length: > 0 and <= 80 } name && !name.Any(char.IsControl)
            ? name
            : throw new BadInputException("A name has from 1 to 80 printable characters.", file: argument.Name);

    private static KeyRing? RingWith(ExchangeFolder folder, string name) =>
        Array.Find([folder.Keys, folder.Roles], ring => ring.Contains(name));
}
