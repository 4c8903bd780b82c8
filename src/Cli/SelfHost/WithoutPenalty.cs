using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using DurableTask.Core;

namespace HvacCloud.Cli.SelfHost;

/// <summary>
/// The storage provider, without its penalty for a failure. After one, it has the engine take only one piece of work every ten
/// seconds. Waiting messages then outlast their visibility and fail in turn, and a whole fleet stalls over one lost request.
/// </summary>
/// <remarks>The penalty is no setting and the provider is sealed, so all other calls are passed on by a proxy.</remarks>
[SuppressMessage("Performance", "CA1852", Justification = "DispatchProxy derives from it at run time.")]
internal class WithoutPenalty : DispatchProxy
{
    private IOrchestrationService? provider;

    public static IOrchestrationService Wrap(IOrchestrationService provider)
    {
        var proxy = Create<IOrchestrationService, WithoutPenalty>();
        ((WithoutPenalty)proxy).provider = provider;
        return proxy;
    }

    protected override object? Invoke(MethodInfo? targetMethod, object?[]? args) => targetMethod!.Name switch
    {
        // The work that failed still backs off by itself.
        nameof(IOrchestrationService.GetDelayInSecondsAfterOnProcessException) => 0,
        nameof(IOrchestrationService.GetDelayInSecondsAfterOnFetchException) => 1,
        _ => targetMethod.Invoke(provider, BindingFlags.DoNotWrapExceptions, null, args, null),
    };
}
