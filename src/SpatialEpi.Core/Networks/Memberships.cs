namespace SpatialEpi.Networks;

/// <summary>Who is in which group, as it is gathered for a layer. A single link is a group of two.</summary>
internal sealed class Memberships
{
    public List<int> People { get; } = [];

    /// <summary>The group of each entry of <see cref="People"/>.</summary>
    public List<int> Groups { get; } = [];

    public int GroupCount { get; private set; }

    public void Add(int person, int group)
    {
        People.Add(person);
        Groups.Add(group);
        GroupCount = Math.Max(GroupCount, group + 1);
    }

    public void AddGroup(params ReadOnlySpan<int> people)
    {
        var group = GroupCount;
        foreach (var person in people)
        {
            Add(person, group);
        }
    }
}
