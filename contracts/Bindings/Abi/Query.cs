using Nethereum.ABI.FunctionEncoding.Attributes;
using Nethereum.Contracts;

namespace Exchange.Bindings;

/// <summary>
/// The message of a function that returns something. The type arguments let the compiler infer the type of the answer.
/// </summary>
internal abstract class Query<TMessage, TOutput, TAnswer> : FunctionMessage
    where TMessage : Query<TMessage, TOutput, TAnswer>, new()
    where TOutput : IOutput<TAnswer>, new();

/// <summary>What a function returned. The answer is its only value, or with several values the output itself.</summary>
internal interface IOutput<out TAnswer> : IFunctionOutputDTO
{
    TAnswer Answer { get; }
}
