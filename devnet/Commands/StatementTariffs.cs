using System.CommandLine;
using Exchange.Devnet.Daemon;
using Exchange.Node.Configuration;
using Exchange.Rules;
using Exchange.Simulator.Charges;
using Exchange.Simulator.Loop;
using Exchange.Wallet.Commands;
using Exchange.Wallet.Files;
using Exchange.Wallet.Markets;
using Exchange.Wallet.Terminal;

namespace Exchange.Devnet.Commands;

/// <summary>Finds a member's charges for <c>wallet statement</c>: in the file that it names, or in a devnet.</summary>
internal static class StatementTariffs
{
    public static MemberCharges? Find(ParseResult request, MarketSession session, int participant) =>
        request.GetValue(ChargeSection.TariffFile) is { } file
            ? FromNodeFile(file, session.Calendar)
            : FromDevnet(new DevnetFolder(request.Folder().Root), session.Deployment, participant);

    private static MemberCharges FromNodeFile(string file, MarketCalendar calendar)
    {
        var (schedule, zone) = NodeConfig.LoadTariff(file, calendar.Zone);
        var rates = ChargeRates.None;
        return new MemberCharges(zone, slot => rates = schedule.RatesOver(SecondOf(slot), SecondOf(slot + 1), rates));

        long SecondOf(Slot slot) => calendar.Start(slot).ToUnixTimeSeconds();
    }

    private static MemberCharges? FromDevnet(DevnetFolder folder, Deployment deployment, int participant)
    {
        var here = Environment.CurrentDirectory;
        try
        {
            if (!File.Exists(folder.StateFile)
                || SafeFile.ReadJson<SavedDevnet>(folder.StateFile, SavedDevnet.CurrentFormat)
                    is not { Checkpoint: { } checkpoint, Scenario: var frozen }
                || checkpoint.Deployment.Exchange != deployment.Exchange
                || SimulationState.Read(checkpoint.World.GetRawText()) is not { Charges: not null } world)
            {
                return null;
            }

            // The scenario's paths count from where the devnet was started.
            Environment.CurrentDirectory = Directory.Exists(frozen.WorkingFolder) ? frozen.WorkingFolder : here;
            return TariffHistory.Of(frozen.Load(), world.Injections, participant, world.Totals.Slots);
        }
        catch (Exception error) when (error is BadInputException or RefusedException)
        {
            Output.Warn($"Any charges are left out, since the devnet's scenario cannot be read. {error.Message}");
            return null;
        }
        finally
        {
            Environment.CurrentDirectory = here;
        }
    }
}
