using System.Diagnostics;
using System.Reflection;
using HvacCloud.Functions.Tests;

[assembly: AssemblyFixture(typeof(PublishedWorker))]

namespace HvacCloud.Functions.Tests;

/// <summary>src/Functions as <c>dotnet publish</c> lays it out for Azure.</summary>
public sealed class PublishedWorker : IAsyncLifetime
{
    public string Folder { get; } = Directory.CreateTempSubdirectory("hvac-worker-").FullName;

    public async ValueTask InitializeAsync()
    {
        var configuration = typeof(PublishedWorker).Assembly.GetCustomAttribute<AssemblyConfigurationAttribute>().Configuration;
        var project = Path.Combine(Repository.Root, "src", "Functions");
        using var publish = Process.Start(
            new ProcessStartInfo(
                "dotnet", ["publish", project, "--no-build", "--disable-build-servers", "-c", configuration, "-o", Folder])
            {
                RedirectStandardOutput = true,
            });
        var output = await publish.StandardOutput.ReadToEndAsync();
        await publish.WaitForExitAsync();
        Assert.True(publish.ExitCode == 0, output);
    }

    /// <summary>Starts the worker as the Functions host does, with both of its outputs piped.</summary>
    public Process Start(string hostUrl, string connection, string adminKey) => Process.Start(new ProcessStartInfo(
        "dotnet",
        [
            Path.Combine(Folder, "HvacCloud.Functions.dll"), "--functions-uri", hostUrl, "--functions-worker-id", "worker",
            "--functions-request-id", "request", "--functions-grpc-max-message-length", $"{int.MaxValue}",
        ])
    {
        WorkingDirectory = Folder,
        RedirectStandardOutput = true,
        RedirectStandardError = true,
        Environment =
        {
            ["FUNCTIONS_APPLICATION_DIRECTORY"] = Folder,
            ["AzureWebJobsStorage"] = connection,
            ["HVAC_ADMIN_KEY"] = adminKey,
            ["HVAC_TIMER"] = "on",
            ["APPLICATIONINSIGHTS_CONNECTION_STRING"] = "",
        },
    });

    public ValueTask DisposeAsync()
    {
        Directory.Delete(Folder, recursive: true);
        return ValueTask.CompletedTask;
    }
}
