namespace Exchange.Bindings.Events;

/// <summary>
/// Something that happened on the chain. Each has the name of its Solidity event, which documents it.
/// </summary>
public abstract record MarketEvent
{
    public Origin Origin { get; init; }
}

/// <summary>Where an event lies. <paramref name="Index"/> counts within the block.</summary>
public readonly record struct Origin(long Block, Hash Transaction, int Index);
