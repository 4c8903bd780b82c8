using System.IO.Compression;
using System.Xml.Linq;

namespace HvacCloud.Formats.Tests;

/// <summary>Writes the least that makes an .xlsx file: text, numbers and dates.</summary>
internal static class Workbooks
{
    private const string Office = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

    private static readonly XNamespace Main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
    private static readonly XNamespace Package = "http://schemas.openxmlformats.org/package/2006/relationships";

    public static void Write(string path, params (string Name, object[][] Rows)[] sheets)
    {
        using var zip = ZipFile.Open(path, ZipArchiveMode.Create);
        void Add(string name, XElement root)
        {
            using var stream = zip.CreateEntry(name).Open();
            root.Save(stream);
        }

        XElement Link(string type, string target) =>
            Element(Package + "Relationship", ("Id", target), ("Type", $"{Office}/{type}"), ("Target", target));
        Add("_rels/.rels", new(Package + "Relationships", Link("officeDocument", "xl/workbook.xml")));
        Add("xl/_rels/workbook.xml.rels", new(
            Package + "Relationships", sheets.Select((_, i) => Link("worksheet", $"{i}.xml")), Link("styles", "styles.xml")));
        Add("xl/workbook.xml", new(Main + "workbook", new XElement(Main + "sheets", sheets.Select((sheet, i) =>
            Element(Main + "sheet", ("name", sheet.Name), ("sheetId", i + 1), (XName.Get("id", Office), $"{i}.xml"))))));
        Add("xl/styles.xml", new(Main + "styleSheet", new XElement(
            Main + "cellXfs", Element(Main + "xf", ("numFmtId", 0)), Element(Main + "xf", ("numFmtId", 22)))));
        foreach (var (i, (_, rows)) in sheets.Index())
        {
            Add($"xl/{i}.xml", new(Main + "worksheet", new XElement(Main + "sheetData", rows.Select(
                (row, number) => new XElement(Main + "row", new XAttribute("r", number + 1), row.Select(Cell))))));
        }
    }

    private static XElement Cell(object value) => value switch
    {
        string text =>
            new(Main + "c", new XAttribute("t", "inlineStr"), new XElement(Main + "is", new XElement(Main + "t", text))),
        DateTime time => new(Main + "c", new XAttribute("s", 1), new XElement(Main + "v", time.ToOADate())),
        _ => new(Main + "c", new XElement(Main + "v", value)),
    };

    private static XElement Element(XName name, params (XName Name, object Value)[] attributes) =>
        new(name, attributes.Select(one => new XAttribute(one.Name, one.Value)));
}
