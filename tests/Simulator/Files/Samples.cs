using System.IO.Compression;

namespace Exchange.Tests.Simulator.Files;

/// <summary>A small file of each named format.</summary>
internal static class Samples
{
    public static Dictionary<string, string> ByFormat { get; } = new()
    {
        ["nem12"] = "100,NEM12,202403140000,A,B\n"
            + NemChannel("E1", "kWh", "0.5") + NemChannel("B1", "WH", "250") + NemChannel("Q1", "kVArh", "9") + "900\n",
        ["green-button"] = """<feed xmlns="http://www.w3.org/2005/Atom" xmlns:e="http://naesb.org/espi">"""
            + GreenButtonChannel(1, direction: 1, power: 3, value: 24)
            + GreenButtonChannel(2, direction: 19, power: -1, value: 120_000)
            + "</feed>",
        ["fluvius"] = "Van datum;Van tijdstip;Tot datum;Tot tijdstip;EAN;Register;Volume;Eenheid;Validatiestatus\n"
            + "01-03-2024;00:00:00;01-03-2024;00:15:00;=\"54\";Afname Nacht;24,000;kWh;Gevalideerd\n"
            + "01-03-2024;00:00:00;01-03-2024;00:15:00;=\"54\";Injectie Nacht;;kWh;Geen verbruik\n"
            + "01-03-2024;00:15:00;01-03-2024;00:30:00;=\"54\";Afname Dag;;kWh;Geen verbruik\n"
            + "01-03-2024;00:15:00;01-03-2024;00:30:00;=\"54\";Injectie Dag;12,000;kWh;Gevalideerd\n",
        ["ausgrid"] = "Customer,Postcode,Consumption Category,date"
            + Reads.Repeat(48, half => $",{(half + 1) / 2 % 24}:{(half + 1) % 2 * 30:00}")
            + "\n7,2000,GC,1/03/2024" + Reads.Repeat(48, _ => ",0.5")
            + "\n7,2000,CL,1/03/2024" + Reads.Repeat(48, half => half < 24 ? ",0.5" : ",0")
            + "\n7,2000,GG,1/03/2024" + Reads.Repeat(48, half => half < 24 ? ",0" : ",1"),
        ["pge"] =
            "Address,\"1 MAIN ST, TOWN CA 94000\"\n\nTYPE,DATE,START TIME,END TIME,IMPORT (kWh),EXPORT (kWh),COST\n"
            + "Electric usage,2024-03-01,00:00,00:59,20,0,$6.00\nElectric usage,2024-03-01,01:00,01:59,4,12,-$0.10\n",
        ["enphase"] = "Date/Time,Energy Produced (Wh),Energy Consumed (Wh)\n"
            + "03/13/2024 00:00,0,24000\n03/13/2024 01:00,13000,1000\nTotal,13000,25000\n",
        ["home-assistant"] = "entity_id,state,last_changed\n"
            + "sensor.grid_import,100,2024-03-01T00:00:00.000Z\n"
            + "sensor.grid_import,unavailable,2024-03-01T00:30:00.000Z\n"
            + "sensor.grid_import,124,2024-03-01T01:00:00.000Z\nsensor.grid_export,7,2024-03-01T00:00:00.000Z\n"
            + "sensor.grid_export,19,2024-03-01T01:00:00.000Z\n",
        ["entsoe-csv"] = "\"MTU (CET/CEST)\",\"Day-ahead Price [EUR/MWh]\",\"Currency\"\n"
            + "\"01.03.2024 00:00 - 01.03.2024 01:00\",\"-20.00\",\"EUR\"\n"
            + "\"01.03.2024 01:00 - 01.03.2024 02:00\",\"120.00\",\"EUR\"\n",
        ["entsoe-xml"] = """
            <Publication_MarketDocument><TimeSeries><curveType>A03</curveType><Period>
            <timeInterval><start>2024-02-29T23:00Z</start><end>2024-03-01T00:00Z</end></timeInterval>
            <resolution>PT15M</resolution>
            <Point><position>1</position><price.amount>-20</price.amount></Point>
            <Point><position>3</position><price.amount>120</price.amount></Point>
            </Period></TimeSeries></Publication_MarketDocument>
            """,
        ["tmy3"] = "1,\"TOWN\",XX,1.0,45.0,8.0,200\n"
            + "Date (MM/DD/YYYY),Time (HH:MM),ETR (W/m^2),GHI (W/m^2),DNI (W/m^2),DHI (W/m^2),Dry-bulb (C),Wspd (m/s)\n"
            + "03/01/1990,12:00,900,400,500,100,10.0,2.0\n03/01/1990,13:00,900,600,700,100,20.0,-9900\n",
        ["epw"] = "LOCATION,Town,-,-,-,-,45.0,8.0,1.0,200\nDATA PERIODS,1,1,Data,Sunday,1/1,12/31\n"
            + "1990,3,1,12,60,?,10.0,0,0,0,0,0,0,400,500,100,0,0,0,0,0,2.0\n"
            + "1990,3,1,13,60,?,20.0,0,0,0,0,0,0,600,700,100,0,0,0,0,0,999\n",
        ["pvgis"] = "Latitude (decimal degrees): 45.000\nLongitude (decimal degrees): 8.000\nElevation (m): 200\n"
            + "time(UTC),T2m,G(h),Gb(n),Gd(h),WS10m\n19900301:1000,10.0,400.0,500.0,100.0,2.0\n"
            + "19900301:1100,20.0,600.0,700.0,100.0,2.0\n\nT2m: air temperature\n",
    };

    /// <summary>A workbook with one sheet. A cell is text, a number, or <c>@</c> and a day number for a date.</summary>
    public static byte[] Workbook(params string[][] rows) =>
        Workbook(new Dictionary<string, string[][]> { ["a"] = rows });

    public static byte[] Workbook(Dictionary<string, string[][]> sheets)
    {
        const string main = "xmlns='http://schemas.openxmlformats.org/spreadsheetml/2006/main'";
        const string relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
        static string Cell(string text) => text[0] == '@' ? $"<c s='1'><v>{text[1..]}</v></c>"
            : char.IsDigit(text[0]) ? $"<c><v>{text}</v></c>"
            : $"<c t='inlineStr'><is><t>{text}</t></is></c>";
        static string Data(string[][] rows) =>
            string.Concat(rows.Select(row => $"<row>{string.Concat(row.Select(Cell))}</row>"));
        string Each(Func<string, int, string> element) => string.Concat(sheets.Keys.Select(element));
        (string Name, string Xml)[] parts =
        [
            ("xl/workbook.xml", $"<workbook {main} xmlns:r='{relations}'><sheets>"
                + Each((name, at) => $"<sheet name='{name}' sheetId='{at + 1}' r:id='{name}'/>")
                + "</sheets></workbook>"),
            ("xl/_rels/workbook.xml.rels",
                "<Relationships xmlns='http://schemas.openxmlformats.org/package/2006/relationships'>"
                + Each((name, _) => $"<Relationship Id='{name}' Type='{relations}/worksheet' Target='{name}.xml'/>")
                + $"<Relationship Id='styles' Type='{relations}/styles' Target='styles.xml'/></Relationships>"),
            ("xl/styles.xml", $"<styleSheet {main}><cellXfs><xf numFmtId='0'/><xf numFmtId='22' "
                + "applyNumberFormat='1'/></cellXfs></styleSheet>"),
            .. sheets.Select(sheet =>
                ($"xl/{sheet.Key}.xml", $"<worksheet {main}><sheetData>{Data(sheet.Value)}</sheetData></worksheet>")),
        ];
        return Zip(parts);
    }

    public static byte[] Gzip(string text)
    {
        using var bytes = new MemoryStream();
        using (var writer = new StreamWriter(new GZipStream(bytes, CompressionLevel.Fastest)))
        {
            writer.Write(text);
        }

        return bytes.ToArray();
    }

    public static byte[] Zip(params (string Name, string Text)[] parts)
    {
        using var bytes = new MemoryStream();
        using (var archive = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            foreach (var (name, text) in parts)
            {
                var entry = archive.CreateEntry(name);
                entry.LastWriteTime = new DateTime(2024, 1, 1);
                using var writer = new StreamWriter(entry.Open());
                writer.Write(text);
            }
        }

        return bytes.ToArray();
    }

    private static string NemChannel(string suffix, string unit, string value) =>
        $"200,NMI1,E1B1Q1,1,{suffix},N1,M1,{unit},30,\n300,20240301{Reads.Repeat(48, _ => $",{value}")},A,,,\n";

    private static string GreenButtonChannel(int id, int direction, int power, int value) => $"""
        <entry><link rel="up" href="/UsagePoint/1/MeterReading/{id}/IntervalBlock"/><content><e:IntervalBlock>
        <e:IntervalReading><e:timePeriod><e:duration>3600</e:duration><e:start>1709251200</e:start></e:timePeriod>
        <e:value>{value}</e:value></e:IntervalReading></e:IntervalBlock></content></entry>
        <entry><link rel="self" href="/UsagePoint/1/MeterReading/{id}"/>
        <link rel="related" href="/ReadingType/{id}"/></entry>
        <entry><link rel="self" href="/ReadingType/{id}"/><content><e:ReadingType><e:uom>72</e:uom>
        <e:flowDirection>{direction}</e:flowDirection><e:powerOfTenMultiplier>{power}</e:powerOfTenMultiplier>
        </e:ReadingType></content></entry>
        """;
}
