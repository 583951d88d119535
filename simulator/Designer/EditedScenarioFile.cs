using System.Security.Cryptography;
using System.Text;
using Exchange.Rules;
using Exchange.Simulator.Scenarios;
using Exchange.Wallet.Files;

namespace Exchange.Simulator.Designer;

/// <summary>
/// The one scenario file that the designer was pointed at. That, and new files in <c>data</c> beside it, are all that
/// it ever writes; no request can name another place.
/// </summary>
internal sealed class EditedScenarioFile
{
    public const int MaxUploadBytes = 256 << 20;

    private const string DataFolder = "data";
    private const int LongestFileName = 100;

    private const string Blank = """
        duration: 7d
        tariff: {import: 0.30, export: 0.08}
        participants:
          - name: home
            devices:
              - {type: load, profile: home, annual_kwh: 3500}

        """;

    private readonly string _startingText;
    private readonly Lock _writing = new();

    private EditedScenarioFile(string file, string startingText) =>
        (File, _startingText) = (Path.GetFullPath(file), startingText);

    public string File { get; }

    private string Folder => Path.GetDirectoryName(File)!;

    /// <summary>
    /// Chooses the file to edit. A YAML path is used as given, even if it is new. An example becomes a file of its name
    /// in the working folder. A folder of meter files, or no argument, becomes <c>scenario.yaml</c>. If the chosen file
    /// exists, it is opened.
    /// </summary>
    public static EditedScenarioFile For(string? scenario)
    {
        if (scenario is not null && Path.GetExtension(scenario).ToLowerInvariant() is ".yaml" or ".yml"
            && !Path.Exists(scenario))
        {
            return new EditedScenarioFile(scenario, Blank);
        }

        var source = ScenarioSource.Find(scenario);
        var file = scenario switch
        {
            null => ScenarioSource.UsualFile,
            _ when System.IO.File.Exists(scenario) => scenario,
            _ when source.Folder != "" => Path.Combine(source.Folder, ScenarioSource.UsualFile),
            _ => $"{source.DefaultName}.yaml",
        };
        return new EditedScenarioFile(file, source.Text);
    }

    /// <summary>The text, and a version that stands for the file as it is now; null if there is no file yet.</summary>
    public (string Yaml, string? Version) Read()
    {
        lock (_writing)
        {
            return System.IO.File.Exists(File) ? (YamlFile.ReadText(File, []), Version()) : (_startingText, null);
        }
    }

    public Scenario Load(string yaml) => ScenarioSource.FromText(yaml, Folder, Path.GetFileName(File)).Load();

    /// <summary>Saves, unless the file is no longer the <paramref name="version"/> that was edited.</summary>
    /// <returns>The new version.</returns>
    public string? Save(string yaml, string? version)
    {
        lock (_writing)
        {
            if (Version() is { } onDisk && onDisk != version)
            {
                throw new RefusedException(
                    $"{Path.GetFileName(File)} has changed on disk since this page read it, and is left as it is. "
                    + "Copy your text from the YAML tab, then reload the page.");
            }

            // Replacing a link would cut it, and replacing a file would reset who may read it.
            var existing = new FileInfo(File);
            var target = existing.LinkTarget is null
                ? File
                : existing.ResolveLinkTarget(returnFinalTarget: true)!.FullName;
            SafeFile.Replace(target, stream =>
            {
                if (!OperatingSystem.IsWindows() && System.IO.File.Exists(target) && stream is FileStream draft)
                {
                    System.IO.File.SetUnixFileMode(draft.SafeFileHandle, System.IO.File.GetUnixFileMode(target));
                }

                stream.Write(Encoding.UTF8.GetBytes(yaml));
            });
            return Version();
        }
    }

    /// <summary>Stores an upload. A file of the same name is reused if identical, and never replaced.</summary>
    /// <returns>Its path from the scenario.</returns>
    public async Task<string> KeepAsync(string name, Stream content, CancellationToken cancellation)
    {
        var plain = PlainName(name);
        var folder = Directory.CreateDirectory(Path.Combine(Folder, DataFolder)).FullName;
        var draft = Path.Combine(folder, $".{Path.GetRandomFileName()}.tmp");
        try
        {
            await using (var stream = new FileStream(draft, FileMode.CreateNew))
            {
                await content.CopyToAsync(stream, cancellation);
            }

            return $"{DataFolder}/{Place(draft, folder, plain)}";
        }
        finally
        {
            System.IO.File.Delete(draft);
        }
    }

    /// <summary>A name that is one ordinary file on every system: no folders, no patterns, not hidden.</summary>
    private static string PlainName(string name)
    {
        var last = name[(name.LastIndexOfAny(['/', '\\']) + 1)..];
        var letters = last.Select(letter => char.IsLetterOrDigit(letter) || letter is '.' or '-' ? letter : '_');
        var plain = string.Concat(letters.TakeLast(LongestFileName)).Trim('.');
        return plain == "" ? throw new BadInputException("The file has no usable name.", "Rename it.") : plain;
    }

    private static string HashOf(string path)
    {
        using var stream = System.IO.File.OpenRead(path);
        return Convert.ToHexStringLower(SHA256.HashData(stream));
    }

    private string Place(string draft, string folder, string wanted)
    {
        lock (_writing)
        {
            for (var copy = 1; ; copy++)
            {
                var name = copy == 1
                    ? wanted
                    : $"{Path.GetFileNameWithoutExtension(wanted)}-{copy}{Path.GetExtension(wanted)}";
                var path = Path.Combine(folder, name);
                if (!Path.Exists(path))
                {
                    System.IO.File.Move(draft, path);
                    return name;
                }

                if (System.IO.File.Exists(path) && HashOf(path) == HashOf(draft))
                {
                    return name;
                }
            }
        }
    }

    private string? Version() => System.IO.File.Exists(File) ? HashOf(File) : null;
}
