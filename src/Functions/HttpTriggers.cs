using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;

namespace HvacCloud.Functions;

/// <summary>Hands every request to the service's own route table, which checks the keys.</summary>
internal sealed class HttpTriggers(RequestDelegate routes)
{
    [Function("Http")]
    public Task HttpAsync([HttpTrigger(AuthorizationLevel.Anonymous, Route = "{*path}")] HttpRequest request)
    {
        // The worker has matched the request to this function, and routing would not match it a second time.
        request.HttpContext.SetEndpoint(null);
        request.RouteValues.Clear();
        return routes(request.HttpContext);
    }
}
