using System.Collections.Immutable;
using System.Runtime.CompilerServices;
using Exchange.Simulator.Scenarios;

namespace Exchange.Simulator.Devices;

/// <summary>The types of device that a scenario can name.</summary>
public static partial class DeviceTypes
{
    private const int MostDevices = 1000;

    private static readonly Key<string> s_name =
        Scenarios.Key.Optional("name", Kind.Name, "What results and events call it. Default: its type.");

    private static ImmutableList<Variant<DeviceFactory>> s_types =
    [
        Load.Type,
        Generator.Type,
        SolarArray.Type,
        Battery.Type,
        AirConditioner.Type,
        WaterHeater.Type,
        Appliance.Type,
        WindTurbine.Type,
        Cogenerator.Type,
        HeatPump.Type,
        HeatLoad.Type,
        ElectricVehicle.Type,
        GridConnection.Type,
        PowerStation.Type,
    ];

    private static (object Types, Kind<IReadOnlyList<DeviceEntry>> Kind)? s_list;

    internal static Key<IReadOnlyList<DeviceEntry>> Key { get; } = Scenarios.Key.Default(
        "devices",
        new Kind<IReadOnlyList<DeviceEntry>>(
            setting => Named(ListKind().Read(setting), setting), () => ListKind().Schema()),
        "[]",
        "What stands behind its meter.");

    /// <summary>
    /// Lets scenarios loaded from now on name a device of the program's own. It gets the key <c>name</c> too.
    /// </summary>
    [OverloadResolutionPriority(-1)] // A call that fits the obsolete overload too keeps its meaning.
    public static void Register(Variant<DeviceFactory> type) => ImmutableInterlocked.Update(
        ref s_types,
        types => types.Any(known => known.Name == type.Name)
            ? throw new ArgumentException($"There is already a device type '{type.Name}'.", nameof(type))
            : types.Add(type));

    /// <summary>A participant's devices, new: those of its meter file, and then its own in the order written.</summary>
    internal static Device[] Build(ParticipantSettings participant)
    {
        var entries = participant.Get(Key);
        var devices = new List<Device>(entries.Count + 2);
        if (participant.MeterLoad is { } load)
        {
            devices.Add(new Load(Demand.Of(load), participant.LoadFactor, 0) { Name = Load.MeterName });
        }

        if (participant.MeterGeneration is { Max: > 0 } generation)
        {
            var factor = participant.GenerationFactor;
            devices.Add(new Generator(generation, factor, curtails: false) { Name = Generator.MeterName });
        }

        var random = new SeededRandom(participant.Settings.Context.Seed, participant.Name);
        var hasHeatLoad = entries.Any(entry => entry.Type == HeatLoad.Type.Name);
        foreach (var entry in entries)
        {
            var device = entry.Make(new DeviceContext(participant, random.For(entry.Name), hasHeatLoad));
            device.Name = entry.Name;
            devices.Add(device);
        }

        return [.. devices];
    }

    private static Kind<IReadOnlyList<DeviceEntry>> ListKind()
    {
        lock (s_name)
        {
            var types = s_types;
            if (s_list?.Types != types)
            {
                s_list = (types, Kind.List(Kind.Tagged("type", [.. types.Select(WithName)])));
            }

            return s_list.Value.Kind;
        }
    }

    private static Variant<DeviceEntry> WithName(Variant<DeviceFactory> type) => new(
        type.Name,
        type.Description,
        [s_name, .. type.Keys],
        map => new DeviceEntry(type.Name, map.Get(s_name, type.Name), type.Build(map), map));

    /// <summary>A second device of one type is numbered, unless the user named it.</summary>
    private static DeviceEntry[] Named(IReadOnlyList<DeviceEntry> entries, Setting list)
    {
        if (entries.Count > MostDevices)
        {
            throw list.Error(
                $"There are {entries.Count} devices, and the most is {MostDevices}.", "Split the participant.");
        }

        HashSet<string> taken = [Load.MeterName, Generator.MeterName];
        if (entries.FirstOrDefault(entry => entry.Settings.Has(s_name) && !taken.Add(entry.Name)) is { } twin)
        {
            throw twin.Settings.Error(s_name, $"The name '{twin.Name}' is taken.", "Give each device its own.");
        }

        Cogenerator.Check(entries);
        return [.. entries.Select(each => each.Settings.Has(s_name) ? each : each with { Name = Free(each.Type) })];

        string Free(string type) => Enumerable.Range(1, MostDevices + 1)
            .Select(number => number == 1 ? type : FormattableString.Invariant($"{type}-{number}"))
            .First(taken.Add);
    }

    internal sealed record DeviceEntry(string Type, string Name, DeviceFactory Make, Settings Settings);
}
