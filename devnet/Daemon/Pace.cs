using System.Globalization;
using Exchange.Rules;

namespace Exchange.Devnet.Daemon;

/// <summary>How a devnet's clock runs.</summary>
/// <param name="Speed">Simulated seconds a second, whenever it is not paused.</param>
/// <param name="Paused">Whether it stands still.</param>
/// <param name="PastEnd">Whether it runs on after the scenario's last slot.</param>
internal sealed record Pace(double Speed, bool Paused = false, bool PastEnd = false)
{
    private const double UsualSecondsPerSlot = 10;
    private const double Fastest = 1e12;

    /// <summary>Slow enough to watch, and never slower than life.</summary>
    public static Pace Usual(int slotSeconds) => new(Math.Max(1, slotSeconds / UsualSecondsPerSlot));

    /// <summary>Takes no comma, since the usual parser would read 0,5 as 5.</summary>
    public static double Parse(string text, string place) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var speed)
            ? Check(speed)
            : throw new BadInputException($"\"{text}\" is not a number.", "Write it as 900 or 0.5.", place);

    public static double Check(double speed) => speed is >= 0 and <= Fastest
        ? speed
        : throw new BadInputException("Expected simulated seconds a second, from 0 (paused) to 1e12.", file: "--speed");

    /// <summary>Zero pauses, and keeps the speed for later.</summary>
    public Pace At(double speed) =>
        Check(speed) == 0 ? this with { Paused = true } : this with { Speed = speed, Paused = false };
}
