using System.Collections;
using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using DurableTask.AzureStorage;
using DurableTask.Core;

namespace HvacCloud.SelfHost;

/// <summary>
/// The storage provider, mended where a storage outage would outlast itself. Neither fault has a setting and the provider is
/// sealed, so all other calls are passed on by a proxy.
/// </summary>
[SuppressMessage("Performance", "CA1852", Justification = "DispatchProxy derives from it at run time.")]
internal class MendedProvider : DispatchProxy
{
    private const string RunningActivitiesField = "activeActivitySessions";

    private AzureStorageOrchestrationService? provider;
    private IDictionary? runningActivities;

    public static IOrchestrationService Wrap(AzureStorageOrchestrationService provider)
    {
        var field = provider.GetType().GetField(RunningActivitiesField, BindingFlags.Instance | BindingFlags.NonPublic)
            ?? throw new MissingFieldException(nameof(AzureStorageOrchestrationService), RunningActivitiesField);
        var proxy = Create<IOrchestrationService, MendedProvider>();
        var mended = (MendedProvider)proxy;
        (mended.provider, mended.runningActivities) = (provider, (IDictionary?)field.GetValue(provider));
        return proxy;
    }

    protected override object? Invoke(MethodInfo? targetMethod, object?[]? args) => targetMethod!.Name switch
    {
        // After one failure the provider would have the engine take one piece of work every ten seconds. Waiting messages then
        // outlast their visibility and fail in turn, and a whole fleet stalls. The work that failed still backs off by itself.
        nameof(IOrchestrationService.GetDelayInSecondsAfterOnProcessException) => 0,
        nameof(IOrchestrationService.GetDelayInSecondsAfterOnFetchException) => 1,
        nameof(IOrchestrationService.AbandonTaskActivityWorkItemAsync) => AbandonAsync((TaskActivityWorkItem)args![0]!),
        _ => targetMethod.Invoke(provider, BindingFlags.DoNotWrapExceptions, null, args, null),
    };

    /// <summary>
    /// When handing an activity back fails too, the provider goes on counting it as running, and turns its message away every
    /// time that it is delivered again.
    /// </summary>
    private async Task AbandonAsync(TaskActivityWorkItem activity)
    {
        try
        {
            await provider!.AbandonTaskActivityWorkItemAsync(activity);
        }
        catch
        {
            runningActivities!.Remove(activity.Id);
            throw;
        }
    }
}
