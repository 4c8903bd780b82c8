using HvacCloud.Formats;
using HvacCloud.Functions;
using Microsoft.Extensions.Hosting;

try
{
    await FunctionsHost.Build(args).RunAsync();
    return 0;
}
catch (InputException exception)
{
    Console.Error.WriteLine($"error: {exception.Message}");
    return 2;
}
