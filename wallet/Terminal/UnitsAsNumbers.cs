using System.Text.Json;
using System.Text.Json.Serialization;
using Exchange.Rules;

namespace Exchange.Wallet.Terminal;

/// <summary>
/// Writes the units of the rules as exact numbers: currency, kWh, currency per kWh, and a slot's number.
/// </summary>
internal static class UnitsAsNumbers
{
    public static JsonSerializerOptions Style { get; } = new(Output.JsonStyle)
    {
        Converters =
        {
            new Number<Money>(money => money.Amount),
            new Number<Energy>(energy => energy.KilowattHours),
            new Number<Price>(price => price.PerKilowattHour),
            new Number<Slot>(slot => slot.Number),
        },
    };

    private sealed class Number<T>(Func<T, decimal> toNumber) : JsonConverter<T>
    {
        public override T Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            throw new NotSupportedException("This style is for output only.");

        public override void Write(Utf8JsonWriter writer, T value, JsonSerializerOptions options) =>
            writer.WriteNumberValue(toNumber(value));
    }
}
