using CsCheck;
using static System.FormattableString;

namespace Exchange.Tests.Simulator.Sites;

/// <summary>Sites as a user might write them.</summary>
internal static class RandomSites
{
    private static readonly Gen<double> s_share = Gen.Int[0, 20].Select(twentieths => twentieths / 20.0);
    private static readonly Gen<double> s_size = Gen.Int[1, 90].Select(tenths => tenths / 10.0);

    /// <summary>Devices that neither plan nor bid.</summary>
    public static Gen<string> Passive { get; } = Gen.OneOf(
        s_size.Select(s_size, (a, b) => Invariant($"{{type: load, kw: [{a / 3}, {b / 7}, 0]}}")),
        s_size.Select(kwh => Invariant($"{{type: load, profile: home, annual_kwh: {kwh * 1000}}}")),
        s_size.Select(kw => Invariant($"{{type: generator, kw: [0, {kw / 3}, {kw / 2}, 0, 0]}}")),
        s_size.Select(Gen.Int[0, 360], (kw, azimuth) => Invariant($"{{type: pv, kw: {kw}, azimuth: {azimuth}}}")),
        s_size.Select(kw => Invariant($"{{type: wind, kw: {kw}}}")),
        s_size.Select(kw => Invariant($"{{type: air-conditioner, kw: {kw}, setpoint: 15}}")),
        s_size.Select(kw => Invariant($"{{type: water-heater, kw: {kw}, showers: 4}}")),
        s_size.Select(kw => Invariant($"{{type: heat-pump, kw: {kw}, setpoint: 24}}")));

    public static Gen<string> Appliance { get; } = Gen.Select(
        s_size, Gen.Int[1, 300], Gen.Int[0, 17], Gen.OneOf("normal", "prediction"), Gen.Bool,
        (kw, minutes, hour, pattern, pauses) => Invariant(
            $"{{type: appliance, kw: {kw}, runs_for: {minutes}m, earliest: '{hour}:10', latest: '{hour + 6}:00', ")
            + $"pattern: {pattern}, interruptible: {pauses}}}");

    public static Gen<string> Any { get; } = Gen.Frequency(
        (5, Passive),
        (1, Appliance),
        (3, Battery("own", "own, sell_above: 0.6", "optimal", "lease", "seller", "neutral", "buyer")),
        (1, s_share.Select(Gen.OneOf("immediate", "optimal"), (soc, policy) =>
            Invariant($"{{type: ev, soc: {soc}, policy: {policy}}}"))),
        (1, Gen.Const("{type: heat-load, kw: 3}, {type: chp, kw: 1}")),
        (1, Gen.Const("{type: load, profile: office, shiftability: 0.2}")));

    public static Gen<string> Battery(params string[] policies) => Gen.Select(
        s_size, s_size, s_share, s_share, Gen.OneOf(policies), Gen.Bool,
        (kwh, kw, soc, losses, policy, emergency) => Invariant(
            $"{{type: battery, kwh: {kwh * 2}, kw: {kw}, soc: {soc}, efficiency: {1 - (losses / 2)}, ")
            + $"policy: {policy}, emergency: {emergency}}}");

    public static Gen<string> Of(Gen<string> device) =>
        device.Array[1, 6].Select(devices => string.Join(", ", devices));
}
