namespace HvacCloud.Service.Api;

/// <summary>A refusal, whose message becomes a problem's detail.</summary>
internal sealed class ApiException(int status, string detail) : Exception(detail)
{
    public int Status { get; } = status;

    public static ApiException NotFound(string detail) => new(404, detail);

    public static ApiException NoBuilding(string id) => NotFound($"There is no building '{id}'.");
}
