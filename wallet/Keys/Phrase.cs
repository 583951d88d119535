using System.Text.RegularExpressions;
using Exchange.Rules;
using NBitcoin;

namespace Exchange.Wallet.Keys;

/// <summary>A BIP-39 recovery phrase in English. Messages about one never repeat its words.</summary>
public sealed partial class Phrase
{
    private readonly Mnemonic _mnemonic;

    private Phrase(Mnemonic mnemonic) => _mnemonic = mnemonic;

    public string Words => string.Join(' ', _mnemonic.Words);

    public static Phrase Generate() => new(new Mnemonic(Wordlist.English, WordCount.Twelve));

    /// <summary>
    /// Reads the words in any letter case, on any number of lines, with or without numbers and commas.
    /// </summary>
    public static Phrase Parse(string text, string? file = null)
    {
        var words = Word().Matches(text).Select(match => match.Value.ToLowerInvariant()).ToArray();
        if (words.Length is < 12 or > 24 || words.Length % 3 != 0)
        {
            throw new BadInputException(
                $"A recovery phrase has 12, 15, 18, 21 or 24 words, and this has {words.Length}.", file: file);
        }

        var unknown = Array.FindIndex(words, word => !Wordlist.English.WordExists(word, out _));
        if (unknown >= 0)
        {
            throw new BadInputException(
                $"Word {unknown + 1} of the phrase is not in the English BIP-39 list.", "Check its spelling.", file);
        }

        var mnemonic = new Mnemonic(string.Join(' ', words), Wordlist.English);
        return mnemonic.IsValidChecksum
            ? new Phrase(mnemonic)
            : throw new BadInputException("The phrase fails its checksum.", "Check its words and their order.", file);
    }

    /// <summary>The key at <c>m/44'/60'/0'/0/index</c>, the path of MetaMask and Foundry.</summary>
    public Key Derive(int index = 0, string passphrase = "") =>
        new(ExtKey.CreateFromSeed(Seed(passphrase)).Derive(new KeyPath($"44'/60'/0'/0/{index}")).PrivateKey.ToBytes());

    internal byte[] Seed(string passphrase) => _mnemonic.DeriveSeed(passphrase);

    [GeneratedRegex(@"\p{L}+")]
    private static partial Regex Word();
}
