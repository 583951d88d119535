using System.Text;

namespace Exchange.Simulator.Files;

/// <summary>What a heading or a register's label says that its numbers are.</summary>
internal enum Meaning
{
    Unknown,

    /// <summary>Known, and of no use: reactive energy, costs, voltages.</summary>
    Other,

    /// <summary>"Value", "energy" or "power", without a direction.</summary>
    Amount,

    /// <summary>The whole load if the file also has generation or import, and otherwise the import.</summary>
    Consumption,
    Net,
    Import,
    Export,
    Load,
    Generation,
    Price,
    Temperature,
    Ghi,
    Dni,
    Dhi,
    Wind,
    Value,
}

/// <summary>
/// The words of headings in English, German, French, Dutch and Spanish, and the commonest in other European languages.
/// A list holds fragments between bars, in the spelling of <see cref="Spell"/>; a space marks the edge of a word.
/// </summary>
internal static class Vocabulary
{
    public const string Start =
        " start| begin| from | von | ab | van | vanaf | debut | de debut| desde | inicio | inizio | fra | fran | alku";
    public const string End =
        " end | ending| endtime| enddate| until | to | bis | ende | tot | eind| fin | hasta | he | fim | fine | til "
        + "| till | slut| loppu";
    public const string NotEnglish =
        "datum|zeit| fecha| hora|tijd| heure| debut| valeur|verbr|consomm| consumo| von | van | giorno | dato ";
    public const string Year = " year | yr | jahr | annee | jaar | ano ";
    public const string Month = " month | mo | monat | mois | maand | mes ";
    public const string DayOfMonth = " day | dy | tag | jour | dag | dia ";
    public const string Hour = " hour | hr | he | stunde | heure | uur | hora | time | uhrzeit | tijd | ora ";
    public const string Period = " period| interval| slot |viertelstunde| kwartier | cuarto ";
    public const string Minute = " minute| minuut | minuto ";
    public const string Zone = " timezone | time zone | tz | offset | zeitzone | tijdzone | fuseau ";
    public const string UnitColumn = " unit | units | uom |einheit | unite | eenheid | unidad|enhe";
    public const string Total = " total| sum | summe |gesamt| totaal | totaux | somme | suma | subtotal";
    public const string Summary =
        Total + "| average | mean | min | max| minimum |mittel|durchschnitt| moyenne | gemiddeld";

    public const string MeterColumn =
        " meter | meterid | serial| ean | cups | mpan | mprn | nmi | icp | esiid | prm | pdl | pod |zahlpunkt"
        + "|zaehlpunkt|zahlernummer| zahler | malo |lokation| compteur | contador | customer | account "
        + "| participant | household | site | device | entity | sensor | zone | area | region | lclid | id | name "
        + "| home | house | building | sequence |malepunkt";

    /// <summary>A column whose names may say what is measured.</summary>
    public const string SensorColumn = " entity | sensor | statistic id | metric ";

    public const string Buying = "import| buy| purchase|bezug| achat | inkoop| compra";
    public const string Selling = "export| sell| feed in|einspeis| vente | terug| venta";

    public const string RegisterColumn =
        " register| direction| flow | channel| obis | suffix |richtung| kanal | richting | telwerk | sens "
        + "| sentido | category | tarif| rate | grandeur ";

    /// <summary>Marks one of several registers or phases, which add up.</summary>
    public const string Register =
        " t1 | t2 | t3 | t4 |tarif| rate | register|peak| shoulder | day | night | high | low | controlled | ht "
        + "| nt | tag | nacht | hp | hc | pleines | creuses | jour | nuit | dag | dal | normaal | hoog | laag "
        + "| piek | punta | llano | valle | p1 | p2 | p3 | l1 | l2 | l3 | phase | fase | 1 8 | 2 8 | e1 | e2 | b1 "
        + "| b2 | delivered| bas | haut | f1 | f2 | f3 | ponta | cheias | vazio | general | anytime ";

    public const string Counter =
        "cumul|kumul|acumul| counter|zahlerstand|zaehlerstand| stand |meterstand| index | lifetime | odometer ";

    public const string MaybeCounter = " reading| read | lectura| releve| total| register| state | today | 1 8 | 2 8 ";

    /// <summary>What portals draw beside the readings to compare them with.</summary>
    public const string Comparison =
        " last year| previous | prior | vorjahr| vorig | precedent| anterior | forecast| predict| prognos| prevision"
        + "| similar | neighbo| typical ";

    private const string Cost =
        " cost|kosten| cout| importe | montant | bedrag | betrag | charge | bill | fee | credit | revenue| earning";

    // The first list that matches decides, so "teruglevering" is tried before "levering".
    private static readonly (Meaning Meaning, string Words)[] s_meanings =
    [
        (Meaning.Other,
            "reactiv|reaktiv|reactief|blind|inducti|capaci|apparent| co2|carbon|emission| gas | gaz | water "
            + "| wasser | voltage|spannung| tension | frequen|batter|akku| soc | self |eigenverbr|direktverbr"
            + "|autocons|zelfverbr| traded | status| quality| flag | duration | dauer | factor | q1 | k1 | uncert"
            + "| source | illum| dew | humid|direction deg| wind dir|windricht| gust| cell | module | ae autocons"
            + "| clearsky | clear sky | direkt verbr| consumed directly |eigendeckung|restnetz"
            + "|gemeinschaftsuberschuss|restuberschuss|ideeller| soil | global intensity | feels| wet bulb"),
        (Meaning.Price, "price|preis| prix |prijs|precio| lmp | rrp | pvpc | unit rate| value inc vat "),
        (Meaning.Other, Cost),
        (Meaning.Dni, " dni |direct normal| beam | gb n |direktnormal"),
        (Meaning.Dhi, " dhi |diffus|difusa| gd h "),
        (Meaning.Other, " plane of array | poa | tilted | direct radiation | etr | etrn | ir h "),
        (Meaning.Ghi,
            " ghi |irradia|radiation|radiacion|strahlung|straling|rayonnement| g h | global horiz| allsky sfc sw dwn"),
        (Meaning.Temperature, "temperat| temp | t2m | dry bulb| drybulb| tamb | tt tu "),
        (Meaning.Wind, "wind speed|windspeed|windgeschw|windsnel| vent | viento | wspd | ws10m "),
        (Meaning.Net, " import export | import per export | bezug per einspeisung | afname per injectie "),
        (Meaning.Import, DirectionPhrases.Import),
        (Meaning.Export, DirectionPhrases.Export),
        (Meaning.Export,
            "export|einspeis|eingespeist|inject|inyec|terug|invoeding|vertid|excedent| feed in| feedin | fed in"
            + "| received| returned| surplus |uberschuss|ueberschuss|rucklief| as kwh | 2 8 | 2 29 "
            + "| 2 5 0 | b1 | b2 | aminus | outflow | sold | saliente | eai | net generation | naar net "
            + "| net production | grid feed| injec| immess| immission| eksport| oddan| dodavka | inmatning "
            + "| kwh rec | sent | grid return| myynti | sell | reverse | rev kwh | rec kwh "
            + "| vente | vendu| venta | vendid| verkauf| verkocht |abgabe|ruckspeis|rueckspeis| pminus "
            + "| negative active | renvoy| revend| cedid| entregada a la red "),
        (Meaning.Import,
            "import|bezug|bezogen|entnahme|afname|afgenomen|levering|geleverd|offtake|soutir|prelev"
            + "|delivered|grid consum|grid usage|purchase| ae kwh | 1 8 | 1 29 | 1 5 0 | e1 | e2 | aplus | inflow "
            + "| bought | entrante | eas | prelie| pobor | pobran| odber | uttag | kwh del | osto "
            + "| buy | drawn | forward | achat | achete| compra| zukauf | ingekocht | pplus | fwd kwh | del kwh "
            + "| positive active | grid supply | du reseau | de la red "),
        (Meaning.Net, " net | netto| nette | neto | saldo | balance "),
        (Meaning.Generation,
            "generat|generac|generad|produc|produk|produi|erzeug|ertrag|opwek|opgewekt|opbrengst| yield| solar "
            + "| pv |photovolt|fotovolt| prod | produz| tuotanto | vyroba | solarstrom "),
        (Meaning.Consumption, " controlled load "),
        (Meaning.Load, " load | demand | last |hausverbr"),
        (Meaning.Consumption,
            "consum|consom| conso | cons |usage| use | used |verbrauch|verbruik|gebruik|lastgang"
            + "|forbru| kulutus | zuzycie | spotreba "),
        (Meaning.Amount,
            " value| valeur| valor|wert | waarde| volum|energ| power|leistung|puissance|vermogen|potencia"
            + "| quantity|menge | amount | reading| read | state |electric|strom|stroom| maara | mangde |"
            + Counter),
    ];

    /// <summary>Plain words between spaces, with symbols spelt out and camel case taken apart.</summary>
    public static string Spell(string text)
    {
        var spelt = new StringBuilder();
        for (var at = 0; at < Math.Min(text.Length, 200); at++)
        {
            var startsWord =
                at > 1 && char.IsUpper(text[at]) && char.IsLower(text[at - 1]) && char.IsLower(text[at - 2]);
            var isUnit = startsWord && text[at - 1] == 'k' && text[at] == 'W';

            // Meters write their directions as A+ and A-, P+ and P-, or +A and -A.
            var afterCode = IsCode(text, at - 1) && !char.IsLetterOrDigit(text.ElementAtOrDefault(at + 1));
            var beforeCode = IsCode(text, at + 1) && text[at + 1] == 'A' && (at == 0 || text[at - 1] == ' ');
            spelt.Append(startsWord && !isUnit ? " " : "").Append(text[at] switch
            {
                '€' => " eur ",
                '$' => " usd ",
                '£' => " gbp ",
                '¢' => " ct ",
                '%' => " pct ",
                '°' or 'º' => " deg ",
                '/' => " per ",
                '+' when afterCode => "plus ",
                '-' when afterCode => "minus ",
                '+' when beforeCode => " aplus ",
                '-' when beforeCode => " aminus ",
                var letter => letter.ToString(),
            });
        }

        return $" {Words.Plain(spelt.ToString())} ";
    }

    public static bool HasAny(this string words, string list)
    {
        foreach (var fragment in list.AsSpan().Split('|'))
        {
            if (words.AsSpan().Contains(list.AsSpan(fragment), StringComparison.Ordinal))
            {
                return true;
            }
        }

        return false;
    }

    public static Meaning MeaningOf(string text, Unit? unit)
    {
        var words = Spell(text);
        var isElectric = unit?.Dimension is Dimension.Energy or Dimension.Power;
        var named =
            Array.Find(s_meanings, entry => words.HasAny(entry.Words) && !(isElectric && entry.Words == Cost)).Meaning;
        named = named is Meaning.Import or Meaning.Export ? SignedAs(words) ?? named : named;
        named = words switch { " del " => Meaning.Import, " rec " => Meaning.Export, _ => named };
        var isVague = named is Meaning.Unknown or Meaning.Amount;
        return unit?.Dimension switch
        {
            _ when named == Meaning.Other && unit?.Dimension != Dimension.Price => named,
            Dimension.Price => Meaning.Price,
            Dimension.Other => named == Meaning.Price ? named : Meaning.Other,
            Dimension.Temperature => Meaning.Temperature,
            Dimension.Speed => Meaning.Wind,
            Dimension.Irradiance or Dimension.Irradiation => named is Meaning.Dni or Meaning.Dhi ? named : Meaning.Ghi,
            _ when isVague && words.HasAny(" out | uit ") => Meaning.Export,
            _ when isVague && SaysIn(text) => Meaning.Import,
            null when isVague && words.HasAny(" wind ") => Meaning.Wind,
            null when isVague && words is " rate " or " tariff " or " tarif " or " tarief " or " tarifa " =>
                Meaning.Price,
            null when words is " global " => Meaning.Ghi,
            null when words is " grid " or " mains " => Meaning.Net,
            null => named,
            _ when isVague && words.HasAny(" lieferung ") => Meaning.Amount,
            _ when isVague && words.HasAny(" grid | mains | netz | reseau | red | rete ") => Meaning.Net,
            _ when isVague && words.HasAny(" home | house | haus | huis | maison | casa ") => Meaning.Load,
            _ => isVague || named > Meaning.Price ? Meaning.Amount : named,
        };
    }

    public static string Name(this Meaning meaning) => meaning.ToString().ToLowerInvariant();

    public static bool IsEnergy(this Meaning meaning) => meaning is >= Meaning.Consumption and <= Meaning.Generation;

    public static bool IsWeather(this Meaning meaning) => meaning is >= Meaning.Temperature and <= Meaning.Wind;

    private static bool IsCode(string text, int at) => text.ElementAtOrDefault(at) is 'A' or 'P'
        && !char.IsLetter(text.ElementAtOrDefault(at - 1)) && !char.IsLetter(text.ElementAtOrDefault(at + 1));

    /// <summary>
    /// What positive values are, by a note such as "negative = export". Its first sign goes with its first direction.
    /// </summary>
    private static Meaning? SignedAs(string words)
    {
        var parts = words.Split(' ').Select(word => $" {word} ").ToList();
        var sign = parts.Find(word => word.HasAny(" positi| negati"));
        var direction = parts.Find(word => word.HasAny($"{Buying}|{Selling}|consum|verbr| feed |inject"));
        return sign is null || direction is null ? null
            : sign.HasAny(" positi") == direction.HasAny($"{Selling}| feed |inject") ? Meaning.Export
            : Meaning.Net;
    }

    /// <summary>Tells the direction in <c>Energy in (kWh)</c> from the preposition in <c>Energy in kWh</c>.</summary>
    private static bool SaysIn(string text) =>
        Spell(text.Split('(', '[')[0]).EndsWith(" in ", StringComparison.Ordinal)
        || text.EndsWith("in_kwh", StringComparison.OrdinalIgnoreCase);
}
