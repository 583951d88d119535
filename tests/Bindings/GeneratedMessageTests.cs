using System.Numerics;
using System.Reflection;
using CsCheck;
using Exchange.Bindings;
using Exchange.Bindings.Generated;
using Exchange.Rules;
using Nethereum.ABI;
using Nethereum.ABI.FunctionEncoding;
using Nethereum.ABI.FunctionEncoding.Attributes;
using Nethereum.ABI.Model;
using Nethereum.Contracts;

namespace Exchange.Tests.Bindings;

/// <summary>Holds every generated class against the ABI as Nethereum reads it from the compiled JSON.</summary>
public sealed class GeneratedMessageTests
{
    private readonly Random _random = new(1);

    public static TheoryData<string> Contracts => [.. Artifact.Names];

    [Theory]
    [MemberData(nameof(Contracts))]
    public void Every_function_has_a_message_that_codes_its_extreme_values(string contract)
    {
        var messages = ClassesOf(contract).Where(FunctionAttribute.IsFunctionType)
            .ToDictionary(type => ABITypedRegistry.GetFunctionABI(type).Sha3Signature);
        var abi = Artifact.Named(contract).Abi;

        Assert.Equal(abi.Functions.Select(function => function.Sha3Signature).Order(), messages.Keys.Order());
        Assert.All(abi.Functions, function =>
        {
            var message = messages[function.Sha3Signature];
            AssertRoundTrip(message, function.InputParameters);
            if (function.OutputParameters.Length > 0)
            {
                AssertRoundTrip(FunctionAttribute.GetAttribute(message).DTOReturnType, function.OutputParameters);
            }
        });
        AssertRoundTrip(
            ClassesOf(contract).Single(type => type.IsSubclassOf(typeof(ContractDeploymentMessage))),
            abi.Constructor?.InputParameters ?? []);
    }

    [Theory]
    [MemberData(nameof(Contracts))]
    public void Every_event_and_error_has_a_class_with_its_signature(string contract)
    {
        var events = ClassesOf(contract).Where(type => type.IsAssignableTo(typeof(IEventDTO)));
        var errors = Errors.All.ToDictionary(type => ABITypedRegistry.GetError(type).Sha3Signature);
        var abi = Artifact.Named(contract).Abi;

        Assert.Equal(abi.Events.Select(Shape).Order(), events.Select(ABITypedRegistry.GetEvent).Select(Shape).Order());
        Assert.All(abi.Errors, error => AssertRoundTrip(errors[error.Sha3Signature], error.InputParameters));

        static string Shape(EventABI one) =>
            one.Sha3Signature + string.Concat(one.InputParameters.Select(field => $" {field.Name} {field.Indexed}"));
    }

    [Fact]
    public void A_number_beyond_its_Solidity_type_is_never_sent()
    {
        Assert.ThrowsAny<Exception>(() => new ClearingAbi.BondFunction(-1).To(Address.Zero));
        Assert.ThrowsAny<Exception>(() => new ClearingAbi.BondFunction(1L << 32).To(Address.Zero));
    }

    [Fact]
    public void Damaged_call_data_is_read_or_passed_over_but_never_throws()
    {
        using var nowhere = new ChainClient(new Uri("http://127.0.0.1:1"));
        var (forwards, reserves) = (new ForwardsContract(nowhere, default), new ReservesContract(nowhere, default));
        var (clearing, exchange) = (new ClearingContract(nowhere, default), new ExchangeContract(nowhere, default));
        var terms = new Agreement(AgreementKind.Forward, 1, 0, default, 3, [new(5), new(7)], default);
        byte[][] calls =
        [
            forwards.Record(terms, default, default).Data,
            reserves.Pay([default, default]).Single().Data,
            clearing.SettleAndClear(new Slot(1), 0, [default], [], [1, 2]).Data,
            exchange.Settle(default, [default]).Single().Data,
        ];

        // Offsets and lengths end at the last byte of a word, so half of the damage goes there.
        Gen.Select(Gen.Int[0, calls.Length - 1], Gen.Select(Gen.Int[0, 999], Gen.Bool, Gen.Byte).Array[1, 3]).Sample(
            (call, changes) =>
            {
                byte[] data = [.. calls[call]];
                foreach (var (place, atWordEnd, value) in changes)
                {
                    var offset = place % (data.Length - CallData.SelectorSize);
                    data[CallData.SelectorSize + (atWordEnd ? offset | 31 : offset)] = value;
                }

                var found = forwards.AgreementsIn(data).Count + reserves.CallsIn(data).Count()
                    + CallData.Find<ClearingAbi.SettleAndClearFunction>(data).Count
                    + CallData.Find<ExchangeAbi.SettleFunction>(data).Count;
                Assert.InRange(found, 0, 2);
            },
            seed: "0000000000aa",
            iter: 1000,
            threads: 1);
    }

    private static Type[] ClassesOf(string contract) =>
        typeof(Errors).Assembly.GetType($"{typeof(Errors).Namespace}.{contract}Abi", throwOnError: true)!
            .GetNestedTypes(BindingFlags.NonPublic);

    /// <summary>Encodes values without the class, decodes them into it, and encodes the class again.</summary>
    private void AssertRoundTrip(Type type, Parameter[] parameters)
    {
        for (var round = 0; round < 4; round++)
        {
            var encoded = new ParametersEncoder().EncodeParameters(parameters, ValuesOf(parameters));
            var decoded = new ParameterDecoder().DecodeAttributes(encoded, type);
            Assert.Equal(encoded, new ParametersEncoder().EncodeParametersFromTypeAttributes(type, decoded));
        }
    }

    private object[] ValuesOf(Parameter[] parameters) => [.. parameters.Select(one => ValueOf(one.ABIType))];

    private object ValueOf(ABIType type) => type switch
    {
        TupleType tuple => ValuesOf(tuple.Components),
        ArrayType list => Enumerable.Range(0, list is StaticArrayType ? LengthOf(list) : _random.Next(3))
            .Select(_ => ValueOf(list.ElementType)).ToArray(),
        IntType => Extreme(type.Name),
        BoolType => _random.Next(2) == 0,
        StringType => "Häuschen",
        AddressType => Hex.Encode(Bytes(Address.Size)),
        _ => Bytes(type.IsDynamic() ? _random.Next(70) : int.Parse(type.Name["bytes".Length..], null)),
    };

    private static int LengthOf(ArrayType list) => int.Parse(list.Name[(list.Name.LastIndexOf('[') + 1)..^1], null);

    /// <summary>The least or the greatest value of an integer type.</summary>
    private BigInteger Extreme(string type)
    {
        var count = BigInteger.One << int.Parse(type.Split("int")[1], null);
        var least = type.StartsWith('u') ? 0 : -count / 2;
        return _random.Next(2) == 0 ? least : least + count - 1;
    }

    private byte[] Bytes(int length)
    {
        var bytes = new byte[length];
        _random.NextBytes(bytes);
        return bytes;
    }
}
