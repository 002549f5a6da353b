namespace SpatialEpi.Tables;

/// <summary>The trimmed cells of one row, and the one-based line of the file on which it starts.</summary>
internal readonly record struct Row(int Line, string[] Cells)
{
    /// <summary>Empty past the end of a short row.</summary>
    public string this[int column] => column < Cells.Length ? Cells[column] : "";

    public int Filled => Cells.Count(cell => cell.Length > 0);
}
