using System.CommandLine;
using Exchange.Wallet.Markets;
using Exchange.Wallet.Terminal;
using static Exchange.Wallet.Terminal.TextOptions;

namespace Exchange.Wallet.Instruments;

/// <summary>The options with which one party demands a rating of the other.</summary>
/// <param name="whom">"taker" or "maker".</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class DemandOptions(string whom)
{
    private readonly Option<string> _share = Text(
        "--min-rating", "SHARE", $"The least share of its past sales that the {whom} must have delivered, as 0.95.");

    private readonly Option<string> _trades = Text(
        "--min-trades", "COUNT", $"The fewest trades that the {whom} must have made.");

    public IEnumerable<Option> All => [_share, _trades];

    public RatingDemand Read(ParseResult request) => new(
        (int)(Amounts.Parse(request.GetValue(_share) ?? "0", _share.Name, 4, 0, 1) * RatingDemand.Whole),
        (int)Amounts.Parse(request.GetValue(_trades) ?? "0", _trades.Name, 0, 0, int.MaxValue));
}
