using System.Text.Json;
using HvacCloud.Formats.Text;

namespace HvacCloud.Formats.Json;

/// <summary>A JSON value that knows where it stands in its file, so that a complaint about it can say so.</summary>
/// <param name="Name">Its key; for a list's item, the list's.</param>
/// <param name="Text">A string's value, or a number or a truth value as it was written.</param>
/// <param name="Children">An object's members or a list's items, in the file's order.</param>
internal sealed record JsonItem(
    string Place, long Line, string Name, JsonValueKind Kind, string Text, IReadOnlyList<JsonItem> Children)
{
    /// <summary>The member with a key, in any letter case; null where it is absent or null.</summary>
    public JsonItem? this[string key]
    {
        get
        {
            for (var i = 0; Kind == JsonValueKind.Object && i < Children.Count; i++)
            {
                if (Children[i].Name.Equals(key, StringComparison.OrdinalIgnoreCase))
                    return Children[i].Kind == JsonValueKind.Null ? null : Children[i];
            }

            return null;
        }
    }

    public JsonItem Required(string key) =>
        this[key] ?? throw Error($"'{key}' is missing{(Name.Length > 0 ? $" in {Spelling.Quote(Name)}" : "")}.");

    /// <summary>This object, once it is known to have no key but these, and none of them twice.</summary>
    public JsonItem WithKeys(string[] known)
    {
        if (Kind != JsonValueKind.Object)
            throw Expected("an object in { }");
        foreach (var member in Children)
        {
            if (!known.Contains(member.Name, StringComparer.OrdinalIgnoreCase))
                throw member.Error($"the key {Spelling.Quote(member.Name)} is unknown. {Spelling.Suggest(member.Name, known)}");
        }

        var seen = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
        return Children.FirstOrDefault(member => !seen.Add(member.Name)) is { } twice
            ? throw twice.Error($"the key {Spelling.Quote(twice.Name)} is given twice.")
            : this;
    }

    public IReadOnlyList<JsonItem> AsList() => Kind == JsonValueKind.Array ? Children : throw Expected("a list in [ ]");

    public string AsText() => Kind == JsonValueKind.String ? Text : throw Expected("text in double quotes");

    public bool AsTruth() =>
        Kind is JsonValueKind.True or JsonValueKind.False ? Kind == JsonValueKind.True : throw Expected("true or false");

    public double AsNumber() =>
        (Kind == JsonValueKind.Number ? Numbers.ParsePlain(Text) : null) ?? throw Expected("a finite number");

    public double AsNumber(Bounds bounds) =>
        AsNumber() is var value && bounds.Contains(value) ? value : throw Expected(bounds.ToString());

    public int AsWhole(Bounds bounds) =>
        AsNumber(bounds) is var value && double.IsInteger(value) ? (int)value : throw Expected("a whole number");

    /// <summary>The position of this text among some names, in any letter case.</summary>
    public int AsChoice(IReadOnlyList<string> names)
    {
        for (var i = 0; i < names.Count; i++)
        {
            if (names[i].Equals(AsText(), StringComparison.OrdinalIgnoreCase))
                return i;
        }

        throw Expected($"one of {string.Join(", ", names)}");
    }

    public InputException Error(string cause) => new(Place, Line, cause);

    public InputException Expected(string what) =>
        Error($"{(Name.Length > 0 ? Spelling.Quote(Name) : "the document")} must be {what}, but is {Shown()}.");

    private string Shown() => Kind switch
    {
        JsonValueKind.Object => "an object",
        JsonValueKind.Array => "a list",
        JsonValueKind.String => $"the text {Spelling.Quote(Text)}",
        _ => Spelling.Quote(Text).Trim('\''),
    };
}
