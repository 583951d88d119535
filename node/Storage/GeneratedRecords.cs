namespace Exchange.Node.Storage;

// The database's records are generated as public types from Protos/exchange/store, but are not for users.
[EditorBrowsable(EditorBrowsableState.Never)]
public static partial class RecordsReflection;

[EditorBrowsable(EditorBrowsableState.Never)]
public sealed partial class SlotRecord;

[EditorBrowsable(EditorBrowsableState.Never)]
public sealed partial class HeldReceipt;

[EditorBrowsable(EditorBrowsableState.Never)]
public sealed partial class Memory;
