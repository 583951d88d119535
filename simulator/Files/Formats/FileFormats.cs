namespace Exchange.Simulator.Files;

/// <summary>Recognises a file by its content. Each reader returns null for a file that is not its own.</summary>
internal static class FileFormats
{
    private static readonly Func<InputFile, ReadOptions, DataFile?>[] s_documents =
    [
        GreenButton.Read,
        EntsoeXml.Read,
    ];

    private static readonly Func<InputFile, ReadOptions, DataFile?>[] s_records =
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
    private static readonly Func<TableLayout, ReadOptions, DataFile?>[] s_tables =
    [
        ExchangeResults.Read,
        Pge.Read,
        Enedis.Read,
        HomeAssistant.Read,
        EntsoeCsv.Read,
        PvWatts.Read,
        OpenMeteo.Read,
        DownloadProfiles.Read,
    ];

    public static DataFile Read(string path, ReadOptions options)
    {
        if (Archives.Members(path) is { Count: > 1 } members)
        {
            return DownloadMerger.ReadArchive(path, members, options);
        }

        var source = new InputFile(path);
        return source.IsWorkbook ? Workbook.Read(source, options, Read) : Read(source, options);
    }

    private static DataFile Read(InputFile source, ReadOptions options)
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

        var layout = TableLayout.Find(source);
        return First(s_tables, layout, options) ?? TableReader.Read(layout, options, new Dialect("table"));
    }

    private static DataFile? First<T>(Func<T, ReadOptions, DataFile?>[] readers, T input, ReadOptions options) =>
        readers.Select(read => read(input, options)).FirstOrDefault(file => file is not null);
}
