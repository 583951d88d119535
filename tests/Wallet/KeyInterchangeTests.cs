using System.Text.Json.Nodes;
using Exchange.Bindings;
using Exchange.Rules;
using Exchange.Tests.Support;
using Exchange.Wallet.Keys;
using Nethereum.Accounts.Bip32;
using Nethereum.KeyStore;
using Nethereum.KeyStore.Model;

namespace Exchange.Tests.Wallet;

/// <summary>Keystores and recovery phrases, exchanged with Nethereum and with Foundry's <c>cast</c>.</summary>
public sealed class KeyInterchangeTests : IDisposable
{
    private const string Password = "Grüße aus Köln";

    /// <summary>A key that starts with zero bytes, which careless programs drop.</summary>
    private static readonly Key s_key = new([0, 0, .. Hash.Keccak("interchange").ToArray()[2..]]);

    private readonly Scratch _scratch = new();

    /// <summary>The bytes of entropy in a phrase of 12, 15, 18, 21 and 24 words.</summary>
    public static TheoryData<int> EntropySizes => [16, 20, 24, 28, 32];

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("scrypt")]
    [InlineData("pbkdf2")]
    public void A_keystore_of_Nethereum_opens_with_its_password_only(string derivation)
    {
        var (secret, address) = (s_key.Export(), $"{s_key.Address}");
        var json = derivation == "scrypt"
            ? new KeyStoreScryptService().EncryptAndGenerateKeyStoreAsJson(
                Password, secret, address, new ScryptParams { Dklen = 32, N = 1024, R = 2, P = 3 })
            : new KeyStorePbkdf2Service().EncryptAndGenerateKeyStoreAsJson(
                Password, secret, address, new Pbkdf2Params { Dklen = 32, Count = 1000, Prf = "hmac-sha256" });

        var keystore = Keystore.Read(_scratch.Write("key.json", json));

        Assert.Equal(s_key.Address, keystore.Address);
        Assert.Equal(secret, keystore.Unlock(() => Password).Export());
        Assert.Throws<RefusedException>(() => keystore.Unlock(() => "Grusse aus Koln"));
    }

    [Fact]
    public async Task A_keystore_of_cast_opens()
    {
        await Foundry.CastAsync(
            "wallet", "import", "key", "--keystore-dir", _scratch.Folder,
            "--private-key", Hex.Encode(s_key.Export()), "--unsafe-password", Password);

        Assert.Equal(s_key.Export(), Keystore.Read(_scratch.PathOf("key")).Unlock(() => Password).Export());
    }

    [Theory]
    [InlineData(Password)]
    [InlineData("")]
    public async Task Nethereum_and_cast_open_a_keystore_of_the_wallet(string password)
    {
        var file = _scratch.PathOf("key.json");

        Keystore.Lock(s_key, password).Create(file);

        Assert.Equal(s_key.Export(), new KeyStoreService().DecryptKeyStoreFromJson(password, Keystore.ReadText(file)));
        Assert.Equal(
            $"{s_key.Address}",
            await Foundry.CastAsync("wallet", "address", "--keystore", file, "--password", password));
    }

    [Theory]
    [MemberData(nameof(EntropySizes))]
    public void A_phrase_of_Nethereum_gives_the_same_seed_and_keys(int size)
    {
        var words = Bip39.EntropyToMnemonic(Entropy(size));

        var phrase = Phrase.Parse(words);

        // BIP-39 decomposes a passphrase (NFKD), which Nethereum does not do here by itself.
        Assert.Equal(Bip39.MnemonicToSeed(words, "Gru\u0308ße aus Ko\u0308ln"), phrase.Seed(Password));
        Assert.Equal(new MinimalHDWallet(words, "").GetEthereumAddress(size), $"{phrase.Derive(size).Address}");
    }

    [Theory]
    [MemberData(nameof(EntropySizes))]
    public async Task A_phrase_of_cast_gives_the_same_keys(int size)
    {
        var made = await Foundry.CastAsync("wallet", "new-mnemonic", "--entropy", Hex.Encode(Entropy(size)), "--json");
        var words = (string)JsonNode.Parse(made)!["mnemonic"]!;

        var secret = await Foundry.CastAsync(
            "wallet", "private-key", "--mnemonic", words, "--mnemonic-passphrase", "open sesame",
            "--mnemonic-index", $"{size}");

        Assert.Equal(secret, Hex.Encode(Phrase.Parse(words).Derive(size, "open sesame").Export()));
    }

    [Fact]
    public async Task Cast_recovers_the_key_of_a_new_phrase()
    {
        var phrase = Phrase.Generate();

        var address = await Foundry.CastAsync("wallet", "address", "--mnemonic", phrase.Words);

        Assert.Equal($"{phrase.Derive().Address}", address);
    }

    private static byte[] Entropy(int size) => Hash.Keccak($"entropy {size}").ToArray()[..size];
}
