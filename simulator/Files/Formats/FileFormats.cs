namespace Exchange.Simulator.Files;

/// <summary>Recognises a file by its content. Each reader returns null for a file that is not its own.</summary>
internal static class FileFormats
{
    private static readonly Func<Source, ReadOptions, DataFile?>[] s_documents =
    [
        GreenButton.Read,
        EntsoeXml.Read,
    ];

    private static readonly Func<Source, ReadOptions, DataFile?>[] s_records =
    [
        OpenAdr.Read,
        Nem12.Read,
        Eiep13.Read,
        Nsrdb.Read,
        Epw.Read,
        Tmy3.Read,
        Pvgis.Read,
    ];

    /// <summary>Tables that the general reader takes, given what their publisher leaves unsaid.</summary>
    private static readonly Func<Sheet, ReadOptions, DataFile?>[] s_tables =
    [
        ExchangeResults.Read,
        Pge.Read,
        Enedis.Read,
        HomeAssistant.Read,
        EntsoeCsv.Read,
        PvWatts.Read,
        OpenMeteo.Read,
        Publishers.Read,
    ];

    public static DataFile Read(string path, ReadOptions options)
    {
        if (Archives.Members(path) is { Count: > 1 } members)
        {
            return Downloads.ReadArchive(path, members, options);
        }

        var source = new Source(path);
        return source.IsWorkbook ? Workbook.Read(source, options, Read) : Read(source, options);
    }

    private static DataFile Read(Source source, ReadOptions options)
    {
        if (source.IsXml)
        {
            return First(s_documents, source, options) ?? throw source.Error(
                "This XML or HTML is not a table, a Green Button feed or an ENTSO-E price document.",
                "Export the data as CSV or xlsx.");
        }

        if (First(s_records, source, options) is { } file)
        {
            return file;
        }

        var sheet = Sheet.Find(source);
        return First(s_tables, sheet, options) ?? TableReader.Read(sheet, options, new Dialect("table"));
    }

    private static DataFile? First<T>(Func<T, ReadOptions, DataFile?>[] readers, T input, ReadOptions options) =>
        readers.Select(read => read(input, options)).FirstOrDefault(file => file is not null);
}
