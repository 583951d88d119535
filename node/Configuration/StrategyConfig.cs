using Exchange.Node.Strategies;
using Exchange.Rules;

namespace Exchange.Node.Configuration;

internal static class StrategyConfig
{
    public static StrategySettings? Read(ConfigSection root)
    {
        var settings = root.Text("strategy") is { } name ? new StrategySettings { Name = name } : null;
        try
        {
            settings?.Create();
            return settings;
        }
        catch (BadInputException error)
        {
            throw root.Fault("strategy", error.Cause, error.Remedy);
        }
    }
}
