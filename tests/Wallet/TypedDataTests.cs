using System.Text.Json.Nodes;
using Exchange.Bindings;
using Exchange.Rules;
using Exchange.Tests.Support;
using Exchange.Wallet.Keys;
using Nethereum.Signer;
using Nethereum.Signer.EIP712;

namespace Exchange.Tests.Wallet;

/// <summary>The messages that the contracts check, signed from their EIP-712 JSON by two other programs.</summary>
public sealed class TypedDataTests
{
    private static readonly Key s_key = Key.FromLabel("owner");
    private static readonly Address s_exchange = Key.FromLabel("exchange").Address;
    private static readonly SigningDomain s_domain = new(8453, s_exchange);
    private static readonly Slot s_slot = new(70_000);

    /// <summary>Each message, and its fields as "type name value". Negative values test the padding.</summary>
    private static readonly Dictionary<string, (IMessage Message, string Fields)> s_samples = new()
    {
        ["Order"] = (
            new OrderMessage(3, s_slot, 65_535, Carrier.Heat, [1, 2, 255]),
            "uint32 participant 3; uint32 slot 70000; uint16 revision 65535; uint8 carrier 1; bytes steps 0x0102ff"),
        ["Receipt"] = (new ReceiptMessage(3, s_slot, 2), "uint32 participant 3; uint32 slot 70000; uint16 revision 2"),
        ["Reading"] = (
            new ReadingMessage(3, s_slot, new Reading(new(-900), new(-40), 60, new(-5))),
            "uint32 participant 3; uint32 slot 70000; int32 net -900; int32 outage -40; uint32 outageSeconds 60; "
            + "int32 reserve -5"),
        ["Agreement"] = (
            new AgreementMessage(new Agreement(
                AgreementKind.Forward,
                AgreementMessage.Anyone,
                4,
                s_slot,
                96,
                [new(500), new(700)],
                new IndexedPrice(new(-1), new(-2), new(-3), new(-4), new(5)))
            {
                Premium = new((Int128)1 << 100),
                Margin = new(6),
                Expires = new(7),
                Nonce = ulong.MaxValue,
            }),
            "uint8 kind 0; uint32 buyer 4294967295; uint32 seller 4; uint32 first 70000; uint32 slots 96; "
            + "uint32[] shape [500,700]; int64 base -1; int64 perDegree -2; int32 baseTemperature -3; int64 min -4; "
            + "int64 max 5; uint128 premium 1267650600228229401496703205376; int64 margin 6; uint32 expires 7; "
            + "uint64 nonce 18446744073709551615"),
        ["Cancel"] = (new CancelMessage(9), "uint32 id 9"),
        ["Temperature"] = (new TemperatureMessage(s_slot, new(-7500)), "uint32 slot 70000; int32 millidegrees -7500"),
        ["ReserveOffer"] = (
            new ReserveOfferMessage(1, 2, s_slot, new(-3)),
            "uint32 provider 1; uint32 buyer 2; uint32 slot 70000; int64 price -3"),
        ["ReserveCall"] = (
            new ReserveCallMessage(s_slot, new ReserveCall(2, 1, new(-100), new(-3)), 8),
            "uint32 buyer 2; uint32 provider 1; uint32 slot 70000; int32 energy -100; int64 price -3; uint32 nonce 8"),
    };

    public static TheoryData<string> Types => [.. s_samples.Keys];

    [Theory]
    [MemberData(nameof(Types))]
    public void Nethereum_gives_the_same_signature(string type) => Assert.Equal(
        new Eip712TypedDataSigner().SignTypedDataV4(JsonOf(type), new EthECKey(s_key.Export(), isPrivate: true)),
        SignatureOf(type));

    [Theory]
    [MemberData(nameof(Types))]
    public async Task Cast_gives_the_same_signature(string type) => Assert.Equal(
        await Foundry.CastAsync("wallet", "sign", "--data", JsonOf(type), "--private-key", Hex.Encode(s_key.Export())),
        SignatureOf(type));

    private static string SignatureOf(string type) =>
        s_key.Sign(s_domain, s_samples[type].Message).Signature.ToString();

    /// <summary>The request that a wallet takes for <c>eth_signTypedData_v4</c>.</summary>
    private static string JsonOf(string type)
    {
        var (domainFields, domain) = Parse(
            $"string name Exchange; string version 1; uint256 chainId 8453; address verifyingContract {s_exchange}");
        var (fields, message) = Parse(s_samples[type].Fields);
        return new JsonObject
        {
            ["types"] = new JsonObject { ["EIP712Domain"] = domainFields, [type] = fields },
            ["primaryType"] = type,
            ["domain"] = domain,
            ["message"] = message,
        }.ToJsonString();
    }

    private static (JsonArray Fields, JsonObject Values) Parse(string text)
    {
        var (fields, values) = (new JsonArray(), new JsonObject());
        foreach (var words in text.Split("; ").Select(field => field.Split(' ')))
        {
            var (type, name, value) = (words[0], words[1], words[2]);
            fields.Add(new JsonObject { ["name"] = name, ["type"] = type });
            values[name] = type.EndsWith(']') ? JsonNode.Parse(value) : value;
        }

        return (fields, values);
    }
}
