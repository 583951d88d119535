using System.Runtime.CompilerServices;
using Exchange.Simulator.Scenarios;

// These types are in node/Configuration, so that a node's file and a scenario share one reader. A program that was
// compiled to find them in this assembly is sent there.
[assembly: TypeForwardedTo(typeof(Calendar))]
[assembly: TypeForwardedTo(typeof(Key))]
[assembly: TypeForwardedTo(typeof(Key<>))]
[assembly: TypeForwardedTo(typeof(Kind<>))]
[assembly: TypeForwardedTo(typeof(OptionalObjects))]
[assembly: TypeForwardedTo(typeof(OptionalValues))]
[assembly: TypeForwardedTo(typeof(Origin))]
[assembly: TypeForwardedTo(typeof(ParticipantSettings))]
[assembly: TypeForwardedTo(typeof(ScenarioContext))]
[assembly: TypeForwardedTo(typeof(ScenarioLimits))]
[assembly: TypeForwardedTo(typeof(Series))]
[assembly: TypeForwardedTo(typeof(Setting))]
[assembly: TypeForwardedTo(typeof(Settings))]
[assembly: TypeForwardedTo(typeof(Spelling))]
[assembly: TypeForwardedTo(typeof(Variant<>))]
[assembly: TypeForwardedTo(typeof(YamlEntry))]
[assembly: TypeForwardedTo(typeof(YamlFile))]
[assembly: TypeForwardedTo(typeof(YamlList))]
[assembly: TypeForwardedTo(typeof(YamlMap))]
[assembly: TypeForwardedTo(typeof(YamlReader))]
[assembly: TypeForwardedTo(typeof(YamlText))]
[assembly: TypeForwardedTo(typeof(YamlValue))]
