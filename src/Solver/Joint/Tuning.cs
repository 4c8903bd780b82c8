namespace HvacCloud.Solver.Joint;

internal static class Tuning
{
    public const double FractionToBoundary = 0.95;
    public const double LeastPivot = 0.5;
    public const double FlowDamping = 0.3;
    public const double DamperDamping = 0.3;
    public const double ColdBarrier = 0.1;
    public const double WarmBarrier = 2e-3;
    public const double FinalBarrier = 2e-5;
    public const double Shrink = 0.3;
    public const double Tolerance = 2e-3;
    public const double Push = 3;
    public const double PushT = 10;
    public const int MostRounds = 160;
    public const double AhuWeight = 1;
    public const double Anneal = 1.3, Jam = 0.2, Grow = 3, MostBarrier = 0.3, Pw = 2, DT = 1e-1, DC = 1e-1, DA = 1e-2, JD = 1, BQ = 0, BF = 0.02, BK = 0, DY = 1, Relax = 1, Least = 1e-7, RelGap = 1e-4, Keep = 1, G = 0, B = 0.3, GC = 0, BC = 1, BM = 0.5;
}
