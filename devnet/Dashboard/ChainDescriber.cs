using System.Collections;
using System.Globalization;
using System.Reflection;
using System.Text.Json;
using Exchange.Bindings;
using Exchange.Bindings.Events;
using Exchange.Rules;

namespace Exchange.Devnet.Dashboard;

/// <summary>
/// Puts calls and events into words, with names for numbers and addresses, and kWh and currency for units.
/// </summary>
internal sealed class ChainDescriber(MarketContracts market, IReadOnlyList<Member> members)
{
    private const int ItemsShown = 3;
    private const int AddressLength = 42;

    private static readonly HashSet<string> s_participantFields = new(
        ["participant", "clearer", "victim", "buyer", "seller", "provider", "owner"], StringComparer.OrdinalIgnoreCase);

    public string NameOf(int participant) => members.ElementAtOrDefault(participant)?.Terms.Name ?? $"#{participant}";

    public string NameOf(Address address) => members.FirstOrDefault(member => member.Owner == address)?.Terms.Name
        ?? (address == market.Operator ? "operator" : $"{address.ToString()[..10]}…");

    public (string Name, string Arguments) Call(Contract contract, byte[] data)
    {
        var owner = contract.GetType().Name.Replace(nameof(Contract), "", StringComparison.Ordinal);
        try
        {
            if (contract.Artifact.DecodeCall(data) is var (name, arguments))
            {
                var words = arguments.All.Select(one => $"{one.Name} {Argument(one.Name, one.Value)}");
                return ($"{owner}.{name}", string.Join(", ", words));
            }
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            // Anyone can send any bytes, and the decoder has no one way to refuse them.
        }

        return (owner, $"{data.Length} bytes that fit no function");
    }

    public string Event(MarketEvent happened) => $"{happened.GetType().Name}: " + happened switch
    {
        Provisional billed => $"slot {billed.Slot}, participant {NameOf(billed.Participant)}, source {billed.Source}, "
            + $"correctable until slot {(billed.Until - market.Schedule.Origin) / market.Schedule.SlotLength}",

        // The two addresses would have the same name, or none, since the role has moved.
        HandedOver role => $"from {role.From}, to {role.To}",
        _ => Fields(happened),
    };

    private string Argument(string name, AbiValue value) => value.ToString() switch
    {
        ['[', ..] when name is "participants" or "slots" or "nets" => List(name, [.. value.Items.Cast<object>()]),
        ['0', 'x', ..] and { Length: not AddressLength } hex => $"({(hex.Length - 2) / 2} bytes)",
        var text when s_participantFields.Contains(name) && int.TryParse(text, out var number) => NameOf(number),
        var text when name == "amount" && long.TryParse(text, out var billionths) => Value(name, new Money(billionths)),
        var text => text,
    };

    /// <summary>A record's own fields, which are those that its constructor takes.</summary>
    private string Fields(object record)
    {
        var type = record.GetType();
        var names = type.GetConstructors().FirstOrDefault()?.GetParameters().Select(parameter => parameter.Name!) ?? [];
        return string.Join(", ", names.Select(name => type.GetProperty(name)).OfType<PropertyInfo>().Select(Describe));

        string Describe(PropertyInfo field) => JsonNamingPolicy.SnakeCaseLower.ConvertName(field.Name).Replace('_', ' ')
            + $" {Value(field.Name, field.GetValue(record))}";
    }

    private string Value(string name, object? value) => value switch
    {
        null => "none",
        AbiValue item when name == "participants" => Argument("participant", item),
        AbiValue item => name == "nets" ? Value(name, item.Energy) : $"{item}",
        int number when s_participantFields.Contains(name) => NameOf(number),
        Address address => NameOf(address),
        Money money => $"{money} {market.Currency}",
        Energy energy when energy == Link.NoLimit => "no limit",
        byte[] bytes => $"({bytes.Length} bytes)",
        string or bool or IFormattable or Energy or Price or Slot or Hash or Signature =>
            Convert.ToString(value, CultureInfo.InvariantCulture)!,
        IEnumerable items => List(name, [.. items.Cast<object>()]),
        _ => $"{{{Fields(value)}}}",
    };

    private string List(string name, object[] items)
    {
        var more = items.Length > ItemsShown ? $" and {items.Length - ItemsShown} more" : "";
        return $"[{string.Join(", ", items.Take(ItemsShown).Select(item => Value(name, item)))}{more}]";
    }
}
