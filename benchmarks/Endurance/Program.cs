// A year of trouble under a controller: `rules`, unless the first argument names another.
using HvacCloud.Solver.Controllers;
using HvacCloud.Testing;
using NodaTime;

const int Days = 365;

using var run = new TroubledRun(args.FirstOrDefault(ControllerCatalog.Rules), Instant.FromUtc(2026, 1, 1, 0, 0), Days, seed: 1);
var count = await run.RunAsync(48 * Days, CancellationToken.None);

Console.WriteLine($"{count.Slots} slots, {count.Solves} solved and {count.Releases} released, none planned twice.");
Console.WriteLine($"{count.Answers} answers, none past a limit.");
Console.WriteLine($"{count.Edits} edits and overrides, {count.Restarts} restarts, {count.ClockChanges} clock changes.");
Console.WriteLine($"Faults: {string.Join(", ", count.FaultCodes.Order(StringComparer.Ordinal))}.");
Console.WriteLine($"{Environment.CpuUsage.TotalTime.TotalSeconds:F0} s of CPU.");
