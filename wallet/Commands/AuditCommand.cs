using System.CommandLine;

namespace Exchange.Wallet.Commands;

public static class AuditCommand
{
    public static Command Create() => new("audit") { Hidden = true };
}
