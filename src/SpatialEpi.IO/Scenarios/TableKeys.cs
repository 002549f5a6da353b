using SpatialEpi.Tables;
using SpatialEpi.Toml;

namespace SpatialEpi.Scenarios;

/// <summary>The keys that may stand beside the name of any table's file.</summary>
internal static class TableKeys
{
    public static TableOptions Read(TomlSection section) => new()
    {
        Sheet = section.Text("sheet"),
        DecimalMark = section.Optional<char?>(
            "decimal", mark => mark.Text() is "." or "," ? mark.Text()[0] : throw mark.Expected("\".\" or \",\""), null),
        DateOrder = section.Choice<DateOrder>("date_order"),
        Filters = Filters(section),
    };

    /// <summary>Reads filter = { column = "value", other = ["one", "two"] }.</summary>
    public static List<RowFilter> Filters(TomlSection section) => section.Optional(
        "filter",
        filter => filter.Entries((column, values) => values.Items is []
            ? throw values.Expected("at least one value")
            : new RowFilter(column, values.OneOrMore(value => value.Data is string text ? text : value.ToString()), values.Origin)),
        []);

    /// <summary>Equal for sections that give the same options.</summary>
    public static string Signature(TomlSection section) =>
        $"{section.Value["sheet"]}|{section.Value["decimal"]}|{section.Value["date_order"]}|{section.Value["filter"]}";
}
