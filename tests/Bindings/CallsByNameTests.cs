using System.Text.Json;
using Exchange.Bindings;
using Exchange.Rules;
using Exchange.Tests.Support;
using static Exchange.Tests.Support.TestMarket;

#pragma warning disable CS0618 // The obsolete members are the subject.

namespace Exchange.Tests.Bindings;

/// <summary>The released calls by name give what the typed messages give.</summary>
public sealed class CallsByNameTests(TestChain chain) : IClassFixture<TestChain>
{
    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Fact]
    public async Task Calls_views_and_events_agree_with_the_typed_ones()
    {
        var market = await DeployAsync(chain.Chain, [new Participant("home")]);
        var (exchange, registry) = (market.Contracts.Exchange, market.Contracts.Registry);
        var (link, amount) = (new Link(new(1), new(2), new(-3), Cut: true), Money.FromAmount(2));
        var request = exchange.Call("requestWithdrawal", 0, amount);

        var receipt = await (await chain.SenderAsync(Owner(0))).SendAsync(request, Cancellation);
        var (name, fields) = exchange.Artifact.DecodeEvent(receipt.Logs.Single())!.Value;
        var accounts = await exchange.ViewAsync("accounts", [new[] { 0 }], Cancellation);
        var symbol = await chain.Client.CallAsync(market.Contracts.Token.Call("symbol"), null, null, Cancellation);

        Assert.Equal(exchange.RequestWithdrawal(0, amount).Data, request.Data);
        Assert.Equal(
            registry.PublishLinks([(1, new Slot(2), link)]).Single().Data,
            registry.Call("publishLinks", new[] { (1, new Slot(2), (link.Up, link.Down, link.Fee, true)) }).Data);
        Assert.Equal(("WithdrawalRequested", 0, amount), (name, fields["participant"].Count, fields["amount"].Money));
        Assert.Equal(amount, accounts[0].Items.Single()["withdrawing"].Money);
        Assert.Equal(amount, exchange.Artifact.DecodeCalls("requestWithdrawal", request.Data).Single()[1].Money);
        Assert.Equal("EUR", Artifact.Named("Token").DecodeAnswer("symbol", symbol)[0].Text);
    }

    [Fact]
    public async Task A_contract_is_created_by_its_name()
    {
        var sender = await chain.SenderAsync();

        var token = await sender.CreateAsync(Artifact.Named("Token").Create("NOK"), Cancellation);

        Assert.Equal("NOK", await new TokenContract(chain.Client, token).SymbolAsync(Cancellation));
    }

    [Theory]
    [InlineData(0, "0x0")]
    [InlineData(10, "0xa")]
    [InlineData(128, "0x80")]
    [InlineData(256, "0x100")]
    public void Quantities_have_no_leading_zeros_and_no_sign(int number, string text)
    {
        Assert.Equal(text, Quantity.Encode(number));
        Assert.Equal(number, Quantity.Decode(JsonSerializer.SerializeToElement(text)));
    }
}
