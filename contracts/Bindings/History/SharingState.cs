using Exchange.Bindings.Events;
using Exchange.Rules;

namespace Exchange.Bindings;

/// <summary>The price and the shares of a market's sharing as its events tell them, for past slots too.</summary>
internal sealed class SharingState
{
    private readonly Timeline<Price?> _prices = new(null);
    private readonly Dictionary<int, Timeline<uint>> _shares = [];

    /// <returns>Null for midway between the community's tariffs.</returns>
    public Price? PriceIn(Slot slot) => _prices.In(slot);

    public uint ShareIn(int participant, Slot slot) =>
        _shares.GetValueOrDefault(participant)?.In(slot) ?? SharingContract.DefaultShare;

    /// <summary>Takes the market's next event, and ignores it unless it publishes a price or shares.</summary>
    public void Apply(MarketEvent happened)
    {
        if (happened is SharingPricePublished price)
        {
            _prices.Publish(price.From, price.Price);
        }
        else if (happened is SharesPublished published)
        {
            foreach (var (i, share) in published.Shares.Index())
            {
                _shares.TryAdd(published.First + i, new Timeline<uint>(SharingContract.DefaultShare));
                _shares[published.First + i].Publish(published.From, share);
            }
        }
    }
}
