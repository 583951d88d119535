using System.Text.Json.Nodes;
using Exchange.Bindings;
using Exchange.Rules;
using Exchange.Tests.Support;
using Exchange.Wallet.Keys;

namespace Exchange.Tests.Wallet;

public sealed class KeystoreTests : IDisposable
{
    private const string TestPhrase = "test test test test test test test test test test test junk";

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void The_published_keystores_give_their_keys()
    {
        var vectors = JsonNode.Parse(File.ReadAllText(Checkout.Shared("data/wallet/keystore-v3.json")))!.AsObject();

        Assert.All(vectors, vector =>
        {
            var keystore = Keystore.Parse(vector.Value!["json"]!.ToJsonString(), vector.Key);
            var key = keystore.Unlock(() => (string)vector.Value["password"]!);
            Assert.Equal((string?)vector.Value["priv"], Convert.ToHexStringLower(key.Export()));
        });
    }

    [Fact]
    public void The_published_phrases_give_their_seeds()
    {
        var vectors = JsonNode.Parse(File.ReadAllText(Checkout.Shared("data/wallet/bip39-english.json")))!["english"]!;

        Assert.All(vectors.AsArray(), vector =>
            Assert.Equal(
                (string?)vector![2], Convert.ToHexStringLower(Phrase.Parse((string)vector[1]!).Seed("TREZOR"))));
    }

    [Fact]
    public void A_phrase_gives_the_accounts_of_the_Ethereum_path_however_it_was_noted_down()
    {
        var numbered = string.Join(
            "\r\n", TestPhrase.ToUpperInvariant().Split(' ').Select((word, i) => $"{i + 1}. {word}"));

        Assert.Equal(
            Address.Parse("0xf39Fd6e51aad88F6F4ce6aB8827279cffFb92266"), Phrase.Parse(TestPhrase).Derive().Address);
        Assert.Equal(
            Address.Parse("0x70997970C51812dc3A010C7d01b50e0d17dc79C8"), Phrase.Parse(numbered).Derive(1).Address);
    }

    [Theory]
    [InlineData("junk", "jnuk", "Word 12")]
    [InlineData("junk", "test", "checksum")]
    [InlineData(" junk", "", "this has 11")]
    public void A_wrong_phrase_is_explained_without_repeating_it(string word, string slip, string cause)
    {
        var error = Assert.Throws<BadInputException>(() => Phrase.Parse(TestPhrase.Replace(word, slip)));

        Assert.Contains(cause, error.Message);
        Assert.DoesNotContain("test", error.Message);
    }

    [Theory]
    [InlineData("\"version\":3", "\"version\":4", "version 3")]
    [InlineData("\"mac\":\"", "\"mac\":\"z", "\"mac\"")]
    [InlineData("\"n\":2", "\"n\":8388608", "1 GiB")]
    [InlineData("\"kdfparams\":{", "\"kdfparams\":[],\"other\":{", "\"salt\"")]
    [InlineData("}}", "}", "JSON")]
    public void A_damaged_keystore_is_named_with_its_cause(string intact, string damaged, string cause)
    {
        var file = _scratch.PathOf("key.json");
        Keystore.Lock(Key.Generate(), "").Create(file);
        File.WriteAllText(file, File.ReadAllText(file).Replace(intact, damaged));

        var error = Assert.Throws<BadInputException>(() => Keystore.Read(file).Unlock(() => ""));

        Assert.Equal(file, error.File);
        Assert.Contains(cause, error.Cause);
    }

    [Theory]
    [InlineData("../outside")]
    [InlineData("..")]
    [InlineData("Bäckerei 100% C:\\*")]
    public void Any_name_stays_inside_the_ring_and_is_listed_as_typed(string name)
    {
        var ring = new KeyRing(_scratch.PathOf("keys"));

        var key = ring.UnlockOrCreate(name);

        Assert.Equal([name], ring.Names);
        Assert.Equal(key.Address, ring.Unlock(name).Address);
        Assert.Equal(_scratch.PathOf("keys"), Path.GetDirectoryName(Path.GetFullPath(ring.PathOf(name))));
    }
}
