using System.Text.RegularExpressions;

namespace Exchange.Simulator.Files;

internal enum Dimension
{
    Energy,
    Power,
    Price,
    Irradiance,

    /// <summary>Energy on an area, summed over the interval.</summary>
    Irradiation,
    Temperature,
    Speed,

    /// <summary>Something that no channel holds, such as reactive energy, volts, gas or a sum of money.</summary>
    Other,
}

/// <summary>A unit, and how to reach kWh, kW, a price per kWh, W/m², Wh/m², °C or m/s from it.</summary>
internal sealed partial record Unit(Dimension Dimension, double Factor = 1, double Zero = 0)
{
    private const string Cents =
        " ct | cts | cent | cents | centimes | centimos | c per | c eur | p per | pence | rp | ore | snt "
        + "| p kwh | c kwh | rappen | gr per | eurocent";
    private const string Money = " eur | euro| usd | gbp | aud | nzd | cad | chf | dkk | nok | sek | pln | czk | jpy ";

    private const string Others =
        "varh | kvar | var | kva | kvah | va | v | volt| amps | hz | pct | m3 | therm | therms | ccf | kg | gal | hpa "
        + "| kwp | wp ";

    public static Unit KilowattHours { get; } = new(Dimension.Energy);

    /// <summary>The unit that a heading, a label or a setting names, if any.</summary>
    public static Unit? Find(string text)
    {
        var unit = Named(text);
        if (unit is null || Fraction().Match(text) is not { Success: true } fraction)
        {
            return unit;
        }

        var parts = Math.Pow(10, fraction.Groups["zeros"].Length + 1);
        return unit with { Factor = unit.Factor / parts, Zero = unit.Zero * parts };
    }

    public Unit AsPrice(bool inCents = false) => new(Dimension.Price, (inCents ? 0.01 : 1) / Factor);

    /// <summary>A value in the channel's own unit.</summary>
    public double Convert(double value, int seconds) => (value - Zero) * Factor * Dimension switch
    {
        Dimension.Power => seconds / 3600.0,
        Dimension.Irradiation => 3600.0 / seconds,
        _ => 1,
    };

    /// <summary>As in <c>(0.1 kWh)</c> or <c>in 1/100 kWh</c>. A whole number there is more likely a rating.</summary>
    [GeneratedRegex(@"(?:^|[(\[]|\bin) ?[x×]? ?(?:0[.,](?<zeros>0{0,5})1|1/1(?<zeros>0{0,5})0) ?(?=[\p{L}°])")]
    private static partial Regex Fraction();

    private static Unit? Named(string text)
    {
        var words = Vocabulary.Spell(text);
        if (words.HasAny(" m2 | m 2 | cm2 | sqm "))
        {
            return OnArea(words);
        }

        if (Electric(words) is { } electric)
        {
            var isPrice = electric.Dimension == Dimension.Energy && words.HasAny($"{Cents}|{Money}| per kwh| per mwh");
            return isPrice ? electric.AsPrice(words.HasAny(Cents)) : electric;
        }

        return words.HasAny(" m per s | m s | mps ") ? new(Dimension.Speed)
            : words.HasAny(" km per h | kmh | km h | kph ") ? new(Dimension.Speed, 1 / 3.6)
            : words.HasAny(" mph ") ? new(Dimension.Speed, 0.44704)
            : words.HasAny(" knots ") || $"{words}$".HasAny(" kn $| kt $") ? new(Dimension.Speed, 1.852 / 3.6)
            : words.HasAny(" deg f | degf |fahrenheit") || EndsIn(words, "f") ? new(Dimension.Temperature, 5 / 9.0, 32)
            : words.HasAny(" kelvin ") || EndsIn(words, "k") ? new(Dimension.Temperature, 1, 273.15)
            : words.HasAny(" deg c | degc |celsius") || EndsIn(words, "c") ? new(Dimension.Temperature)
            : words.HasAny($"{Others}|{Money}|{Cents}") || text is [.., '(', 'A', ')'] ? new(Dimension.Other)
            : null;
    }

    private static bool EndsIn(string words, string letter) =>
        words == $" {letter} " || (words.Contains("temp") && words.EndsWith($" {letter} ", StringComparison.Ordinal));

    private static Unit? Electric(string words) =>
        words.HasAny("kwh per h ") ? new(Dimension.Power)
        : words.HasAny("kwh| k wh | kilowatt hour| kilo watt hour| kilowattstund| kw h ") ? KilowattHours
        : words.HasAny("mwh| mw h | megawatt hour") ? new(Dimension.Energy, 1000)
        : words.HasAny(" wh | watt hour| watthour| wattstund") ? new(Dimension.Energy, 0.001)
        : words.HasAny("kw | k w | kwatt| kilowatt| kilo watt") ? new(Dimension.Power)
        : words.HasAny(" mw ") ? new(Dimension.Power, 1000)
        : words.HasAny(" w | watt | watts ") ? new(Dimension.Power, 0.001)
        : null;

    private static Unit OnArea(string words) => Electric(words) switch
    {
        { Dimension: Dimension.Power } power => new(Dimension.Irradiance, power.Factor * 1000),
        { } energy => new(Dimension.Irradiation, energy.Factor * 1000),
        _ when words.HasAny(" j | kj | mj ") => new(
            Dimension.Irradiation,
            (words.HasAny(" mj ") ? 1e6 : words.HasAny(" kj ") ? 1e3 : 1) * (words.HasAny(" cm2 ") ? 1e4 : 1) / 3600),
        _ => new(Dimension.Other),
    };
}
