using System.Text.Json.Nodes;
using CsCheck;
using Exchange.Bindings;
using Exchange.Rules;
using Exchange.Tests.Support;
using Exchange.Wallet.Keys;
using Hash = Exchange.Bindings.Hash;

namespace Exchange.Tests.Wallet;

public sealed class SignatureTests
{
    private static readonly Key s_key = Key.FromLabel("owner");
    private static readonly Address s_exchange = Key.FromLabel("exchange").Address;

    [Fact]
    public void The_mail_example_of_EIP_712_gives_its_published_signature()
    {
        var vector = JsonNode.Parse(File.ReadAllText(Checkout.Shared("data/wallet/eip712-mail.json")))!;
        var typed = vector["typedData"]!;
        var contract = Address.Parse((string)typed["domain"]!["verifyingContract"]!);
        var domain = new SigningDomain(1, contract, "Ether Mail");

        var signed = Key.FromLabel("cow").Sign(domain, new Mail((string)vector["encodeType"]!, typed["message"]!));

        Assert.Equal((string?)vector["domainSeparator"], domain.Separator.ToString());
        Assert.Equal((string?)vector["digest"], domain.Digest(signed.Message).ToString());
        Assert.Equal((string?)vector["signature"], signed.Signature.ToString());
        Assert.Equal((string?)vector["signer"], signed.Signer(domain).ToString());
    }

    [Fact]
    public void The_native_and_the_managed_library_give_the_same_bytes()
    {
        var native = NativeCurve.TryLoad();
        Assert.SkipWhen(native is null, "libsecp256k1 does not load on this platform.");
        var managed = new ManagedCurve();

        Gen.Int.Sample(
            number =>
            {
                var secret = Hash.Keccak($"key {number}").ToArray();
                var digest = Hash.Keccak($"message {number}").ToArray();
                byte[] fast = new byte[64], slow = new byte[64], derived = new byte[65], recovered = new byte[65];
                var parity = native.Sign(secret, digest, fast);
                Assert.Equal(parity, managed.Sign(secret, digest, slow));
                Assert.Equal(fast, slow);
                Assert.True(native.TryDerive(secret, derived));
                Assert.True(managed.TryRecover(digest, fast, parity, recovered));
                Assert.Equal(derived, recovered);
            },
            seed: "0000000000aa",
            iter: 30);
    }

    [Fact]
    public void An_order_is_bound_to_its_chain_contract_and_slot()
    {
        var domain = new SigningDomain(1, s_exchange);
        var order = s_key.Sign(domain, new OrderMessage(3, new Slot(7), 0, Carrier.Electricity, Curve.Of()));

        Assert.Equal(s_key.Address, order.Signer(domain));
        Assert.NotEqual(s_key.Address, order.Signer(new SigningDomain(2, s_exchange)));
        Assert.NotEqual(s_key.Address, order.Signer(new SigningDomain(1, s_key.Address)));
        Assert.NotEqual(s_key.Address, (order with { Message = order.Message with { Slot = new(8) } }).Signer(domain));
    }

    [Fact]
    public void Bytes_that_no_key_signed_have_no_signer()
    {
        Assert.Null(Signers.Recover(default, default));
        Assert.Null(Signers.Recover(default, new Signature(Enumerable.Repeat(byte.MaxValue, 64).ToArray())));
    }

    [Fact]
    public void Steps_unpack_only_in_the_order_of_a_curve()
    {
        var curve = Curve.Of(new Step(StepKind.Sell, new(2), new(-1)), new Step(StepKind.Buy, new(1), new(258)));
        var packed = PackedSteps.Pack(curve);

        Assert.Equal("0x" + "00000000010000000000000102" + "0100000002ffffffffffffffff", Hex.Encode(packed));
        Assert.True(PackedSteps.TryUnpack(packed, out var unpacked));
        Assert.Equal(curve.Steps, unpacked.Steps);
        Assert.False(PackedSteps.TryUnpack([.. packed[13..], .. packed[..13]], out _));
        Assert.False(PackedSteps.TryUnpack(packed.AsSpan(1), out _));
    }

    [Fact]
    public void An_address_with_a_mistyped_letter_fails_its_checksum()
    {
        const string Cow = "0xCD2a3d9F938E13CD947Ec05AbC7FE734Df8DD826";

        Assert.Equal(Cow, Address.Parse(Cow.ToLowerInvariant()).ToString());
        Assert.Contains(
            "checksum", Assert.Throws<BadInputException>(() => Address.Parse(Cow.Replace('9', '8'))).Message);
    }

    private sealed record Mail(string Type, JsonNode Fields) : IMessage
    {
        public Hash StructHash()
        {
            var hasher = new StructHasher(stackalloc byte[StructHasher.BufferSize], Hash.Keccak(Type));
            hasher.Add(Person(Fields["from"]!));
            hasher.Add(Person(Fields["to"]!));
            hasher.Add(Hash.Keccak((string)Fields["contents"]!));
            return hasher.Finish();
        }

        private static Hash Person(JsonNode person)
        {
            var type = Hash.Keccak("Person(string name,address wallet)");
            var hasher = new StructHasher(stackalloc byte[StructHasher.BufferSize], type);
            hasher.Add(Hash.Keccak((string)person["name"]!));
            hasher.Add(Address.Parse((string)person["wallet"]!));
            return hasher.Finish();
        }
    }
}
