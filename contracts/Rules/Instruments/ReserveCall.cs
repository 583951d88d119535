namespace Exchange.Rules;

/// <summary>
/// Power that one participant called from another inside a slot, paid for once the provider's meter shows it.
/// </summary>
/// <param name="Buyer">The number of the participant that called and pays.</param>
/// <param name="Provider">The number of the participant that answered.</param>
/// <param name="Energy">
/// The answer as the provider's meter sees it: negative for energy given or load dropped, positive for generation
/// curtailed. It is paid as far as the <see cref="Reading.Reserve"/> of the provider's reading covers it.
/// </param>
/// <param name="Price">The price of the provider's offer; never negative.</param>
public readonly record struct ReserveCall(int Buyer, int Provider, Energy Energy, Price Price);
