using Demon.Evolution;

namespace Demon.Systems.Scoring;

/// <summary>A budget's starts all set out as the ordinary search does, with a half to twice its mutations.</summary>
internal sealed class ControlRegions : IStartRegions
{
    public StartRegion Draw(SearchSpace space, ulong key) =>
        new(space.Start, space.Scales, ControlSpace.UsualMutation / 2, 2 * ControlSpace.UsualMutation);
}
