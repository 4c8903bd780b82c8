using HvacCloud.Solver.Joint.Kernel;

namespace HvacCloud.Solver.Joint.Ahus;

/// <summary>
/// The AHU's own terms in one step's rows of its Newton system. The zones' terms are <see cref="AhuSystem"/>'s.
/// </summary>
internal readonly ref struct StepEquations(SaddleSystem system, ReadOnlySpan<int> rows, AhuShape shape, AhuStep step)
{
    /// <summary>A price needs curvature only where no zone can answer it, so it gets next to none.</summary>
    private const double PriceDamping = 1e-9;

    /// <summary>Keeps the damper's curvature finite when it is shut.</summary>
    private const double NearlyShut = 0.05;

    private readonly ReadOnlySpan<int> rows = rows;

    public void Add(Broadcast broadcast)
    {
        var springs = step.Linearise(broadcast.Barrier);
        AddCoupling(Unknown.AirPrice, step.Supply, springs.Supply);
        AddCoupling(Unknown.CoilPrice, step.Coil, springs.Coil);
        AddCoupling(Unknown.MixPrice, step.Mix);
        AddRange(Unknown.Damper, springs.Damper);
        system.Values[rows[Unknown.Damper]] -= step.Data.LatentCostPerKgS * step.Returns.FlowKgS;
        if (step.Data.HasFloor)
        {
            AddCoupling(Unknown.FloorPrice, step.Floor, springs.Floor);
            AddRange(Unknown.UnusedShare, springs.UnusedShare);
        }

        SetDamping(broadcast.Damping);
    }

    /// <summary>A coupling whose price changes with its quantity.</summary>
    private void AddCoupling(int price, in Coupling coupling, in Spring spring)
    {
        AddCoupling(price, coupling);
        system[rows[price], rows[price]] -= 1 / spring.Stiffness[0];
        system.Values[rows[price]] -= spring.Force[0] / spring.Stiffness[0];
    }

    /// <summary>The zones answer with their new totals, so the present ones are taken off.</summary>
    private void AddCoupling(int price, in Coupling coupling)
    {
        system.Values[rows[price]] += coupling.ByReturns.Dot(step.Returns);
        AddSlope(price, Unknown.Damper, coupling.Price, coupling.ByDamper);
        AddSlope(price, Unknown.SupplyCo2, coupling.Price, coupling.BySupplyCo2);
        if (shape.HasFloor)
            AddSlope(price, Unknown.UnusedShare, coupling.Price, coupling.ByUnusedShare);
    }

    private void AddSlope(int price, int decision, double priceValue, double slope)
    {
        system[rows[price], rows[decision]] += slope;
        system.Values[rows[decision]] -= priceValue * slope;
    }

    private void AddRange(int decision, in Spring spring)
    {
        system[rows[decision], rows[decision]] += spring.Stiffness[0];
        system.Values[rows[decision]] -= spring.Force[0];
    }

    /// <summary>
    /// Damping follows the flow, or an idle AHU's damper could never find the end at which air would be worth buying. The damper
    /// also gets a convex stand-in for the curvature of its products with the totals.
    /// </summary>
    private void SetDamping(double weight)
    {
        var flowKgS = step.Returns.FlowKgS + step.Data.LeakKgS;
        double decision = weight * shape.CostPerKgS * flowKgS, price = PriceDamping * flowKgS / shape.CostPerKgS;
        var opening = Math.Max(step.Damper, NearlyShut);
        var products =
            Math.Abs(step.Mix.Price * step.Mix.ByDamper) + step.Floor.Price * step.Data.OutdoorAirUsedKgS / (opening * opening);

        system.Damping[rows[Unknown.AirPrice]] = price;
        system.Damping[rows[Unknown.CoilPrice]] = price * Typical.WarmthK * Typical.WarmthK;
        system.Damping[rows[Unknown.MixPrice]] = price * Typical.Co2ChangePpm * Typical.SupplyCo2RangePpm;
        system.Damping[rows[Unknown.Damper]] = decision + products;
        system.Damping[rows[Unknown.SupplyCo2]] = decision / (Typical.SupplyCo2RangePpm * Typical.SupplyCo2RangePpm);
        if (shape.HasFloor)
            (system.Damping[rows[Unknown.FloorPrice]], system.Damping[rows[Unknown.UnusedShare]]) = (price, decision);
    }
}
