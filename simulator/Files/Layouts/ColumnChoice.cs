namespace Exchange.Simulator.Files;

/// <summary>Chooses the readings among a table's columns of numbers, where the user has named none.</summary>
internal sealed class ColumnChoice(TableLayout layout, ReadOptions options, bool rowsNameMeters, bool rowsNameUnits)
{
    public const string NothingElectric = "None of the columns holds electricity, prices or weather.";

    public List<ValueColumn> From(List<Column> columns) => Choose(OfMeter(Measured(columns)));

    /// <summary>The columns of numbers that may be readings, less those that are only there for comparison.</summary>
    private static List<Column> Measured(List<Column> columns)
    {
        var numeric = columns.FindAll(column => column.IsNumeric && column.Meaning != Meaning.Other);
        var actual = numeric.FindAll(column => !column.Says(Vocabulary.Comparison));
        return actual.Exists(column => column.Meaning == Meaning.Amount || column.Meaning.IsEnergy())
            ? actual
            : numeric;
    }

    private static double[] Numbers(Column column) =>
        [.. column.Cells.Select(cell => column.NumberIn(cell) ?? 0)];

    // Energy is more exact than power.
    private static int Merit(Column column) =>
        column is { Cells.Count: 0, Unit: null } && !column.Meaning.IsEnergy() ? 0
        : column.Unit?.Dimension == Dimension.Power ? (column.Says(" max| min | peak demand") ? 1 : 3)
        : column.Unit is null ? 2
        : 4;

    private static bool IsCounter(Column column) =>
        column.Says(Vocabulary.Counter)
        || (Numbers(column) is [> 100 and var first, .., var last] && last != first && IsMonotone(column)
            && Math.Abs(last - first) < first / 2);

    private static bool IsMonotone(Column column) => Numbers(column) is var numbers
        && (numbers.SequenceEqual(numbers.Order()) || numbers.SequenceEqual(numbers.OrderDescending()));

    /// <summary>Leaves out a balance beside its two sides, and a side beside the balance that holds it.</summary>
    private static void DropRedundant(List<Column> energy)
    {
        bool Has(Meaning meaning) => energy.Exists(column => column.Meaning == meaning);
        IEnumerable<double> Of(Meaning side) => energy.Where(column => column.Meaning == side).SelectMany(Numbers);
        var hasBothSides = (Has(Meaning.Import) || Has(Meaning.Consumption)) && Has(Meaning.Export);
        var hasNet = Has(Meaning.Net) && !hasBothSides;
        if (hasNet && Of(Meaning.Net).All(value => value >= 0) && Of(Meaning.Export).Sum() > 0)
        {
            // A balance that stays positive while there is export does not hold it, and is only the other side.
            return;
        }

        energy.RemoveAll(column =>
            hasNet ? column.Meaning is Meaning.Import or Meaning.Export : column.Meaning == Meaning.Net);
    }

    /// <summary>Where each meter or zone has columns of its own, a few words of their headings choose it.</summary>
    private List<Column> OfMeter(List<Column> numeric) =>
        options.Meter is { } meter && !rowsNameMeters
        && !numeric.Exists(column => Words.Key(column.Name) == Words.Key(meter))
        && numeric.FindAll(column => column.Says(Vocabulary.Spell(meter))) is [_, ..] chosen
            ? chosen
            : numeric;

    private DataKind KindOf(List<Column> numeric)
    {
        bool Has(Predicate<Meaning> test) => numeric.Exists(column => test(column.Meaning));
        var hasPrices = Has(meaning => meaning == Meaning.Price);

        // Megawatts beside a price are a market's volumes.
        var hasEnergy = numeric.Exists(column => column.Meaning == Meaning.Amount
            ? column.Unit is { Factor: <= 1 } || rowsNameUnits
            : column.Meaning.IsEnergy() && !(hasPrices && column.Unit is { Factor: > 1 }));
        var isSunny = Has(meaning => meaning is Meaning.Ghi or Meaning.Dni)
            && !Has(meaning => meaning.IsEnergy() && meaning != Meaning.Generation);
        var kind = isSunny ? DataKind.Weather
            : hasEnergy ? DataKind.Meter
            : hasPrices ? DataKind.Price
            : Has(meaning => meaning.IsWeather()) ? DataKind.Weather
            : DataKind.Series;
        var mayBeMeter = hasEnergy || kind == DataKind.Series || numeric.Exists(column => column.Unit is null
            && (column.Meaning == Meaning.Amount || (column.Meaning == Meaning.Unknown && options.Unit is not null)));
        return options.Expect switch
        {
            null or DataKind.Series => kind,
            DataKind.Meter when !mayBeMeter => throw layout.Source.Error(
                hasPrices ? ReadingCollector.PriceFile : ReadingCollector.WeatherFile,
                "Use another file, or say what its columns hold with 'columns'."),
            { } expected => expected,
        };
    }

    private List<ValueColumn> Choose(List<Column> numeric)
    {
        var energy = numeric.FindAll(column => column.Meaning.IsEnergy());
        var amounts = numeric.FindAll(column => column.Meaning == Meaning.Amount);
        var prices = numeric.FindAll(column => column.Meaning == Meaning.Price);
        var weather = numeric.FindAll(column => column.Meaning.IsWeather());
        var kind = KindOf(numeric);
        var named = kind switch
        {
            DataKind.Meter => energy,
            DataKind.Price => prices,
            DataKind.Weather => weather,
            _ => [],
        };
        if (amounts.Exists(column => column.Unit?.Dimension == Dimension.Energy))
        {
            // Beside energy, "demand" is the interval's peak.
            energy.RemoveAll(column =>
                column is { Meaning: Meaning.Load, Unit.Dimension: Dimension.Power } && column.Says(" demand "));
        }

        DropRedundant(energy);
        if (energy.Count > 0 && energy.TrueForAll(column => column.Meaning == Meaning.Export))
        {
            // Beside "export", a plain "kWh" is the other direction.
            energy.AddRange(amounts.Where(column => column.Unit?.Dimension == energy[0].Unit?.Dimension));
        }

        var made = energy.FindAll(column => column.Meaning == Meaning.Generation);
        if (kind == DataKind.Meter && amounts is [var other] && other.Says(" lieferung ") && made.Count <= 1
            && energy.Except(made).ToList() is [{ Meaning: Meaning.Import or Meaning.Consumption } taken])
        {
            // "Lieferung" goes either way, depending on who is speaking.
            return [.. made.Append(taken).Select(column => new ValueColumn(column, column.Meaning)),
                new(other, Meaning.Export)];
        }

        var unknown = numeric.FindAll(column => column.Meaning == Meaning.Unknown && column.Cells.Count > 0);
        unknown = unknown.Count > 1 ? unknown.FindAll(column => column.Heading != "" || !layout.HasHeader) : unknown;
        var isOfOtherKind = layout.Columns.Any(column => column is { IsNumeric: true, Meaning: Meaning.Other });
        var candidates =
            new[] { named, amounts, unknown, energy, prices, weather }.FirstOrDefault(list => list.Count > 0)
            ?? throw layout.Source.Error(
                isOfOtherKind ? NothingElectric : "None of the columns holds numbers.",
                $"They are {Words.List(layout.Columns.Select(column => column.Name))}. "
                    + ReadOptions.Advise("columns", "import=HEADING"));
        List<ValueColumn> values =
            [.. candidates.GroupBy(column => column.Meaning).SelectMany(group => Narrow([.. group], group.Key))];

        // With the grid's meter known, a choice between two figures of generation need not be made.
        if (values.Count(value => value is { Meter: "", Meaning: Meaning.Import or Meaning.Export }) >= 2
            || values.Exists(value => value is { Meter: "", Meaning: Meaning.Net }))
        {
            values.RemoveAll(value => value is { Meter: not "", Meaning: Meaning.Generation or Meaning.Load });
        }

        return values;
    }

    /// <summary>
    /// Of several columns that mean the same, takes the total, or all the registers, or leaves the choice.
    /// </summary>
    private IEnumerable<ValueColumn> Narrow(List<Column> columns, Meaning meaning)
    {
        if (columns.Count > 1 && options.Meter is { } meter
            && columns.Find(column => Words.Key(column.Name) == Words.Key(meter)) is { } chosen)
        {
            return [new(chosen, meaning) { Meter = chosen.Name }];
        }

        var isLevel = meaning >= Meaning.Price;
        var best = columns.Max(Merit);
        columns = isLevel ? Likeliest(columns) : columns.FindAll(column => Merit(column) == best);
        if (columns.Exists(column => !IsCounter(column) && !column.Says(Vocabulary.Register)))
        {
            // A counter beside the energy of each interval says the same twice.
            columns.RemoveAll(column => !isLevel && IsCounter(column));
        }

        if (columns.Count > 1 && !isLevel && Total(columns) is { } total)
        {
            columns = [total];
        }

        var unmarked = columns.Count(column => !column.Says(Vocabulary.Register));
        if (columns.Count == 1 || (!isLevel && unmarked <= (meaning.IsEnergy() ? 1 : 0)
            && columns.Select(column => column.Spelt).Distinct().Count() == columns.Count))
        {
            return columns.Select(column => new ValueColumn(column, meaning));
        }

        if (isLevel || meaning == Meaning.Unknown)
        {
            var role = isLevel ? meaning.Name() : "import";
            throw layout.Source.Error(
                $"Any of the columns {Words.List(columns.Select(column => column.Name))} could hold the readings.",
                ReadOptions.Advise("columns", $"{role}=HEADING"));
        }

        return columns.Select(column => new ValueColumn(column, meaning) { Meter = column.Name });
    }

    /// <summary>Of several prices or temperatures, those with values, on the right side or height.</summary>
    private List<Column> Likeliest(List<Column> columns)
    {
        var side = options.IsSelling ? Vocabulary.Selling : Vocabulary.Buying;
        var hasSides = columns.Count(column => column.Says(Vocabulary.Selling)) == 1
            && columns.Count(column => column.Says(Vocabulary.Buying)) == 1;
        Predicate<Column>[] tests =
        [
            column => column.Cells.Count > 0,
            column => hasSides && column.Says(side),
            column => !column.Says(" congestion | loss| system energy "),
            column => column.Meaning.IsWeather() && !column.Says(" min| max| hi | high | low "),
            column => column.Meaning.IsWeather()
                && column.Says(" 2m | 10m | ws10m | air | out| ambient | aussen| buiten| exteri"),
        ];
        return tests.Aggregate(columns, (left, test) => left.FindAll(test) is [_, ..] passed ? passed : left);
    }

    private static Column? Total(List<Column> columns)
    {
        var sums = columns.ConvertAll(column => Numbers(column).Sum());
        var plain = columns.FindAll(column => !column.Says(Vocabulary.Register) || column.Says(" 8 0 "));
        var isSum = plain is [var only] && sums.Sum() > 0
            && Math.Abs((2 * sums[columns.IndexOf(only)] / sums.Sum()) - 1) < 0.01;
        return isSum
            ? plain[0]
            : columns.FindAll(column => column.Says(Vocabulary.Total + "| 8 0 ")) is [var total] ? total : null;
    }
}
