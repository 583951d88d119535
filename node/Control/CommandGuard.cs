using System.Security.Cryptography;
using Exchange.Bindings;
using Exchange.Node.Wire;
using Exchange.Wallet.Keys;
using Google.Protobuf;
using Grpc.Core;

namespace Exchange.Node.Control;

/// <summary>Lets each command of the owner through once. It needs no clock and stores nothing.</summary>
internal sealed class CommandGuard(Address owner)
{
    private const int MaxClients = 1024;

    private readonly Dictionary<ulong, ulong> _lastSequences = [];

    public ByteString Challenge { get; private set; } = NewChallenge();

    public static V1.SignedCommand Sign(V1.Command command, Key key)
    {
        var bytes = command.ToByteString();
        return new V1.SignedCommand { Command = bytes, Signature = key.Sign(Digest(bytes)).ToWire() };
    }

    public V1.Command Admit(V1.SignedCommand signed)
    {
        if (Signers.Recover(Digest(signed.Command), signed.Signature.ToSignature()) != owner)
        {
            throw Messages.Refusal(StatusCode.Unauthenticated, "Only the node's owner can command it.");
        }

        var command = Parse(signed.Command);
        lock (_lastSequences)
        {
            if (_lastSequences.Count == MaxClients)
            {
                // Clients can be forgotten only together with the challenge that their commands quote.
                _lastSequences.Clear();
                Challenge = NewChallenge();
            }

            if (command.Challenge != Challenge)
            {
                throw Messages.Refusal(StatusCode.Aborted, "The challenge is stale. Ask for the status again.");
            }

            if (command.Sequence <= _lastSequences.GetValueOrDefault(command.Client))
            {
                throw Messages.Refusal(StatusCode.AlreadyExists, "That command has been carried out already.");
            }

            _lastSequences[command.Client] = command.Sequence;
        }

        return command;
    }

    private static V1.Command Parse(ByteString bytes)
    {
        try
        {
            return V1.Command.Parser.ParseFrom(bytes);
        }
        catch (InvalidProtocolBufferException)
        {
            throw Messages.Refusal(StatusCode.InvalidArgument, "The signed bytes are not a command.");
        }
    }

    private static Hash Digest(ByteString command) =>
        Signers.PersonalDigest([.. "Exchange node command\n"u8, .. command.Span]);

    private static ByteString NewChallenge() => ByteString.CopyFrom(RandomNumberGenerator.GetBytes(16));
}
