using System.CommandLine;

namespace Exchange.Wallet.Terminal;

/// <summary>Options whose text the command reads itself, so that its message can say what is expected.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class TextOptions
{
    /// <param name="name">The option, with its dashes.</param>
    /// <param name="holds">What help calls its value, such as <c>PRICE</c>; null to list the accepted words.</param>
    /// <param name="description">Its line of help.</param>
    /// <param name="byDefault">Its text where it is not given.</param>
    /// <param name="required">Whether it must be given.</param>
    public static Option<string> Text(
        string name, string? holds, string description, string? byDefault = null, bool required = false) => new(name)
        {
            HelpName = holds,
            Description = description,
            Required = required,
            DefaultValueFactory = byDefault is null ? null : _ => byDefault,
        };

    /// <returns>Null if the option is not given.</returns>
    public static T? Read<T>(this ParseResult request, Option<string> option, Func<string, string, T> parse)
        where T : struct => request.GetValue(option) is { } text ? parse(text, option.Name) : null;
}
