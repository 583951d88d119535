using Exchange.Simulator.Files;

namespace Exchange.Tests.Simulator.Files;

/// <summary>
/// Tables in the shapes of utilities' downloads. Every one holds 1.5 kWh of import from 13 March 2024.
/// </summary>
public sealed class LayoutTests
{
    public static TheoryData<string> Downloads { get; } =
    [
        "Zählpunkt;DE0001\nZeitraum;13.03.2024;14.03.2024\n\nDatum;Von;Bis;Verbrauch [kWh]\n"
            + "13.03.2024;00:00;00:15;0,25\n13.03.2024;00:15;00:30;1,25\nSumme;;;1,5",
        "Datum;Uhrzeit;Wirkleistung Bezug;Blindleistung\n;;kW;kvar\n13.03.24;00:00;1;9\n13.03.24;00:15;5;9",
        "Ende Ablesezeitraum;Messintervall;Verbrauch (kWh)\n2024-03-13T00:15;QH;0,25\n2024-03-13T00:30;QH;1,25",
        "Zeitstempel;1.8.0 (Wh);2.8.0 (Wh)\n13.03.2024 00:00;1.200.000;7\n13.03.2024 00:15;1.200.250;7\n"
            + "13.03.2024 00:30;1.201.500;7",
        "Zeit;OBIS;Wert;Einheit\n13.03.2024 00:00;1-1:1.29.0;0,25;kWh\n13.03.2024 00:00;1-1:2.29.0;4;kWh\n"
            + "13.03.2024 00:15;1-1:1.29.0;1,25;kWh\n13.03.2024 00:15;1-1:2.29.0;4;kWh",
        "Identifiant PRM;Date de debut;Date de fin;Grandeur metier;Unite\n1234;13/03/2024;14/03/2024;Consommation;W\n"
            + "Horodate;Valeur\n2024-03-13T00:30:00Z;500\n2024-03-13T01:00:00Z;2500",
        "Date;Heure;Énergie soutirée HP (Wh);Énergie soutirée HC (Wh)\n13 mars 2024;00h00;0;250\n"
            + "13 mars 2024;00h30;1 250;0",
        "datum;levering normaal (kWh);levering dal (kWh);teruglevering (kWh)\n13-03-2024 00:00;0,25;0;3\n"
            + "13-03-2024 01:00;0;1,25;3",
        "time,Import T1 kWh,Import T2 kWh,Export T1 kWh,L1 max W\n2024-03-13 00:00,8000.000,500.000,90.000,7\n"
            + "2024-03-13 00:15,8000.250,500.000,90.000,9\n2024-03-13 00:30,8001.500,500.000,90.000,8",
        "CUPS;Fecha;Hora;AE_kWh;AS_KWh;AE_AUTOCONS_kWh;REAL/ESTIMADO\n"
            + Reads.Repeat(24, hour => $"ES01;13/03/2024;{hour + 1};0,0625;1;2;R\n"),
        "cups;fecha;hora;consumo_kWh\n" + Reads.Repeat(24, hour => $"ES01;2024/03/13;{hour + 1:00}:00;0,0625\n"),
        "Consumption (kWh), Estimated Cost Inc. Tax (p), Start, End\n"
            + "0.25, 7, 2024-03-13T00:00:00+00:00, 2024-03-13T00:30:00+00:00\n"
            + "1.25, 30, 2024-03-13T00:30:00+00:00, 2024-03-13T01:00:00+00:00",
        "MPRN,Meter Serial Number,Read Value,Read Type,Read Date and End Time\n"
            + "10001,77,2.5,Active Import Interval (kW),13-03-2024 01:00\n"
            + "10001,77,9,Active Export Interval (kW),13-03-2024 01:00\n"
            + "10001,77,0.5,Active Import Interval (kW),13-03-2024 00:30\n"
            + "10001,77,9,Active Export Interval (kW),13-03-2024 00:30",
        "Date,Start Time,Duration,Usage\n3/13/2024,12:00 AM,15,0.25 kWh\n3/13/2024,12:15 AM,15,1.25 kWh",
        "Period,Delivered (kWh)\n\"Mar 13, 2024 12:00 AM - Mar 13, 2024 1:00 AM\",0.25\n"
            + "\"Mar 13, 2024 1:00 AM - Mar 13, 2024 2:00 AM\",1.25",
        "Date\tInterval\tkWh\n2024-03-13\t00:00-00:30\t0.25\n\t00:30-01:00\t1.25",
        "Date,Settlement Period,Import (kWh)\n" + Reads.Repeat(48, period => $"13-Mar-24,{period + 1},0.03125\n"),
        "Date" + Reads.Repeat(24, hour =>
            $",Hour {hour + 1} (kWh)") + ",Total\n2024-03-13" + Reads.Repeat(24, _ => ",0.0625") + ",1.5",
        "Unit: Wh\nDay" + Reads.Repeat(48, half =>
            $";{half / 2:00}:{half % 2 * 30:00}") + "\n20240313" + Reads.Repeat(48, _ => ";31,25"),
        "year,month,day,hour,usage_kwh\n2024,3,13,0,0.25\n2024,3,13,1,1.25",
        "ts|grid power (W)\n1710288000|250\n1710291600|1250\n1710295200|-400",
        "timestamp,importWh\n1710288000000,250\n1710288900000,1250",
        "Time;Energy (MWh)\n45364;0,00025\n45364,04167;0,00125",
        "sep=;\nTime;Bezug kWh;Bezug HT kWh;Bezug NT kWh\n2024-03-13 00:00;0.25;0;0.25\n2024-03-13 01:00;1.25;1.25;0",
        "time,import_kwh\n2024-03-13T01:00+01:00,0.25\n2024-03-12T20:00-05:00,1.25\n,1.5",
        "time,tariff,kwh\n2024-03-13 00:00,Peak,0.25\n2024-03-13 01:00,Off-peak,1\n2024-03-13 02:00,Peak,0.25",
        "Date,Usage (kWh),Temperature (F),Price ($/kWh)\n2024-03-13,0.25,50,0.3\n2024-03-14,1.25,51,0.3",
        "tijd;Afname van het net (kWh);Injectie op het net (kWh);Saldo (kWh)\n13-03-2024 00:00;0,25;1;-0,75\n"
            + "13-03-2024 01:00;1,25;0;1,25",
        "Date time,Home (kW),Solar (kW),Battery (kW),Grid (kW)\n2024-03-13T00:00Z,3,0,2,1\n2024-03-13T00:15Z,7,0,2,5",
        "time,kWh,export kWh\n2024-03-13 00:00,0.25,2\n2024-03-13 01:00,1.25,1",
        "Zeit;Zählerstand (kWh);Energie (kWh)\n13.03.2024 00:00;700;0,25\n13.03.2024 01:00;700,25;1,25",
        "Ab-Datum;Ab-Zeit;Profilwert kW;Status\n13.03.2024;00:00:00;1;W\n13.03.2024;00:15:00;5;W",
        "Fecha,Hora,Consumo (Wh)\n2024-03-13,00:00-01:00,250\n2024-03-13,01:00-02:00,1250\n,Total (Wh):,1500",
        "time,direction,kwh\n2024-03-13,IN,0.25\n2024-03-13,OUT,1\n2024-03-14,IN,1.25\n2024-03-14,OUT,1",
        "Zeit;Bezug [kWh];Lieferung [kWh]\n2024-03-13 00:00;0,25;1\n2024-03-13 01:00;1,25;1",
        "Period,Delivered (kWh)\n2024-03-13 00:00,0.25\n2024-03-13 01:00,1.25\n\n"
            + "Period,Received (kWh)\n2024-03-13 00:00,2\n2024-03-13 01:00,1",
        "\"time\",\"area\",\"kwh\"\n\"2024-03-13 00:00\",\"A|B\",\"0.25\"\n\"2024-03-13 01:00\",\"A|B\",\"1.25\"",
        "time,Usage (Wh)\n2024-03-13 00:00,250\n2024-03-13 01:00,\"1,250\"",
        "time                 kwh\n2024-03-13T00:00:00  0.25\n2024-03-13T01:00:00  1.25",
        "timestamp  Usage (kWh)\n2024-03-13 00:00  0.25\n2024-03-13 01:00  1.25",
        "\"time;kwh\"\n\"2024-03-13 00:00;0,25\"\n\"2024-03-13 01:00;1,25\"",
        "Verbrauchswerte in kWh für 2024\nZeit;Wert\n13.03.2024 00:00;0,25\n13.03.2024 01:00;1,25",
        "OBIS;1-1:2.29.0;1-1:1.29.0\nEinheit;kWh;kWh\nZeit;Wert;Wert\n13.03.2024 00:00;4;0,25\n13.03.2024 01:00;4;1,25",
        "Date,Time,kWh\n20240313,0000,0.25\n20240313,0030,1.25",
        "Date,Time,kWh\n45364,0,0.25\n45364,0.020833333,1.25",
        "Unit: kWh\nTime,13/03/2024,14/03/2024,Total\n00:00,0.25,0.5,0.75\n12:00,0.25,0.5,0.75\nTotal,0.5,1,1.5",
        "Heure;Énergie (Wh)\n13/03/2024;\n00:00;250\n00:30;1250",
        "start,end,kwh\n2024-03-13 00:00:01,2024-03-13 00:30,0.25\n2024-03-13 00:30:01,2024-03-13 01:00,1.25",
        "epoch,kWh,local\n1710288000,0.25,2024-03-13 01:00\n1710289800,1.25,2024-03-13 01:30",
        "time,utc_offset,kwh\n2024-03-13 01:00,1,0.25\n2024-03-13 02:00,1,1.25",
        "time,kwh\n2024-03-13 01:00 Europe/Berlin,0.25\n2024-03-13 02:00 Europe/Berlin,1.25",
        "Time (America/New_York),kwh\n2024-03-12 20:00,0.25\n2024-03-12 21:00,1.25",
        "time,kWh,Demand (kW)\n2024-03-13 00:00,0.25,4\n2024-03-13 01:00,1.25,4",
        "time,L1 (W),L2 (W)\n2024-03-13 00:00,750,-500\n2024-03-13 01:00,1000,250",
        "time,fuel,kwh\n2024-03-13,Electricity,0.25\n2024-03-13,Gas,9\n2024-03-14,Electricity,1.25\n2024-03-14,Gas,9",
        "time,counter,type\n2024-03-13,900,24 Hr Import Register (kWh)\n2024-03-14,901.5,24 Hr Import Register (kWh)",
        "Tunnus;Tyyppi;Yksikkö;Alkuaika;Määrä\n643003825107340356;8716867000030;kWh;2024-03-13T00:00:00Z;0,25\n"
            + "643003825107340356;8716867000030;kWh;2024-03-13T00:15:00Z;1,25",
        """{"count": 2, "results": [{"from": "2024-03-13T00:00Z", "energy": {"kwh": 0.25}},"""
            + """{"from": "2024-03-13T00:30Z", "energy": {"kwh": 1.250}}]}""",
        """{"unit": "Wh", "times": [1710288000, 1710289800], "usage": [250, 1250]}""",
        "{\"time\": \"2024-03-13T00:00Z\", \"kwh\": 0.25}\n{\"time\": \"2024-03-13T01:00Z\", \"kwh\": 1.25}\n",
        "<html><table><tr><th colspan=2>Datum<th>Verbrauch<br>(kWh)<tr><td>13.03.2024 00:00<td><td><b>0,25</b>\n"
            + "<tr><td>13.03.2024&nbsp;01:00</td><td></td><td>1,25</td></tr></table>",
        "<Workbook xmlns='urn:schemas-microsoft-com:office:spreadsheet'><Table>"
            + "<Row><Cell><Data>time</Data></Cell><Cell ss:Index='3'><Data>kWh</Data></Cell></Row>"
            + "<Row><Cell><Data>2024-03-13T00:00</Data></Cell><Cell/><Cell><Data>0.25</Data></Cell></Row>"
            + "<Row><Cell><Data>2024-03-13T01:00</Data></Cell><Cell/><Cell><Data>1.25</Data></Cell></Row></Table>",
    ];

    [Theory]
    [MemberData(nameof(Downloads))]
    public void Download_of_an_unknown_utility_needs_no_settings(string text)
    {
        var file = Reads.Summary(text);

        Assert.Equal((1.5m, "2024-03-13T00:00:00Z", 0), (file.ImportKwh, file.First, file.Gaps));
    }

    [Theory]
    [InlineData("time,usage\n2024-03-13 00:00,250\n2024-03-13 01:00,1250", "--unit", "unit=Wh")]
    [InlineData("2024-03-13 00:00,0.25\n2024-03-13 01:00,1.25", null, "unit=kWh")]
    [InlineData(
        "time,flow,kwh\n2024-03-13,F,1\n2024-03-13,R,7\n2024-03-14,F,0.5\n2024-03-14,R,7",
        "HEADING:LABEL",
        "columns.import=flow:F columns.export=flow:R")]
    [InlineData(
        "time,x,kwh\n2024-03-13,AI,1\n2024-03-13,AE,7\n2024-03-14,AI,0.5\n2024-03-14,AE,7\n"
            + "2024-03-15,AI,0\n2024-03-15,AE,7",
        "import=x:AI",
        "columns.import=x:AI")]
    [InlineData(
        "time,a_1 import kWh,b_2 import kWh\n2024-03-13,9,0.25\n2024-03-14,9,1.25", "--meter", "meter=b_2")]
    [InlineData("time,kwh\n01/02/2024 00:00,0.25\n01/02/2024 01:00,1.25", "--dates", "dates=day-first")]
    [InlineData("time;Wh\n2024-03-13 00:00;250\n2024-03-13 01:00;1.250", "--decimal", "decimal=comma")]
    [InlineData("date,hour,kwh\n2024-03-13,1,0.25\n2024-03-13,2,1.25", "--stamps", "stamps=end")]
    [InlineData("time,a,b\n2024-03-13 00:00,9,0.25\n2024-03-13 01:00,9,1.25", "--columns", "columns.import=b unit=kWh")]
    [InlineData("time,A (kWh),B (kWh)\n2024-03-13 00:00,1,0.25\n2024-03-13 01:00,0,0.25", "--meter", "meter=all")]
    [InlineData("ean,time,kwh\n1,2024-03-13,9\n2,2024-03-13,1\n1,2024-03-14,9\n2,2024-03-14,0.5", "--meter", "meter=2")]
    public void Ambiguity_names_the_setting_that_resolves_it(string text, string? remedy, string settings)
    {
        if (remedy is not null)
        {
            Assert.Contains(remedy, Reads.Refusal(text).Remedy);
        }

        Assert.Equal(1.5m, Reads.Summary(text, settings).ImportKwh);
    }

    [Theory]
    [InlineData("2024-03-13 02:00,abc", "'abc'")]
    [InlineData("2024-02-30 02:00,1", "'2024-02-30 02:00'")]
    [InlineData("2024-03-13 02:00,1,5", "3 cells")]
    [InlineData(",1", "not a date")]
    [InlineData("2024-03-13 02:00,1e15", "limit")]
    [InlineData("\"2024-03-13 02:00,1", "never closed")]
    public void Faulty_row_is_refused_with_its_line(string row, string cause)
    {
        var error = Reads.Refusal($"time,kwh\n2024-03-13 00:00,1\n2024-03-13 01:00,1\n{row}\n2024-03-13 03:00,1\n");

        Assert.Equal(4, error.Line);
        Assert.Contains(cause, error.Cause);
    }

    [Theory]
    [InlineData("Preis (ct/kWh)", "12,5")]
    [InlineData("Prix €/MWh", "125")]
    [InlineData("price_eur_mwh", "125")]
    [InlineData("Unit rate (p/kWh)", "12.5")]
    [InlineData("prijs", "€ 0,125")]
    [InlineData("price_p_kwh", "12.5")]
    [InlineData("Hinta (snt/kWh)", "12,5")]
    public void Prices_come_out_per_kilowatt_hour(string heading, string price) =>
        Assert.Equal(
            0.125m, Reads.Summary($"time;{heading}\n2024-03-13 00:00;{price}\n2024-03-13 01:00;{price}").MeanPrice);

    [Fact]
    public void Setting_that_fits_nothing_is_not_passed_over()
    {
        Assert.Contains("no dates", Reads.Refusal(Reads.Hourly("kwh", 1, 2), "columns.time=kwh").Cause);
        Assert.Contains("'7'", Assert.Single(Reads.File(Reads.Hourly("kwh", 1, 2), "meter=7").Warnings));
    }

    [Fact]
    public void High_price_without_a_unit_is_not_guessed() =>
        Assert.Contains("--unit", Reads.Refusal(Reads.Hourly("price", 80, 95)).Remedy);

    [Fact]
    public void Plain_weather_is_converted_to_metric_units()
    {
        var file = Reads.Summary("time,Temp (°F),Solar radiation (W/m²),Wind speed (km/h)\n"
            + "2024-03-13 11:00,50,400,36\n2024-03-13 12:00,68,600,36");

        Assert.Equal(
            (DataKind.Weather, 15m, 1m, 10m), (file.Kind, file.MeanTemperature, file.Irradiation, file.MeanWind));
    }

    [Fact]
    public void Consumption_beside_generation_is_the_whole_load()
    {
        var file =
            Reads.Summary("Zeit;Verbrauch (kWh);PV-Erzeugung (kWh)\n2024-03-13 11:00;1;3\n2024-03-13 12:00;2;0,5");

        Assert.Equal((3m, 3.5m, 1.5m, 2m), (file.LoadKwh, file.GenerationKwh, file.ImportKwh, file.ExportKwh));
    }

    [Theory]
    [InlineData("", 3, 1)]
    [InlineData("positive=export", 1, 3)]
    public void Signed_column_is_split_by_its_sign(string settings, int import, int export)
    {
        var file = Reads.Summary(Reads.Hourly("net_kwh", 3, -1), settings);

        Assert.Equal((import, export), (file.ImportKwh, file.ExportKwh));
    }
}
