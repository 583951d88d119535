using System.Net;
using System.Text.Json.Nodes;
using Exchange.Bindings;
using Exchange.Rules;
using Exchange.Tests.Support;
using Exchange.Wallet.Keys;
using Exchange.Wallet.Transactions;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;

namespace Exchange.Tests.Bindings;

/// <summary>Anvil behind a gateway with the habits of a public server.</summary>
public sealed class PublicServerTests(TestChain chain) : IClassFixture<TestChain>
{
    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Fact]
    public async Task Logs_are_paged_down_to_the_range_that_the_server_allows()
    {
        var market = await TestMarket.DeployAsync(chain.Chain, [new Participant("home")]);
        var last = await chain.Client.BlockNumberAsync(Cancellation);
        await using var gateway = await OpenAsync(async (method, parameters, forward) =>
            method == "eth_getLogs" && Number(parameters[0]!["toBlock"]) - Number(parameters[0]!["fromBlock"]) >= 3
                ? Results.Json(
                    new { error = new { code = -32005, message = "block range is too wide" } }, statusCode: 400)
                : await forward());
        using var client = new ChainClient(new Uri(gateway.Urls.Single()));
        var limited = await MarketContracts.ConnectAsync(client, market.Contracts.Exchange.Address, Cancellation);

        Assert.Equal(
            await market.Contracts.EventsAsync(0, last, Cancellation)
                .Select(found => found.Origin).ToListAsync(Cancellation),
            await limited.EventsAsync(0, last, Cancellation).Select(found => found.Origin).ToListAsync(Cancellation));
    }

    [Fact]
    public async Task A_payment_is_made_once_although_every_other_answer_is_lost()
    {
        var (payer, payee) = (Key.Generate(), Key.Generate().Address);
        await chain.Chain.FundAsync([payer.Address], Cancellation);
        var requests = 0;
        await using var gateway = await OpenAsync(async (_, _, forward) =>
            await forward() is var answer && Interlocked.Increment(ref requests) % 2 == 0
                ? answer
                : Results.StatusCode(504));
        using var client = new ChainClient(new Uri(gateway.Urls.Single()));

        await new TransactionSender(client, payer).SendAsync(ContractCall.Transfer(payee, 1), Cancellation);

        Assert.Equal(1, await chain.Client.BalanceAsync(payee, Cancellation));
        Assert.Equal(1, await chain.Client.NonceAsync(payer.Address, pending: true, Cancellation));
    }

    [Fact]
    public async Task A_server_that_is_no_chain_is_named()
    {
        await using var gateway = await OpenAsync((_, _, _) => Task.FromResult(Results.Text("<html>Welcome</html>")));
        using var client = new ChainClient(new Uri(gateway.Urls.Single()));

        var error = await Assert.ThrowsAsync<ChainUnreachableException>(() => client.BlockNumberAsync(Cancellation));

        Assert.Contains("does not answer as a chain does", error.Message);
    }

    [Fact]
    public async Task A_result_of_the_wrong_shape_is_not_taken_for_a_chain_s()
    {
        await using var gateway = await OpenAsync((_, _, _) => Task.FromResult(Results.Json(new { result = "hello" })));
        using var client = new ChainClient(new Uri(gateway.Urls.Single()));

        await Assert.ThrowsAsync<ChainUnreachableException>(() => client.LatestBlockAsync(Cancellation));
    }

    [Fact]
    public async Task Cancelling_ends_the_retries_of_that_request_only()
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(Cancellation);
        await using var gateway = await OpenAsync(async (method, _, forward) =>
        {
            if (method != "eth_getBalance")
            {
                return await forward();
            }

            await stop.CancelAsync();
            return Results.StatusCode(503);
        });
        using var client = new ChainClient(new Uri(gateway.Urls.Single()), patience: TimeSpan.FromHours(1));

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => client.BalanceAsync(default, stop.Token));

        Assert.Equal(31337, (await client.Web3.Eth.ChainId.SendRequestAsync()).Value);
    }

    [Fact]
    public async Task Nethereum_s_own_requests_are_retried_too_even_in_a_batch()
    {
        var (rich, poor) = (Key.Generate().Address, Key.Generate().Address);
        await chain.ControlAsync("anvil_setBalance", rich, "0x80");
        var requests = 0;
        await using var gateway = await OpenAsync(async (_, _, forward) =>
            Interlocked.Increment(ref requests) > 3 ? await forward() : Results.StatusCode(429));
        using var client = new ChainClient(new Uri(gateway.Urls.Single()));

        var balances = await client.Web3.Eth.GetBalance.SendBatchRequestAsync($"{rich}", $"{poor}");

        Assert.Equal([128, 0], balances.Select(balance => (int)balance.Value));
    }

    private static long Number(JsonNode? quantity) => Convert.ToInt64((string?)quantity, 16);

    private async Task<WebApplication> OpenAsync(Func<string, JsonArray, Func<Task<IResult>>, Task<IResult>> answer)
    {
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(server => server.Listen(IPAddress.Loopback, 0));
        var gateway = builder.Build();
        gateway.Run(HandleAsync);
        await gateway.StartAsync(Cancellation);
        return gateway;

        async Task HandleAsync(HttpContext context)
        {
            var request = (await JsonNode.ParseAsync(context.Request.Body))!;
            var (method, parameters) = ((string)request["method"]!, request["params"]!.AsArray());
            await (await answer(method, parameters, () => ForwardAsync(method, parameters))).ExecuteAsync(context);
        }
    }

    private async Task<IResult> ForwardAsync(string method, JsonArray parameters)
    {
        try
        {
            return Results.Json(
                new { result = await chain.Client.RequestAsync(method, [.. parameters], CancellationToken.None) });
        }
        catch (ChainRefusedException error)
        {
            return Results.Json(new { error = new { code = -32000, message = error.Message } });
        }
    }
}
