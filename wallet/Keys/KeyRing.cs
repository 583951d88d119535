using System.Text;
using Exchange.Bindings;
using Exchange.Rules;

namespace Exchange.Wallet.Keys;

/// <summary>A folder of keystore files, one for each name. A key in it is never overwritten.</summary>
public sealed class KeyRing(string folder)
{
    private const string Extension = ".json";
    private const int LongestFileName = 240;

    public IReadOnlyList<string> Names => Directory.Exists(folder)
        ? [.. Directory.EnumerateFiles(folder, "*" + Extension)
            .Select(file => Uri.UnescapeDataString(Path.GetFileNameWithoutExtension(file)))
            .Order(StringComparer.Ordinal)]
        : [];

    /// <summary>
    /// Where a name's key lies. Whatever could leave the folder or upset a file system is percent-encoded.
    /// </summary>
    public string PathOf(string name)
    {
        var file = string.Concat(name.EnumerateRunes().Select(letter => letter.IsAscii
            ? Uri.EscapeDataString($"{letter}")
            : $"{letter}"));
        if (string.IsNullOrWhiteSpace(name) || Encoding.UTF8.GetByteCount(file) > LongestFileName)
        {
            throw new BadInputException("A key's name is empty or too long.", "Use from 1 to 80 characters.");
        }

        return Path.Combine(folder, (file[0] == '.' ? "%2E" + file[1..] : file) + Extension);
    }

    public bool Contains(string name) => File.Exists(PathOf(name));

    /// <exception cref="RefusedException">The name is taken.</exception>
    public void EnsureFree(string name)
    {
        if (Contains(name))
        {
            throw new RefusedException(
                $"There is already a key named {name}, and a key is never overwritten. Choose another name with --as.");
        }
    }

    /// <exception cref="RefusedException">The name is taken.</exception>
    public void Add(string name, Key key, string password)
    {
        EnsureFree(name);
        Keystore.Lock(key, password).Create(PathOf(name));
    }

    /// <summary>Decrypts a key, with the user's password if it has one.</summary>
    public Key Unlock(string name) => Keystore.Read(PathOf(name)).Unlock(() => Passwords.Ask(name));

    /// <summary>A key's address, without its password where the file states it.</summary>
    public Address AddressOf(string name) => Keystore.Read(PathOf(name)).Address ?? Unlock(name).Address;

    /// <summary>The key of that name. One that is missing is made, without a password, as suits a devnet.</summary>
    public Key UnlockOrCreate(string name)
    {
        if (Contains(name))
        {
            return Unlock(name);
        }

        var key = Key.Generate();
        Add(name, key, password: "");
        return key;
    }
}
