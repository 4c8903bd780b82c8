using System.Text.Json;
using Azure.Data.Tables;

namespace HvacCloud.Service.Storage;

/// <summary>A small record kept whole in one property of an entity.</summary>
internal static class JsonEntity
{
    private const string Property = "Json";

    public static TableEntity From<T>(string partition, string row, T value)
    {
        var entity = EntityTable.NewEntity(partition, row);
        entity[Property] = JsonSerializer.Serialize(value, StoredFormat.Json);
        return entity;
    }

    public static T Read<T>(TableEntity entity) => JsonSerializer.Deserialize<T>(entity.GetString(Property), StoredFormat.Json)!;

    public static bool SameValue(TableEntity one, TableEntity other) => one.GetString(Property) == other.GetString(Property);
}
