using Exchange.Simulator.Files;
using NodaTime;

namespace Exchange.Tests.Simulator.Files;

/// <summary>Downloads that leave their zone, unit or direction unsaid.</summary>
public sealed class PublisherTests
{
    /// <summary>Format, first instant and text. Each holds 1.5 kWh of import and 2 of export.</summary>
    public static TheoryData<string, string, string> Meters { get; } = new()
    {
        {
            "smart-meter-texas", "06-03T05:00",
            "ESIID,USAGE_DATE,REVISION_DATE,USAGE_START_TIME,USAGE_END_TIME,USAGE_KWH,CONSUMPTION_SURPLUSGENERATION\n"
                + "'100,06/03/2024,06/04/2024 07:00:00,00:00,00:15,1.5,Consumption\n"
                + "'100,06/03/2024,06/04/2024 07:00:00,00:00,00:15,2,Surplus Generation"
        },
        {
            "esb", "06-02T23:00",
            "MPRN,Read Value,Read Type,Read Date and End Time\n"
                + "1,3,Active Import Interval (kW),03-06-2024 01:00\n1,0,Active Import Interval (kW),03-06-2024 00:30\n"
                + "1,0,Active Export Interval (kW),03-06-2024 01:00\n1,4,Active Export Interval (kW),03-06-2024 00:30"
        },
        {
            "sdge", "06-03T07:00",
            "Title,CSV Export Electric Meter(s)\nUOM,kWh\n"
                + "Meter Number,Date,Start Time,Duration,Consumption,Generation,Net\n"
                + "7,6/3/24,12:00 AM,60,1,0.5,0.5\n7,6/3/24,1:00 AM,60,0.5,1.5,-1"
        },
        {
            "sce", "06-03T07:00",
            "Energy Usage Information\nFor location: 1 MAIN ST IRVINE CA 92618\n"
                + "Energy Delivered time period,Usage Delivered(Real energy in kilowatt-hours)\n"
                + "2024-06-03 00:00:00\u00A0to\u00A02024-06-03 01:00:00,1.5\n"
                + "Energy Received time period,Usage Received(Real energy in kilowatt-hours)\n"
                + "2024-06-03 00:00:00\u00A0to\u00A02024-06-03 01:00:00,2"
        },
        {
            "eiep13", "06-02T12:00",
            "HDR,ICPCONS,1.1,A,A,CUST,09/06/2024,,3,03/06/2024,03/06/2024\n"
                + "DET,,01AB,000,,77,X,UN,24,03/06/2024 00:00:01,03/06/2024 00:30:00,RD,1\n"
                + "DET,,01AB,000,,77,X,CN,17,03/06/2024 00:00:01,03/06/2024 00:30:00,RD,0.5\n"
                + "DET,,01AB,000,,77,I,EG,24,03/06/2024 00:00:01,03/06/2024 00:30:00,RD,2"
        },
        {
            "i-de", "06-02T22:00",
            "CUPS;FECHA-HORA;INV / VER;CONSUMO Wh;GENERACION Wh;\n"
                + "ES1;2024/06/03 01:00;1;1000;500;\nES1;2024/06/03 02:00;1;500;1500;"
        },
        {
            "e-redes", "06-03T00:00",
            "Data;Hora;Consumo medido na IC, Ativa (kW);Injeção na rede medida na IC, Ativa (kW);"
                + "Consumo registado (kW)\n2024/06/03;00:15;6;0;9\n2024/06/03;00:30;0;8;9"
        },
        {
            "dsmr-reader", "06-03T00:00",
            "Hour Start,Electricity 1 (Dutch Users: Low Tariff),Electricity 2 (Dutch Users: Normal Tariff),"
                + "Electricity 1 Returned (Dutch Users: Low Tariff),Gas\n"
                + "2024-06-03T00:00Z,1,0,0,7\n2024-06-03T01:00Z,0,0.5,2,7"
        },
        {
            "nmi", "06-03T00:00",
            "NMI,RegisterCode,StartDate,ProfileReadValue,RegisterReadValue\n"
                + "41,7#E1,03/06/2024 12:00 AM,1.5,0\n41,7#E1,03/06/2024 12:30 AM,0,0\n"
                + "41,7#B1,03/06/2024 12:00 AM,0,0\n41,7#B1,03/06/2024 12:30 AM,2,0"
        },
        {
            "emporia", "06-03T04:00",
            "Time Bucket (America/New_York),V-Mains_A (kWhs),V-Mains_B (kWhs),V-Mains_C (kWhs),V-Solar-Roof (kWhs)\n"
                + "06/03/2024 00:00:00,2,-0.5,No CT,0\n06/03/2024 01:00:00,-1,-1,No CT,-3"
        },
        {
            "sense", "06-03T00:00",
            "DateTime,Device ID,Name,Avg Wattage,kWh\n2024-06-03 00:00,3a,Dryer,500,0.5\n"
                + "2024-06-03 00:00,mains,Total Usage,1500,1.5\n2024-06-03 00:00,solar,Solar Production,0,0\n"
                + "2024-06-03 01:00,mains,Total Usage,1000,1\n2024-06-03 01:00,solar,Solar Production,-3000,-3"
        },
        {
            "shelly", "06-03T00:00",
            "timestamp,a_total_act_energy,a_fund_act_energy,a_total_act_ret_energy,b_total_act_energy\n"
                + "1717372800,1000,990,0,500\n1717372860,0,0,2000,0"
        },
        {
            "victron", "06-03T00:00",
            "timestamp,Grid to battery,Grid to consumers,PV to grid,Battery to grid\n,kWh,kWh,kWh,kWh\n"
                + "2024-06-03 00:00,1,0.5,0,0\n2024-06-03 01:00,0,0,1.5,0.5"
        },
        {
            "home-assistant", "06-03T00:00",
            "entity_id,type,unit,2024-06-03T00:00:00.000Z,2024-06-03T01:00:00.000Z\n"
                + "sensor.a,grid_consumption,kWh,1,0\nsensor.b,grid_consumption,kWh,0,0.5\n"
                + "sensor.c,grid_return,kWh,0,2\nsensor.d,device_consumption,kWh,9,9"
        },
    };

    [Theory]
    [MemberData(nameof(Meters))]
    public void Known_download_needs_no_settings(string format, string first, string text)
    {
        var file = Reads.Summary(text);

        Assert.Equal((format, $"2024-{first}:00Z"), (file.Format, file.First));
        Assert.Equal((1.5m, 2m), (file.ImportKwh, file.ExportKwh));
    }

    [Fact]
    public void Plain_table_with_like_words_is_not_taken_for_a_publishers()
    {
        const string Rows = "\n2024-06-03 00:30,0.2\n2024-06-03 01:00,0.2";

        Assert.Equal("2024-06-03T00:00:00Z", Reads.Summary("timestamp (UTC),energyConsumption (kWh)" + Rows).First);
        Assert.Equal("2024-06-03T00:30:00Z", Reads.Summary("timestamp_utc,energy_consumption_kwh" + Rows).First);
        Assert.Equal(0.2m, Reads.Summary("delivery_start,price" + Rows).MeanPrice);
    }

    [Fact]
    public void Duke_describes_its_blocks_without_a_reading_type()
    {
        var file = Reads.Summary("""
            <entry xmlns="http://naesb.org/espi"><IntervalBlock>
            <interval><unitOfMeasure>kWH</unitOfMeasure><secondsPerInterval>1800</secondsPerInterval></interval>
            <IntervalReading><timePeriod><start>1717372800</start></timePeriod><value>0.12</value></IntervalReading>
            </IntervalBlock></entry>
            """);

        Assert.Equal((0.12m, 30m), (file.ImportKwh, file.IntervalMinutes));
    }

    [Fact]
    public void Edf_lists_each_day_backwards_under_its_date()
    {
        var file = Reads.Summary("Date et heure de relève par le distributeur;Puissance atteinte (W)\n"
            + "03/06/2024;\n00:00:00;2000\n23:30:00;1000");

        Assert.Equal((1.5m, "2024-06-03T21:00:00Z", 0), (file.ImportKwh, file.First, file.Gaps));
    }

    [Fact]
    public void Last_hour_of_a_day_may_be_headed_like_noon() => Assert.Equal(24, Reads.Summary(
        "Reading Date" + Reads.Repeat(24, hour => $",{(hour % 12) + 1} {(hour < 11 ? "am" : "pm")} kWh Usage")
        + "\n2024-06-03" + Reads.Repeat(24, _ => ",1")).ImportKwh);

    [Theory]
    [InlineData("06-02T14:00", "SETTLEMENTDATE,TOTALDEMAND,RRP\n2024/06/03 00:05:00,7,80\n2024/06/03 00:10:00,7,120")]
    [InlineData("06-02T22:00", "Delivery Start (CET);SE3 Price (EUR)\n03.06.2024 00:00;80\n03.06.2024 01:00;120")]
    [InlineData(
        "06-02T22:00",
        "Datum von;Belgien [€/MWh] Originalauflösungen;DE/AT/LU [€/MWh] Originalauflösungen\n"
            + "03.06.2024 00:00;80,00;-\n03.06.2024 01:00;120,00;-")]
    [InlineData("06-03T00:00", "time,Price (EUR/MWh),Load (MW)\n2024-06-03 00:00,80,500\n2024-06-03 01:00,120,600")]
    [InlineData("06-03T00:00", "time,export_price,import_price\n2024-06-03 00:00,0,0.08\n2024-06-03 01:00,0,0.12")]
    public void Market_prices_need_no_settings(string first, string text)
    {
        var file = Reads.Summary(text);

        Assert.Equal(($"2024-{first}:00Z", 0.1m), (file.First, file.MeanPrice));
    }

    [Fact]
    public void Nsrdb_keeps_its_offset_and_stamps_the_middle_of_an_hour()
    {
        var file = Reads.Summary("Source,Location ID,Latitude,Longitude,Time Zone,Elevation,Local Time Zone\n"
            + "NSRDB,1,39.7,-105.2,0,1820,-7\nYear,Month,Day,Hour,Minute,GHI,Clearsky GHI,Temperature\n"
            + "2019,6,3,18,30,400,900,10\n2019,6,3,19,30,600,900,20");

        Assert.Equal(("2019-06-03T18:00:00Z", 1m, 39.7), (file.First, file.Irradiation, file.Location!.Latitude));
    }

    [Theory]
    [InlineData("latitude,longitude,utc_offset_seconds,timezone\n52.5,13.4,7200,Europe/Berlin\n\n"
        + "time,soil_temperature_0cm (°C),temperature_2m (°C),shortwave_radiation (W/m²),wind_speed_10m (km/h)\n"
        + "2024-01-03T12:00,1,10,400,36\n2024-01-03T13:00,1,20,600,36")]
    [InlineData("""
        {"latitude": 52.5, "longitude": 13.4, "utc_offset_seconds": 7200,
         "hourly_units": {"temperature_2m": "°C", "shortwave_radiation": "W/m²", "wind_speed_10m": "km/h"},
         "hourly": {"time": ["2024-01-03T12:00", "2024-01-03T13:00"], "temperature_2m": [10, 20],
                    "shortwave_radiation": [400, 600], "wind_speed_10m": [36, 36]}}
        """)]
    public void Open_meteo_gives_the_radiation_of_the_hour_before(string text)
    {
        var file = Reads.File(text);

        var hours = new TimeGrid(Instant.FromUtc(2024, 1, 3, 9, 0), Duration.FromHours(1), 3);
        Assert.Equal([400, 600, 600], file.MeanOn(hours, Channel.Ghi));
        Assert.Equal((15m, 10m), (new FileSummary(file).MeanTemperature, new FileSummary(file).MeanWind));
    }
}
