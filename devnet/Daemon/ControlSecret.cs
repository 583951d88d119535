using System.Security.Cryptography;
using System.Text.Json;
using Exchange.Rules;
using Exchange.Wallet.Files;
using Exchange.Wallet.Terminal;

namespace Exchange.Devnet.Daemon;

/// <summary>The content of <c>secret.json</c>. It outlasts <c>down</c>, so that an open dashboard works on.</summary>
internal sealed record ControlSecret(int Format, string Secret)
{
    private const int CurrentFormat = 1;
    private const int Digits = 32;

    /// <summary>One that is missing, damaged or has been open to others is replaced.</summary>
    public static string ReadOrCreate(DevnetFolder folder)
    {
        if (Read(folder.SecretFile) is { Length: Digits } kept && kept.All(char.IsAsciiHexDigit))
        {
            return kept;
        }

        var made = new ControlSecret(CurrentFormat, RandomNumberGenerator.GetHexString(Digits, lowercase: true));
        File.Delete(folder.SecretFile);
        SafeFile.CreateSecret(folder.SecretFile, file => JsonSerializer.Serialize(file, made, Output.JsonStyle));
        return made.Secret;
    }

    private static string? Read(string path)
    {
        const UnixFileMode Shared = UnixFileMode.GroupRead | UnixFileMode.OtherRead;
        try
        {
            return OperatingSystem.IsWindows() || (File.GetUnixFileMode(path) & Shared) == 0
                ? SafeFile.ReadJson<ControlSecret>(path, CurrentFormat).Secret
                : null;
        }
        catch (Exception error) when (error is FileNotFoundException or BadInputException)
        {
            return null;
        }
    }
}
