namespace SpatialEpi.Studio;

/// <summary>Keeps what was last made, while what it was made from stays equal. Screens are drawn afresh many times a second.</summary>
internal sealed class Memo<T>
{
    private (object? Source, T Value)? kept;

    public T For(object? source, Func<T> make)
    {
        if (kept is null || !Equals(kept.Value.Source, source))
        {
            kept = (source, make());
        }

        return kept.Value.Value;
    }
}
