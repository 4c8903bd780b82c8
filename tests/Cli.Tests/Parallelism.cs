// These tests mostly wait, for another process or for the engine's leases, so more run at once than there may be cores.
[assembly: Xunit.v3.Parallelization(MaxThreads = 5)]
