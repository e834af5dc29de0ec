namespace BeamCluster.Beamforming;

/// <summary>Cuts a network into compact patches. The cuts turn and shift from round to round, so no two neighbours stay apart.</summary>
internal static class Tiling
{
    private const int MostCellsPerPatch = 32;
    private const double GoldenAngleDeg = 137.50776405003785;

    public static List<int[]> Patches(IReadOnlyList<GroundOffset> masts, int round)
    {
        List<int[]> patches = [];
        Cut([.. Enumerable.Range(0, masts.Count)], (masts.Count + MostCellsPerPatch - 1) / MostCellsPerPatch);
        return patches;

        void Cut(int[] cells, int count)
        {
            if (count == 1)
            {
                patches.Add([.. cells.Order()]);
                return;
            }

            var along = Enumerable.Range(0, 2).Select(turn => GroundOffset.Towards(round * GoldenAngleDeg + 90 * turn, 1))
                .Select(axis => Array.ConvertAll(cells, cell => masts[cell].EastM * axis.EastM + masts[cell].NorthM * axis.NorthM))
                .MaxBy(positions => positions.Max() - positions.Min())!;
            int[] sorted = [.. cells.Zip(along).OrderBy(pair => pair.Second).Select(pair => pair.First)];
            var firstCount = Math.Max(1, count / (2 + round % 2));
            var border = (int)((long)cells.Length * firstCount / count);
            Cut(sorted[..border], firstCount);
            Cut(sorted[border..], count - firstCount);
        }
    }
}
