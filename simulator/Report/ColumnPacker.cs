using System.IO.Compression;

namespace Exchange.Simulator.Report;

/// <summary>
/// Turns a column, stored interval by interval, into zlib-compressed zigzag varints, row by row.
/// <c>Web/src/report/history.ts</c> reads them.
/// </summary>
internal static class ColumnPacker
{
    /// <summary>
    /// How finely a row's largest amount may be divided, and the bytes that a value then takes at worst.
    /// </summary>
    private static readonly (int Steps, double Bytes)[] s_precisions = [(1_000_000, 3), (1000, 1.5), (100, 1)];

    public static int StepsWithin(int budget, long values) =>
        s_precisions.FirstOrDefault(precision => values * precision.Bytes <= budget, s_precisions[^1]).Steps;

    /// <summary>A unit is at most 2.5 times the one asked for, and a value is off by less than a unit.</summary>
    public static double ErrorOf(int steps) => 2.5 / steps;

    /// <summary>
    /// Each row is its unit, then its values in that unit. The running total is what gets rounded, so that the sum
    /// over any period is as good as a single value.
    /// </summary>
    public static byte[] PackAmounts(double[] column, int rows, int steps) => Compress(writer =>
    {
        for (var row = 0; row < rows; row++)
        {
            double largest = 0, total = 0, written = 0;
            for (var at = row; at < column.Length; at += rows)
            {
                largest = Math.Max(largest, Math.Abs(column[at]));
            }

            var (digit, exponent) = RoundUp(largest / steps);
            Write(writer, digit);
            Write(writer, exponent);
            var unit = digit * Math.Pow(10, exponent);
            for (var at = row; at < column.Length; at += rows)
            {
                total += column[at];
                var units = Math.Round(total / unit);
                Write(writer, (long)(units - written));
                written = units;
            }
        }
    });

    /// <summary>A missing value is 0; any other is twice its change from the one before, plus one.</summary>
    public static byte[] PackLevels(double[] column, int rows) => Compress(writer =>
    {
        for (var row = 0; row < rows; row++)
        {
            long last = 0;
            for (var at = row; at < column.Length; at += rows)
            {
                if (!double.IsFinite(column[at]))
                {
                    Write(writer, 0);
                    continue;
                }

                var level = (long)Math.Round(column[at]);
                Write(writer, (2 * (level - last)) + 1);
                last = level;
            }
        }
    });

    /// <summary>The first of 1, 2, 5, 10, 20 … that is not below a value.</summary>
    private static (int Digit, int Exponent) RoundUp(double value)
    {
        var exponent = (int)Math.Floor(Math.Log10(Math.Max(value, 1)));
        var digit = (value / Math.Pow(10, exponent)) switch
        {
            <= 1 => 1,
            <= 2 => 2,
            <= 5 => 5,
            _ => 10,
        };
        return (digit, exponent);
    }

    private static void Write(BinaryWriter writer, long value) =>
        writer.Write7BitEncodedInt64((value << 1) ^ (value >> 63));

    private static byte[] Compress(Action<BinaryWriter> write)
    {
        using var plain = new MemoryStream();
        using var writer = new BinaryWriter(plain);
        write(writer);

        using var packed = new MemoryStream();
        using (var zlib = new ZLibStream(packed, CompressionLevel.Optimal))
        {
            plain.WriteTo(zlib);
        }

        return packed.ToArray();
    }
}
