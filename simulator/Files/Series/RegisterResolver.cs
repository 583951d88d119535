using System.Runtime.InteropServices;

namespace Exchange.Simulator.Files;

/// <summary>Settles a register's meaning, unit and sign from the file and the user's settings.</summary>
internal static class RegisterResolver
{
    /// <summary>Above this a price without a unit may well be in cents or per MWh.</summary>
    private const double HighestPlainPrice = 5;

    public static Register Settle(RegisterReadings track, ReadingCollector collector)
    {
        var (register, options) = (track.Register, collector.Options);
        var unit = ChooseUnit(register, collector);
        var meaning = register.Meaning > Meaning.Amount ? register.Meaning
            : unit is not null && Vocabulary.MeaningOf("", unit) is > Meaning.Amount and var ofUnit ? ofUnit
            : options.Expect == DataKind.Price && register.Unit is null ? Meaning.Price
            : unit is not null || options.Expect == DataKind.Meter ? Meaning.Net
            : Meaning.Value;
        if (meaning.IsEnergy() && unit is null && options.Expect == DataKind.Series)
        {
            meaning = Meaning.Value;
        }

        if (meaning.IsEnergy() && unit?.Dimension is not (Dimension.Energy or Dimension.Power))
        {
            throw collector.Source.Error(
                $"The file does not say in which unit of energy or power {register.Title} is.",
                ReadOptions.Advise("unit", "kWh, Wh, kW or W"));
        }

        if (meaning == Meaning.Price)
        {
            var hasCurrency = unit?.Dimension == Dimension.Price;
            unit = unit?.Dimension switch { Dimension.Price => unit, Dimension.Energy => unit.AsPrice(), _ => null };
            var size = track.Samples.Select(sample => Math.Abs(sample.Value)).Where(double.IsFinite).DefaultIfEmpty();
            if (unit is null && size.Average() > HighestPlainPrice)
            {
                throw collector.Source.Error(
                    $"{register.Title} has no unit, and at about {size.Average():0.#} it could be per kWh, in cents "
                        + "or per MWh.",
                    ReadOptions.Advise("unit", "/kWh, ct/kWh or /MWh"));
            }

            if (!hasCurrency && options.Unit is null && size.Average() * unit?.Factor > HighestPlainPrice)
            {
                collector.Warnings.Add($"{register.Title} names no currency, and is not read as cents although its "
                    + $"mean is {size.Average():0.#}. If it is in cents, add ct/kWh to its heading.");
            }
        }

        if (meaning == Meaning.Value && options.Expect is null)
        {
            collector.Warnings.Add(
                $"{register.Title} has no unit, so it is a plain series. The setting 'unit' says what it is.");
        }

        if (unit is null && meaning is Meaning.Temperature or Meaning.Wind)
        {
            var (usual, name) = meaning == Meaning.Wind ? (9, "m/s") : (36, "°C");
            var mean = track.Samples.Where(sample => sample.Value < 200).DefaultIfEmpty().Average(at => at.Value);
            unit = meaning == Meaning.Temperature && track.Samples.TrueForAll(IsKelvin) ? Unit.Find("kelvin") : null;
            collector.Warnings.AddRange(unit is not null || mean <= usual ? [] : [
                $"{register.Title} has no unit, and is read as {name}, although its mean is {mean:0}. "
                + "If that is wrong, add the unit to its heading."]);
        }

        var fits = meaning != Meaning.Value && (!meaning.IsWeather() || Fits(meaning, unit));
        return register with { Meaning = meaning, Unit = fits ? unit : null };
    }

    /// <summary>Energy is never negative, so a negative reading goes to the opposite channel.</summary>
    public static IEnumerable<Trace> SplitBySign(
        Trace trace, List<TraceSample> samples, Register register, ReadingCollector collector)
    {
        var isSigned = register.Meaning == Meaning.Net || trace.Channel == Channel.Import;
        var stated = isSigned ? collector.Options.PositiveIsExport : null;
        var anyNegative = samples.Exists(sample => sample.Value < 0);
        if (!anyNegative && stated != true)
        {
            return [trace];
        }

        // Some portals write a whole column negative, to draw it under the axis.
        var isUpsideDown =
            stated is null && register.Meaning != Meaning.Net && !samples.Exists(sample => sample.Value > 0);
        var sign = isUpsideDown || stated == true ? -1 : 1;
        var opposite = trace.Channel switch
        {
            Channel.Import => Channel.Export,
            Channel.Export => Channel.Import,
            Channel.Load => Channel.Generation,
            _ => Channel.Load,
        };
        var negatives = new List<TraceSample>(isUpsideDown ? 0 : samples.Count);
        foreach (ref var sample in CollectionsMarshal.AsSpan(samples))
        {
            if (!isUpsideDown)
            {
                negatives.Add(sample with { Value = Math.Max(0, -sign * sample.Value) });
            }

            sample.Value = Math.Max(0, sign * sample.Value);
        }

        if (stated is null)
        {
            collector.Warnings.Add(isUpsideDown
                ? $"{register.Title} is never positive, and is read without its sign."
                : $"Negative values of {register.Title} are read as {opposite.Name()}."
                    + (isSigned ? " The setting 'positive' turns the sign round." : ""));
        }

        return isUpsideDown ? [trace] : [trace, new Trace(opposite, negatives)];
    }

    private static bool IsKelvin(TraceSample sample) => sample.Value is (> 200 and < 340) or double.NaN;

    private static bool Fits(Meaning meaning, Unit? unit) => unit?.Dimension switch
    {
        Dimension.Temperature => meaning == Meaning.Temperature,
        Dimension.Speed => meaning == Meaning.Wind,
        Dimension.Irradiance or Dimension.Irradiation => meaning is Meaning.Ghi or Meaning.Dni or Meaning.Dhi,
        _ => false,
    };

    private static Unit? ChooseUnit(Register register, ReadingCollector collector)
    {
        if (collector.Options.Unit is not { } name)
        {
            return register.Unit;
        }

        var given = Unit.Find(name) is { Dimension: not Dimension.Other } known ? known : throw collector.Source.Error(
            $"{Words.Quote(name)} is not a unit.",
            "Use one such as kWh, Wh, kW, W, EUR/MWh, ct/kWh, W/m2, degF or km/h.");
        if (register.Unit is null or { Dimension: Dimension.Other } || register.IsMapped)
        {
            return given;
        }

        if (register.Unit != given)
        {
            collector.Warnings.Add($"The file states the unit of {register.Title}, so 'unit' is not used. "
                + "To override it, also name the column in 'columns'.");
        }

        return register.Unit;
    }
}
