namespace Exchange.Simulator.Files;

/// <summary>
/// "Consumption" and "generation" name a home's own energy in some files, and the grid's two directions in others.
/// Where the headings leave that open, the readings show it.
/// </summary>
internal static class DirectionInference
{
    private const int FewestSigns = 8;

    public static void Settle(List<RegisterReadings> tracks, ReadOptions options, List<string> warnings)
    {
        if (options.PositiveIsExport is null)
        {
            SettleSign(tracks, warnings);
        }

        var sides = tracks.OrderBy(track => track.Register.Meaning).ToList();
        var meanings = sides.Select(track => track.Register.Meaning).Distinct().ToList();
        var areAligned = sides.Count == meanings.Count
            && sides.TrueForAll(track => track.Samples.Count == sides[0].Samples.Count);
        switch (meanings)
        {
            case [Meaning.Consumption, Meaning.Generation] when areAligned && IdlesInTheSun(sides[0], sides[1]):
                sides[1].Register = sides[1].Register with { Meaning = Meaning.Export };
                warnings.Add($"{sides[0].Register.Title} is often zero while {sides[1].Register.Title} is not, so they "
                    + "are read as import and export. The setting 'columns' changes that.");
                break;
            case [Meaning.Consumption, Meaning.Export, Meaning.Generation]
                when areAligned && ExportIsWhatIsLeft(sides[0], sides[1], sides[2]):
                sides[0].Register = sides[0].Register with { Meaning = Meaning.Load };
                break;
            case [Meaning.Consumption, Meaning.Export, Meaning.Generation]:
                warnings.Add("Beside export and generation, consumption is read as import. If it is the whole load, "
                    + "say so with 'columns'.");
                break;
            case [Meaning.Import, Meaning.Generation]:
                warnings.Add("The file has import and generation but no export, so none of the generation is taken to "
                    + "leave the site. If it is export, say so with 'columns'.");
                break;
        }
    }

    /// <summary>Many inverters count what they feed in as positive. Then the grid is negative in the dark.</summary>
    private static void SettleSign(List<RegisterReadings> tracks, List<string> warnings)
    {
        if (tracks.FindAll(track => track.Register.Meaning == Meaning.Net) is not [var grid]
            || tracks.FindAll(track => track.Register.Meaning == Meaning.Generation) is not [var made]
            || grid.Samples.Count != made.Samples.Count)
        {
            return;
        }

        var (inSun, inDark, darkSigns) = (0.0, 0.0, 0);
        foreach (var (flow, make) in grid.Samples.Zip(made.Samples).Where(pair => !double.IsNaN(pair.First.Value)))
        {
            inSun += make.Value > 0 ? flow.Value : 0;
            inDark += make.Value == 0 ? flow.Value : 0;
            darkSigns += make.Value == 0 ? Math.Sign(flow.Value) : 0;
        }

        if (darkSigns <= -FewestSigns && inDark < 0 && inSun > 0)
        {
            grid.Register = grid.Register with { Meaning = Meaning.Export };
            warnings.Add($"{grid.Register.Title} is negative while nothing is generated, so its positive values are "
                + "read as export. The setting 'positive' changes that.");
        }
    }

    /// <summary>"Consumption" that is zero whenever the panels produce is really import.</summary>
    private static bool IdlesInTheSun(RegisterReadings used, RegisterReadings made)
    {
        int sunny = 0, idleInSun = 0, idleInDark = 0;
        for (var index = 0; index < used.Samples.Count; index++)
        {
            var (use, make) = (used.Samples[index], made.Samples[index]);
            sunny += make.Value > 0 ? 1 : 0;
            idleInSun += use.Value == 0 && make.Value > 0 ? 1 : 0;
            idleInDark += use.Value == 0 && make.Value == 0 ? 1 : 0;
        }

        return idleInSun >= FewestSigns && idleInSun * 4 > sunny && idleInDark * 4 < used.Samples.Count - sunny;
    }

    private static bool ExportIsWhatIsLeft(RegisterReadings used, RegisterReadings sold, RegisterReadings made)
    {
        int exporting = 0, balanced = 0;
        foreach (var (use, sell, make) in used.Samples.Zip(sold.Samples, made.Samples))
        {
            exporting += sell.Value > 0 ? 1 : 0;
            var isBalanced = use.Value > 0 && Math.Abs(make.Value - sell.Value - use.Value) <= 0.05 * use.Value;
            balanced += sell.Value > 0 && isBalanced ? 1 : 0;
        }

        return balanced * 2 > exporting;
    }
}
