using System.Reflection;
using System.Text.RegularExpressions;
using Exchange.Tests.Support;

namespace Exchange.Tests.Api;

/// <summary>What is public stays for good, so each public type must be a decision.</summary>
public sealed partial class PublicTypeTests
{
    private static readonly string[] s_assemblies =
        ["Exchange.Rules", "Exchange.Bindings", "Exchange.Wallet", "Exchange.Node", "Exchange.Simulator", "exchange"];

    /// <summary>The public types that IntelliSense offers. A nested type goes with the type round it.</summary>
    private static readonly Type[] s_offered =
    [
        .. s_assemblies.SelectMany(name => Assembly.Load(name).GetExportedTypes()).Where(type =>
            type is { IsNested: false, Namespace: not null }
            && !type.IsDefined(typeof(ObsoleteAttribute), inherit: false)
            && type.GetCustomAttribute<EditorBrowsableAttribute>(inherit: false)?.State != EditorBrowsableState.Never),
    ];

    /// <summary>The full names in the tables of the page, where <c>*</c> stands for a whole namespace.</summary>
    private static readonly string[] s_listed =
    [
        .. from row in Row().Matches(File.ReadAllText(Path.Combine(Checkout.Root, "docs", "api.md")))
           from type in row.Groups["type"].Captures
           select $"{row.Groups["namespace"]}.{type.Value.Replace("<T>", "`1")}",
    ];

    [Fact]
    public void Every_public_type_is_listed_hidden_or_obsolete()
    {
        var undecided = s_offered.Where(type => !NamesOf(type).Any(s_listed.Contains)).ToList();

        Assert.True(
            undecided is [],
            "Make these internal, or list them in docs/api.md. If one was released as public and is not for users, "
            + $"give it [EditorBrowsable(EditorBrowsableState.Never)].\n{string.Join('\n', undecided)}");
    }

    [Fact]
    public void Every_listed_type_is_public_and_neither_hidden_nor_obsolete() =>
        Assert.Empty(s_listed.Except(s_offered.SelectMany(NamesOf)));

    private static string[] NamesOf(Type type) => [type.FullName!, $"{type.Namespace}.*"];

    [GeneratedRegex(@"^\| `(?<namespace>Exchange[\w.]+)` \| (`(?<type>[^`]+)`(, )?)+ \|", RegexOptions.Multiline)]
    private static partial Regex Row();
}
