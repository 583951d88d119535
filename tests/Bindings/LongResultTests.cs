using System.Text;
using System.Text.Json;
using Exchange.Bindings;

namespace Exchange.Tests.Bindings;

public sealed class LongResultTests
{
    [Theory]
    [InlineData("")]
    [InlineData("x")]
    [InlineData("xx")]
    [InlineData("xxx")]
    public async Task String_is_copied_whole_wherever_a_chunk_ends(string padding)
    {
        var result = $"\"{padding}{string.Concat(Enumerable.Repeat(@"\\\""", 50_000))}\"";

        var (copied, other) = await CopyAsync($$"""{"error": null, "result" : {{result}}, "id": "1"}""");

        Assert.Null(other);
        Assert.Equal(result, copied);
        Assert.Equal(padding.Length + 100_000, JsonSerializer.Deserialize<string>(copied)!.Length);
    }

    [Theory]
    [InlineData("""{"error": {"result": "no"}}""")]
    [InlineData("""{"result": 7}""")]
    [InlineData("<html>")]
    public async Task Any_other_answer_is_handed_back(string answer) =>
        Assert.Equal(("", answer), await CopyAsync(answer));

    [Fact]
    public Task Answer_that_breaks_off_is_an_error() =>
        Assert.ThrowsAsync<HttpIOException>(() => CopyAsync("""{"result": "0x12"""));

    private static async Task<(string Copied, string? Other)> CopyAsync(string answer)
    {
        using MemoryStream source = new(Encoding.UTF8.GetBytes(answer)), target = new();
        var other = await LongResult.CopyAsync(source, target, TestContext.Current.CancellationToken);
        return (Encoding.UTF8.GetString(target.ToArray()), other is null ? null : Encoding.UTF8.GetString(other));
    }
}
