namespace Exchange.Rules;

/// <summary>Something that the user wrote cannot be used. Commands print the message and exit with code 2.</summary>
/// <param name="cause">What is wrong, as a sentence.</param>
/// <param name="remedy">What to do about it, as a sentence.</param>
/// <param name="file">The file or command-line option that holds it.</param>
/// <param name="line">Its line in that file, from 1.</param>
public sealed class BadInputException(string cause, string? remedy = null, string? file = null, int? line = null)
    : Exception(Place(file, line) + cause + (remedy is null ? "" : " " + remedy))
{
    public string Cause { get; } = cause;

    public string? Remedy { get; } = remedy;

    public string? File { get; } = file;

    public int? Line { get; } = line;

    private static string Place(string? file, int? line) => (file, line) switch
    {
        (null, _) => "",
        (_, null) => $"{file}: ",
        _ => $"{file}, line {line}: ",
    };
}
