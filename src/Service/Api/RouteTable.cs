using HvacCloud.Control.Gateway;
using HvacCloud.Formats.Buildings;
using HvacCloud.Formats.Plans;
using HvacCloud.Formats.Tables;
using HvacCloud.Service.Api.Description;
using HvacCloud.Service.Api.Routes;
using HvacCloud.Service.Storage;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using static Microsoft.AspNetCore.Http.StatusCodes;

namespace HvacCloud.Service.Api;

/// <summary>
/// Every route, with the least role that may call it. Both hosts run this table, and openapi.json is made from it.
/// </summary>
internal static class RouteTable
{
    /// <summary>Where each table lies under a building's address.</summary>
    public static IReadOnlyList<(string Path, TableSchema Table)> Tables { get; } =
    [
        ("forecasts/site", SiteTable.Schema),
        ("forecasts/zones", ZoneTable.Schema),
        ("measurements", MeasurementTable.Schema),
        ("measurements/ahus", AhuTable.Schema),
        ("measurements/meters", MeterTable.Schema),
    ];

    public static void MapHvacApi(this IEndpointRouteBuilder routes)
    {
        var api = routes.MapGroup(HvacApi.Prefix);
        var building = api.MapGroup("/buildings/{id}");
        MapService(api.MapGroup("").WithTags("Service"));
        MapBuildings(api.MapGroup("/buildings").WithTags("Buildings"));
        MapRows(building.MapGroup("").WithTags("Rows"));
        MapPlans(building.MapGroup("/plans").WithTags("Plans"));
        MapControl(building.MapGroup("").WithTags("Control"));
        MapModel(building.MapGroup("/model").WithTags("Model"));
        MapEvents(building.MapGroup("/events").WithTags("Events"));
        MapSavings(building.MapGroup("").WithTags("Savings"));
        MapKeys(building.MapGroup("/keys").WithTags("Keys"));
    }

    private static void MapService(RouteGroupBuilder api)
    {
        api.MapGet("/health", StatusRoutes.HealthAsync).Open("Answers 200 once the service can reach its storage.");
        api.MapGet("/openapi.json", (ApiDescription description) => description.ServeAsync()).Open("This description.");
        api.MapGet("/me", KeyRoutes.WhoAmI).Needs(Role.Viewer, "The key's role and building.");
    }

    private static void MapBuildings(RouteGroupBuilder buildings)
    {
        buildings.MapGet("", StatusRoutes.ListAsync)
            .Needs(Role.Viewer, "The buildings that the key may see, each with its status.");
        buildings.MapGet("/{id}", BuildingRoutes.Get).Needs(Role.Viewer, "building.json, with an ETag.")
            .Produces<BuildingFile>().Produces(Status304NotModified);
        buildings.MapPut("/{id}", BuildingRoutes.PutAsync).Needs(Role.Admin, "Makes or replaces a building. Honours If-Match.")
            .Takes<BuildingFile>().Produces<BuildingFile>().Produces<BuildingFile>(Status201Created);
        buildings.MapDelete("/{id}", BuildingRoutes.DeleteAsync)
            .Needs(Role.Admin, "Deletes a building, its rows, plans and keys.")
            .Produces(Status204NoContent);
        buildings.MapGet("/{id}/status", StatusRoutes.GetAsync).Needs(Role.Viewer, "The building's health, and what is wrong.");
        buildings.MapPut("/{id}/gateways/{gateway}/faults", FaultRoutes.PutAsync)
            .Needs(Role.Gateway, "Replaces a gateway's faults. The status shows them for 15 minutes.")
            .Takes<FaultsBody>().Produces(Status204NoContent);
        buildings.MapGet("/{id}/changes", KeyRoutes.ListChangesAsync).Needs(Role.Viewer, "Who changed what, newest first.");
    }

    private static void MapRows(RouteGroupBuilder building)
    {
        foreach (var (path, table) in Tables)
        {
            var rows = new RowRoutes(table);
            building.MapPost(path, rows.PostAsync).WithMetadata(table)
                .Needs(Role.Gateway, $"Stores rows of {table.FileName}. A row sent again replaces only its own columns.");
            building.MapGet(path, rows.GetAsync).WithMetadata(table)
                .Needs(Role.Viewer, $"The rows of {table.FileName}, earliest first.");
        }

        building.MapGet("/conditions", ConditionRoutes.ListAsync)
            .Needs(Role.Viewer, "Each step's weather, price and band, as plans assume them. The coming horizon unless bounded.");
        building.MapGet("/bands", ConditionRoutes.ListBandsAsync)
            .Needs(Role.Viewer, "Each zone's band as it holds now, with events and overrides.");
    }

    private static void MapPlans(RouteGroupBuilder plans)
    {
        plans.MapPost("", PlanRoutes.PostAsync)
            .Needs(Role.Operator, "Plans a slot, once; ahead of the slot, as a preview. 409 while the timer would skip it.")
            .Takes<PlanBody>(required: false).Produces<PlanPending>(Status202Accepted);
        plans.MapGet("", PlanRoutes.ListAsync).Needs(Role.Viewer, "Summaries of the plans, earliest first.");
        plans.MapGet("/latest", PlanRoutes.GetLatestAsync).Needs(Role.Viewer, "The plan of the latest slot that has one.")
            .Produces<Plan>().Produces(Status304NotModified);
        plans.MapGet("/{slot}", PlanRoutes.GetAsync).Needs(Role.Viewer, "A slot's plan, or 202 while it is being made.")
            .Produces<Plan>().Produces<PlanPending>(Status202Accepted).Produces(Status304NotModified);
    }

    private static void MapControl(RouteGroupBuilder building)
    {
        building.MapPut("/mode", BuildingRoutes.PutModeAsync).Needs(Role.Operator, "Sets the mode.").Takes<ModeChoice>();
        building.MapGet("/setpoints", GatewayRoutes.GetSetpointsAsync).Needs(Role.Viewer, "What to write now, on a lease.")
            .WithName(nameof(Setpoints)).AddEndpointFilter(LastSetpoints.FilterAsync);
        building.MapGet("/overrides", OverrideRoutes.ListAsync).Needs(Role.Viewer, "The overrides that still last.");
        building.MapPut("/overrides/{**zone}", OverrideRoutes.PutAsync)
            .Needs(Role.Operator, "Overrides a zone, for a week at most. Values that are not given stay as they were.")
            .Takes<OverrideBody>();
        building.MapDelete("/overrides/{**zone}", OverrideRoutes.DeleteAsync)
            .Needs(Role.Operator, "Ends a zone's override, if any.")
            .Produces(Status204NoContent);
    }

    private static void MapModel(RouteGroupBuilder model)
    {
        model.MapGet("", ModelRoutes.GetAsync).Needs(Role.Viewer, "model.json: what has been learned of the building.");
        model.MapPut("", ModelRoutes.PutAsync).Needs(Role.Admin, "Replaces the learned model, and gives it the next version.")
            .Takes<LearnedModel>();
        model.MapDelete("", ModelRoutes.DeleteAsync)
            .Needs(Role.Operator, "Forgets the learned model. Plans follow building.json until the next refit.")
            .Produces(Status204NoContent);
        model.MapPut("/pinned", ModelRoutes.PinAsync)
            .Needs(Role.Operator, "Pins the model or frees it. A pinned one is tested each day, but never replaced.")
            .Takes<PinChoice>();
        model.MapPost("/refit", ModelRoutes.RefitAsync).Needs(Role.Operator, "Refits the model without waiting for the night.")
            .Produces(Status202Accepted);
    }

    private static void MapEvents(RouteGroupBuilder events)
    {
        events.MapGet("", EventRoutes.ListAsync).Needs(Role.Viewer, "The demand-response events, earliest first.");
        events.MapPut("/{**eventId}", EventRoutes.PutAsync)
            .Needs(Role.Operator, "Makes or replaces an event. If it lies within the horizon, the slot is planned again.")
            .Takes<EventBody>();
        events.MapDelete("/{**eventId}", EventRoutes.DeleteAsync).Needs(Role.Operator, "Calls an event off, if there is one.")
            .Produces(Status204NoContent);
    }

    private static void MapSavings(RouteGroupBuilder building)
    {
        building.MapGet("/savings", SavingsRoutes.GetAsync)
            .Needs(Role.Viewer, "What the live days saved, as `hvac savings --json` gives it. The bounds choose the live days.");
        building.MapGet("/peak", SavingsRoutes.GetPeakAsync).Needs(Role.Viewer, "The billing month's peak so far.");
    }

    private static void MapKeys(RouteGroupBuilder keys)
    {
        keys.MapPost("", KeyRoutes.PostAsync).Needs(Role.Admin, "Makes a key for the building, and shows it this once.")
            .Takes<KeyBody>().Produces<NewKey>(Status201Created);
        keys.MapGet("", KeyRoutes.ListAsync).Needs(Role.Admin, "The building's keys, without their secrets.");
        keys.MapDelete("/{keyId}", KeyRoutes.DeleteAsync).Needs(Role.Admin, "Revokes a key.").Produces(Status204NoContent);
    }
}
