using Exchange.Rules;

namespace Exchange.Node.Sites;

/// <summary>One slot of a site's forecast.</summary>
/// <param name="Net">What it expects to take; negative if it expects a surplus.</param>
/// <param name="Import">What it expects its supplier to charge.</param>
/// <param name="Export">What it expects its supplier to pay.</param>
public readonly record struct Expectation(Energy Net, Price Import, Price Export);
