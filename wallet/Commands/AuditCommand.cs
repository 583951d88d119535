using System.CommandLine;
using Exchange.Wallet.Auditing;
using Exchange.Wallet.Terminal;

namespace Exchange.Wallet.Commands;

[EditorBrowsable(EditorBrowsableState.Never)]
public static class AuditCommand
{
    public static Command Create()
    {
        var command = new Command(
            "audit",
            "Recompute every bill from the chain's logs and call data, and compare. Example: "
            + "exchange audit --dir .exchange")
        {
            WalletOptions.Dir, WalletOptions.Rpc, WalletOptions.Contract, WalletOptions.Json,
        };
        command.SetAction(async (request, cancellation) =>
        {
            using var session = await request.ConnectAsync(cancellation);
            var report = await Auditor.AuditAsync(session, cancellation);
            var currency = session.Contracts.Currency;
            request.Print(
                new
                {
                    report.Ok,
                    report.Slots,
                    currency,
                    report.Bills,
                    report.Differences,
                    report.Findings,
                    report.Notes,
                },
                () => Show(report, currency));
            return report.Ok ? 0 : 1;
        });
        return command;
    }

    private static void Show(AuditReport report, string currency)
    {
        Tables.Rows(
            ["Participant", $">Bill ({currency})"],
            report.Bills.Select(bill => new[] { bill.Key, Amounts.Show(bill.Value) }));
        foreach (var sentence in report.Findings.Concat(report.Notes))
        {
            Tables.Line(sentence);
        }

        var slots = Names.Count(report.Slots, "settled slot");
        Tables.Line(report.Ok
            ? $"The contracts agree with the rules in {slots}."
            : $"The contracts depart from the rules: {Names.Count(report.Differences, "difference")} in {slots}.");
    }
}
