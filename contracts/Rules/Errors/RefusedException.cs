namespace Exchange.Rules;

/// <summary>A well-formed request was refused or failed. Commands print the message and exit with code 1.</summary>
public class RefusedException(string message, Exception? cause = null) : Exception(message, cause);
