using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Exchange.Bindings;
using Exchange.Rules;
using Exchange.Wallet.Files;
using Nethereum.KeyStore.Crypto;
using Org.BouncyCastle.Crypto.Parameters;
using Org.BouncyCastle.Security;

namespace Exchange.Wallet.Keys;

/// <summary>A key encrypted with a password, in the Web3 Secret Storage format, version 3.</summary>
public sealed class Keystore
{
    /// <summary>What a file may ask of this machine: four times the memory of Geth's strongest setting.</summary>
    private const long MostScryptBytes = 1 << 30;
    private const int MostPbkdf2Rounds = 10_000_000;
    private const int MostFileBytes = 64 * 1024;

    private const int StrongCost = 1 << 17;
    private const int CheapCost = 2;
    private const int DerivedSize = 32;

    private readonly JsonObject _json;
    private readonly string? _file;

    private Keystore(JsonObject json, string? file) => (_json, _file) = (json, file);

    /// <summary>The address that the file claims, which not every program writes.</summary>
    public Address? Address => Hex.TryDecode($"{_json["address"]}", stackalloc byte[Bindings.Address.Size])
        ? new Address(Hex.Decode($"{_json["address"]}"))
        : null;

    /// <summary>
    /// Encrypts a key. An empty password leaves nothing to guess, so it gets the cheapest scrypt cost.
    /// </summary>
    public static Keystore Lock(Key key, string password)
    {
        var salt = RandomNumberGenerator.GetBytes(32);
        var iv = RandomNumberGenerator.GetBytes(16);
        var cost = password.Length == 0 ? CheapCost : StrongCost;
        var derived = Scrypt(password, salt, cost, blockSize: 8, lanes: 1);
        var ciphertext = AesCounter(derived, iv, key.Export());
        var crypto = new JsonObject
        {
            ["cipher"] = "aes-128-ctr",
            ["cipherparams"] = new JsonObject { ["iv"] = Convert.ToHexStringLower(iv) },
            ["ciphertext"] = Convert.ToHexStringLower(ciphertext),
            ["kdf"] = "scrypt",
            ["kdfparams"] = new JsonObject
            {
                ["dklen"] = DerivedSize,
                ["n"] = cost,
                ["r"] = 8,
                ["p"] = 1,
                ["salt"] = Convert.ToHexStringLower(salt),
            },
            ["mac"] = Convert.ToHexStringLower(Mac(derived, ciphertext)),
        };
        var address = Convert.ToHexStringLower(key.Address.ToArray());
        return new Keystore(
            new JsonObject
            {
                ["version"] = 3,
                ["id"] = $"{Guid.NewGuid()}",
                ["address"] = address,
                ["crypto"] = crypto,
            },
            file: null);
    }

    public static Keystore Read(string file) => Parse(ReadText(file), file);

    /// <summary>The text of a file that should hold a key in some form.</summary>
    internal static string ReadText(string file)
    {
        if (!File.Exists(file))
        {
            throw new BadInputException("There is no such file.", file: file);
        }

        // The length is not asked for first, since the file may be a pipe.
        using var reader = new StreamReader(file);
        var text = new char[MostFileBytes + 1];
        var length = reader.ReadBlock(text);
        return length <= MostFileBytes
            ? new string(text, 0, length)
            : throw new BadInputException("The file is larger than 64 KiB, so it holds no key.", file: file);
    }

    internal static Keystore Parse(string text, string file)
    {
        try
        {
            // Some wallets write "Crypto".
            var json = JsonNode.Parse(text, new JsonNodeOptions { PropertyNameCaseInsensitive = true }) as JsonObject;
            return $"{json?["version"]}" == "3" && json!["crypto"] is JsonObject
                ? new Keystore(json, file)
                : throw Damaged(file, "it is not a keystore of version 3");
        }
        catch (Exception error) when (error is JsonException or ArgumentException)
        {
            throw Damaged(file, "it is not valid JSON");
        }
    }

    /// <summary>Writes a new file that only its owner can read.</summary>
    /// <exception cref="IOException">The file exists.</exception>
    public void Create(string file) =>
        SafeFile.CreateSecret(file, stream => stream.Write(Encoding.UTF8.GetBytes(_json.ToJsonString() + "\n")));

    /// <summary>Decrypts the key, and asks for the password only if the file has one.</summary>
    /// <exception cref="RefusedException">The password is wrong.</exception>
    public Key Unlock(Func<string> password) =>
        TryUnlockWithoutPassword()
        ?? TryUnlock(password())
        ?? throw new RefusedException($"The password is wrong for {_file ?? "this key"}. {Passwords.Remedy}");

    /// <returns>Null if the file has a password. The check is quick either way.</returns>
    public Key? TryUnlockWithoutPassword() =>
        _json["crypto"]!["kdfparams"] is JsonObject settings && $"{settings["n"]}" == $"{CheapCost}"
            ? TryUnlock("")
            : null;

    private Key? TryUnlock(string password)
    {
        var crypto = _json["crypto"]!;
        if ($"{crypto["cipher"]}" != "aes-128-ctr")
        {
            throw Damaged(_file, "its cipher is not aes-128-ctr");
        }

        var ciphertext = Bytes(crypto, "ciphertext", 1, Key.Size);
        var iv = Bytes(crypto["cipherparams"], "iv", 16, 16);
        var mac = Bytes(crypto, "mac", Hash.Size, Hash.Size);
        var derived = Derive(password, $"{crypto["kdf"]}", crypto["kdfparams"]);
        if (!CryptographicOperations.FixedTimeEquals(Mac(derived, ciphertext), mac))
        {
            return null;
        }

        // Old wallets dropped a key's leading zeros. The MAC does not cover the IV, so the address checks that.
        var key = new Key([.. new byte[Key.Size - ciphertext.Length], .. AesCounter(derived, iv, ciphertext)]);
        return (Address ?? key.Address) == key.Address
            ? key
            : throw Damaged(_file, "its key is not that of its address");
    }

    private byte[] Derive(string password, string function, JsonNode? settings)
    {
        var salt = Bytes(settings, "salt", 1, 1024);
        if (function == "pbkdf2" && $"{settings!["prf"]}" == "hmac-sha256")
        {
            var rounds = Number(settings, "c", MostPbkdf2Rounds);
            return Rfc2898DeriveBytes.Pbkdf2(password, salt, rounds, HashAlgorithmName.SHA256, DerivedSize);
        }

        if (function != "scrypt")
        {
            throw Damaged(_file, "its key derivation is neither scrypt nor PBKDF2 with SHA-256");
        }

        var (cost, blockSize, lanes) = (
            Number(settings, "n", 1 << 23), Number(settings, "r", 64), Number(settings, "p", 16));
        return cost > 1 && int.IsPow2(cost) && 128L * cost * blockSize <= MostScryptBytes
            ? Scrypt(password, salt, cost, blockSize, lanes)
            : throw Damaged(_file, "its scrypt cost is no power of two, or needs more than 1 GiB");
    }

    private byte[] Bytes(JsonNode? parent, string name, int least, int most)
    {
        var text = $"{(parent as JsonObject)?[name]}";
        var bytes = new byte[Hex.Digits(text).Length / 2];
        return Hex.TryDecode(text, bytes) && bytes.Length >= least && bytes.Length <= most
            ? bytes
            : throw Damaged(_file, $"its field \"{name}\" is missing or malformed");
    }

    private int Number(JsonNode? parent, string name, int most) =>
        int.TryParse($"{(parent as JsonObject)?[name]}", out var number) && number >= 1 && number <= most
            ? number
            : throw Damaged(_file, $"its field \"{name}\" is not a number from 1 to {most:N0}");

    /// <summary>
    /// Uses Nethereum's scrypt, since Bouncy Castle's refuses the standard's own example (N = 262,144 with r = 1).
    /// </summary>
    private static byte[] Scrypt(string password, byte[] salt, int cost, int blockSize, int lanes) =>
        new KeyStoreCrypto().GenerateDerivedScryptKey(
            Encoding.UTF8.GetBytes(password), salt, cost, blockSize, lanes, DerivedSize);

    private static byte[] Mac(byte[] derived, byte[] ciphertext) =>
        Hash.Keccak([.. derived[16..], .. ciphertext]).ToArray();

    private static byte[] AesCounter(byte[] derived, byte[] iv, byte[] input)
    {
        var cipher = CipherUtilities.GetCipher("AES/CTR/NoPadding");
        cipher.Init(forEncryption: true, new ParametersWithIV(new KeyParameter(derived, 0, 16), iv));
        return cipher.DoFinal(input);
    }

    private static BadInputException Damaged(string? file, string cause) =>
        new($"The key file cannot be read: {cause}.", "Restore it from a backup or from its phrase.", file);
}
