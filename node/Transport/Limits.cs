namespace Exchange.Node.Transport;

/// <summary>What a node accepts from the network. Beyond these it answers RESOURCE_EXHAUSTED at once.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class Limits
{
    /// <summary>The largest message. An order takes some 250 bytes, and the longest forward some 4,000.</summary>
    public const int MessageBytes = 64 * 1024;

    public const int Connections = 4096;

    /// <summary>Open connections from one address other than loopback.</summary>
    public const int ConnectionsPerPeer = 64;

    public const int CallsPerConnection = 100;

    /// <summary>Orders that wait to be stored.</summary>
    public const int QueuedOrders = 4096;

    /// <summary>Calls from one peer that bring nothing new from a member: a burst, then so many a second.</summary>
    public const int IdleCallBurst = 200;

    public const int IdleCallsPerSecond = 50;

    /// <summary>Revisions of one participant's order that a clearer takes for one slot.</summary>
    public const int RevisionsPerSlot = 32;

    /// <summary>How many slots past the open one a clearer takes orders for, since clocks differ.</summary>
    public const int SlotsAhead = 1;

    /// <summary>Unsettled readings that a clearer holds for one participant.</summary>
    public const int ReadingsPerParticipant = 256;

    /// <summary>Corrections that a clearer holds for one participant, and slots that it corrects in one go.</summary>
    internal const int Corrections = 8;

    /// <summary>Offers of reserve, and calls on it, that a node holds from one member for one slot.</summary>
    public const int ReservesPerSlot = 64;

    /// <summary>How many peers a node asks in one tender, lot auction or hedge.</summary>
    public const int PeersAsked = 64;

    /// <summary>How many members a node on its own clock calls to find those peers.</summary>
    public const int PeersCalled = 256;

    /// <summary>Tenders, offers and awards that a node answers from one member for one slot.</summary>
    public const int NotesPerSlot = 128;

    /// <summary>Offers of forwards and options that a node holds: its own, and those that others make to it.</summary>
    public const int OwnOffers = 256;

    public const int OffersFromOneMember = 32;

    public const int OffersFromAll = 1024;

    public const int TradeStreams = 16;

    /// <summary>How many trades a reader of the stream may fall behind.</summary>
    public const int TradeBacklog = 1024;
}
