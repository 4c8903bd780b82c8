namespace HvacCloud.Service.Storage;

/// <summary>
/// The numbers that stand for a building's zones, or its AHUs, in keys and property names, so that a name may be any text of any
/// length. A name keeps its number for the building's life: a zone that is taken out and put back finds its rows again.
/// </summary>
internal sealed class KeyNumbers
{
    private readonly Dictionary<string, int> numbers;
    private readonly HashSet<string> present;

    /// <param name="numbered">The names that already have a number, which is their index.</param>
    /// <param name="present">The names in the building now. Those that are new get the next numbers.</param>
    public KeyNumbers(IEnumerable<string> numbered, IEnumerable<string> present)
    {
        List<string> names = [.. present];
        Names = [.. numbered.Union(names)];
        numbers = Names.Index().ToDictionary(name => name.Item, name => name.Index);
        this.present = [.. names];
    }

    public IReadOnlyList<string> Names { get; }

    public int NumberOf(string name) => numbers[name];

    /// <summary>The name with a number, or null where the building does not have it now.</summary>
    public string? NameOf(int number) => number < Names.Count && present.Contains(Names[number]) ? Names[number] : null;
}
