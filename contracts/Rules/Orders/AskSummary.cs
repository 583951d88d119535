namespace Exchange.Rules;

/// <summary>What a slot's ordinary offers asked, as any observer of the chain can see.</summary>
/// <param name="Count">The number of offers; with none, the prices mean nothing.</param>
/// <param name="Mean">The mean of their prices, not weighted, rounded towards zero.</param>
/// <param name="SecondLowest">The second-lowest price, or the only one.</param>
public readonly record struct AskSummary(int Count, Price Mean, Price SecondLowest);
