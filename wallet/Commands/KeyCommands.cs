using System.CommandLine;
using System.Text;
using Exchange.Bindings;
using Exchange.Rules;
using Exchange.Wallet.Keys;
using Exchange.Wallet.Terminal;
using static Exchange.Wallet.Terminal.TextOptions;

namespace Exchange.Wallet.Commands;

/// <summary>The commands that need keys and no chain.</summary>
internal static class KeyCommands
{
    private const string PassphraseVariable = "EXCHANGE_PASSPHRASE";

    public static Command[] Create() => [New(), Import(), List(), ShowAddress(), Sign(), Verify()];

    private static Command New()
    {
        var command = new Command(
            "new", "Make a key, and show its recovery phrase once. Example: exchange wallet new --as ada");
        command.SetAction(request =>
        {
            var name = request.GetValue(WalletOptions.As) ?? WalletOptions.DefaultName;
            var keys = request.Folder().Keys;
            keys.EnsureFree(name);
            var phrase = Phrase.Generate();
            var key = phrase.Derive();
            Store(keys, name, key, Passwords.Choose(name));
            request.Print(
                new { name, key.Address, File = keys.PathOf(name), Phrase = phrase.Words },
                () => Tables.Facts(
                    ("Name", name),
                    ("Address", $"{key.Address}"),
                    ("File", keys.PathOf(name)),
                    ("Phrase", phrase.Words)));
            Console.Error.WriteLine("Write the phrase down. It restores the key, and is not shown again.");
        });
        return command;
    }

    private static Command Import()
    {
        var source = new Argument<string>("FILE")
        {
            Description = "A keystore v3 file, or text with a BIP-39 phrase or a private key in hexadecimal.",
        };
        var index = new Option<int>("--index")
        {
            HelpName = "N",
            Description =
                $"Which of a phrase's accounts, from 0. Its passphrase, if any, comes from {PassphraseVariable}.",
        };
        var command = new Command(
            "import", "Add a key from a file. Example: exchange wallet import phrase.txt --as ada")
        {
            source, index,
        };
        command.SetAction(request =>
        {
            var file = request.GetRequiredValue(source);
            var text = Keystore.ReadText(file).Trim();
            var name = request.GetValue(WalletOptions.As) ?? Path.GetFileNameWithoutExtension(file);
            var keys = request.Folder().Keys;
            keys.EnsureFree(name);
            string? password = null;
            var key = text.StartsWith('{')
                ? Keystore.Parse(text, file).Unlock(() => password = Passwords.Ask(file))
                : ReadPlainKey(text, request.GetValue(index), file);
            Store(keys, name, key, password ?? Passwords.Choose(name));
            request.Print(new { name, key.Address, File = keys.PathOf(name) }, $"Imported {key.Address} as {name}.");
        });
        return command;
    }

    private static Command List()
    {
        var command = new Command("list", "List the keys in the folder.");
        command.SetAction(request =>
        {
            var folder = request.Folder();
            var keys = new[] { folder.Keys, folder.Roles }
                .SelectMany(ring => ring.Names.Select(name => new { name, Address = StatedAddress(ring.PathOf(name)) }))
                .ToList();
            request.Print(new { keys }, () =>
            {
                if (keys.Count == 0)
                {
                    Tables.Line($"There is no key in {folder.Root}. Make one with `exchange wallet new`.");
                    return;
                }

                Tables.Rows(["Name", "Address"], keys.Select(key => new[] { key.name, $"{key.Address}" }));
            });
        });
        return command;
    }

    private static Command ShowAddress()
    {
        var command = new Command("address", "Print a key's address. Example: exchange wallet address --as ada");
        command.SetAction(request =>
        {
            var address = request.ChosenKey().Address;
            request.Print(new { address }, $"{address}");
        });
        return command;
    }

    private static Command Sign()
    {
        var text = new Argument<string>("TEXT") { Description = "What to sign, taken as UTF-8 text." };
        var command = new Command(
            "sign", "Sign a text as EIP-191 says. Example: exchange wallet sign \"I am Ada\" --as ada") { text };
        command.SetAction(request =>
        {
            var key = request.ChosenKey().Unlock();
            var signature = key.Sign(Signers.PersonalDigest(Encoding.UTF8.GetBytes(request.GetRequiredValue(text))));
            request.Print(new { key.Address, Signature = $"{signature}" }, $"{signature}");
        });
        return command;
    }

    private static Command Verify()
    {
        var text = new Argument<string>("TEXT") { Description = "What was signed." };
        var signed = new Argument<string>("SIGNATURE") { Description = "64 or 65 bytes in hexadecimal." };
        var claimed = Text("--address", "ADDRESS", "Who should have signed, if not the key of --as.");
        var command = new Command(
            "verify", "Check a signed text. Example: exchange wallet verify \"I am Ada\" 0x5d99… --as ada")
        {
            text, signed, claimed,
        };
        command.SetAction(request =>
        {
            var digits = Hex.Digits(request.GetRequiredValue(signed).Trim());
            var bytes = new byte[digits.Length / 2];
            if (!Hex.TryDecode(digits, bytes) || !Signature.TryRead(bytes, out var signature))
            {
                throw new BadInputException("That is not a signature.", "Give 0x and 130 hexadecimal digits.");
            }

            var address = request.GetValue(claimed) is { } given
                ? Address.Parse(given, claimed.Name)
                : request.ChosenKey().Address;
            var digest = Signers.PersonalDigest(Encoding.UTF8.GetBytes(request.GetRequiredValue(text)));
            var valid = Signers.Recover(digest, signature) == address;
            request.Print(new { valid, address }, $"{address} {(valid ? "signed" : "did not sign")} this text.");
            return valid ? 0 : 1;
        });
        return command;
    }

    private static Key ReadPlainKey(string text, int index, string file)
    {
        var secret = new byte[Key.Size];
        if (Hex.TryDecode(text, secret))
        {
            return new Key(secret);
        }

        if (!text.Any(letter => char.IsWhiteSpace(letter) || letter == ','))
        {
            throw new BadInputException(
                "The file holds no key.", "Give a keystore v3 file, a BIP-39 phrase, or 64 hexadecimal digits.", file);
        }

        return index >= 0
            ? Phrase.Parse(text, file).Derive(index, Environment.GetEnvironmentVariable(PassphraseVariable) ?? "")
            : throw new BadInputException("An account's number cannot be negative.", file: "--index");
    }

    private static void Store(KeyRing keys, string name, Key key, string password)
    {
        keys.Add(name, key, password);
        if (password.Length == 0)
        {
            Output.Warn("The password is empty, so whoever can read the file has the key.");
        }
    }

    /// <summary>One damaged file does not hide the others.</summary>
    private static Address? StatedAddress(string file)
    {
        try
        {
            return Keystore.Read(file).Address;
        }
        catch (BadInputException error)
        {
            Output.Warn(error.Message);
            return null;
        }
    }
}
