using System.Text.Json;
using Exchange.Rules;

namespace Exchange.Wallet.Terminal;

/// <summary>Messages about names that users type.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class Names
{
    private const int MostListed = 8;

    public static string Count(int count, string thing) => $"{count:N0} {thing}{(count == 1 ? "" : "s")}";

    /// <summary>A choice as JSON and the command line spell it, such as <c>pay-as-ask</c>.</summary>
    public static string Of(Enum choice) => JsonNamingPolicy.KebabCaseLower.ConvertName(choice.ToString());

    public static string Some(IReadOnlyList<string> names) =>
        string.Join(", ", names.Take(MostListed))
        + (names.Count > MostListed ? $" and {names.Count - MostListed} more" : "");

    /// <summary>Says that there is no such thing, and lists the known names, those most alike first.</summary>
    public static BadInputException Unknown(
        string thing, string name, IReadOnlyList<string> known, string? place = null)
    {
        var typed = name.ToUpperInvariant();
        List<string> alike =
        [
            .. known.OrderByDescending(other => other.ToUpperInvariant().AsSpan().CommonPrefixLength(typed)),
        ];
        return new BadInputException(
            $"There is no {thing} named \"{name}\".", known.Count == 0 ? null : $"Choose from {Some(alike)}.", place);
    }

    /// <summary>The number of the one thing with that name.</summary>
    public static int IndexOf(string thing, string name, IEnumerable<string> known, string? place = null)
    {
        var names = known.ToList();
        return names.IndexOf(name) is >= 0 and var index ? index : throw Unknown(thing, name, names, place);
    }
}
