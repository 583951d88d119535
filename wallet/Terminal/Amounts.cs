using System.Globalization;
using Exchange.Rules;

namespace Exchange.Wallet.Terminal;

/// <summary>Money, energy and prices as users type and read them. Nothing typed is rounded in silence.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class Amounts
{
    /// <summary>A little below the most that one account can hold.</summary>
    public const decimal MostMoney = 10_000_000_000_000_000;

    /// <param name="text">An amount of the currency, zero or more.</param>
    /// <param name="place">The argument or option that held it.</param>
    public static Money ParseMoney(string text, string place) => Money.FromAmount(Parse(text, place, 9, 0, MostMoney));

    public static Energy ParseEnergy(string kilowattHours, string place) =>
        Energy.FromKilowattHours(Parse(kilowattHours, place, 3, 0, Energy.SlotLimit.KilowattHours));

    /// <summary>The energy of a power held for one slot, to the nearest watt-hour.</summary>
    public static Energy ParsePower(string kilowatts, int slotSeconds, string place)
    {
        var most = Math.Floor(Energy.SlotLimit.KilowattHours * 3600 / slotSeconds);
        return Energy.FromKilowattHours(Parse(kilowatts, place, 3, 0, most) * slotSeconds / 3600);
    }

    public static Price ParsePrice(string text, string place) =>
        Price.FromPerKilowattHour(Parse(text, place, 6, -Price.Limit.PerKilowattHour, Price.Limit.PerKilowattHour));

    /// <summary>Reads a length of time such as <c>90s</c>, <c>15m</c>, <c>2h</c> or <c>7d</c>, into seconds.</summary>
    public static int ParseSeconds(string text, string place)
    {
        var unit = text.Length > 1 ? "smhd".IndexOf(char.ToLowerInvariant(text[^1])) : -1;
        int[] lengths = [1, 60, 3600, 86_400];
        return unit >= 0
            ? (int)Math.Ceiling(Parse(text[..^1], place, 3, 0.001m, int.MaxValue / lengths[unit]) * lengths[unit])
            : throw new BadInputException($"\"{text}\" is not a length of time.", "Write it as 15m, 2h or 7d.", place);
    }

    public static decimal Parse(string text, string place, int decimals, decimal least, decimal most)
    {
        const NumberStyles Plain = NumberStyles.Integer | NumberStyles.AllowDecimalPoint;
        if (!decimal.TryParse(text, Plain, CultureInfo.InvariantCulture, out var number))
        {
            throw new BadInputException(
                $"\"{text}\" is not a number.",
                "Write it as 1234.5, with no unit and no separator for thousands.",
                place);
        }

        if (number < least || number > most)
        {
            throw new BadInputException($"{text} is out of range.", $"Give a number from {least} to {most}.", place);
        }

        return Math.Round(number, decimals) == number
            ? number
            : throw new BadInputException($"{text} is too fine.", $"Give at most {decimals} decimals.", place);
    }

    /// <summary>Every digit that is not zero, so that a column adds up exactly.</summary>
    public static string Show(Money money) => money.Amount.ToString("#,0.00#######", CultureInfo.InvariantCulture);

    /// <summary>A length of time as <see cref="ParseSeconds"/> reads it.</summary>
    public static string ShowSeconds(int seconds) =>
        seconds % 3600 == 0 ? $"{seconds / 3600}h" : seconds % 60 == 0 ? $"{seconds / 60}m" : $"{seconds}s";

    public static string Show(Energy? energy) =>
        energy?.KilowattHours.ToString("#,0.000", CultureInfo.InvariantCulture) ?? "";

    public static string Show(Price? price) =>
        price?.PerKilowattHour.ToString("#,0.00####", CultureInfo.InvariantCulture) ?? "";
}
