using Exchange.Bindings;
using Exchange.Rules;

namespace Exchange.Node.Chain;

/// <summary>A member as the registry shows it now.</summary>
/// <param name="Number">Its place in the registry.</param>
/// <param name="Terms">Its name, zone, tariff and limits.</param>
/// <param name="Owner">The key that signs its orders and receipts.</param>
/// <param name="Url">Where its node listens; empty until it says.</param>
/// <param name="Carrier">What flows in its zone.</param>
public sealed record Peer(int Number, Participant Terms, Address Owner, string Url, Carrier Carrier);
