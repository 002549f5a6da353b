using SpatialEpi.Input;

namespace SpatialEpi;

/// <summary>The input cannot be used. The message has one line for each fault: file, line, cause and remedy.</summary>
public sealed class InputException : Exception
{
    internal InputException(IReadOnlyList<Problem> problems)
        : base(string.Join('\n', problems)) => Problems = problems;

    internal InputException(Origin origin, string cause, string remedy)
        : this([new Problem(origin, cause, remedy)])
    {
    }

    internal IReadOnlyList<Problem> Problems { get; }
}
