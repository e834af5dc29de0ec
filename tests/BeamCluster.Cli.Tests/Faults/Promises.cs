using Grpc.Core;

namespace BeamCluster.Testing;

/// <summary>One validator for each promise of the API. Each gives the places where a history breaks it.</summary>
internal static class Promises
{
    /// <summary>What one stream may have sent and not had acknowledged: the server's window, and the buffers on the way.</summary>
    public const int MostReportsInFlight = 1_000_000;

    public static IEnumerable<string> BrokenBy(History history) =>
        new Func<History, IEnumerable<string>>[] { Safe, Durable, Once, Ordered, Current, Bounded }
            .SelectMany(promise => promise(history).Distinct().Take(5).Select(breach => $"{promise.Method.Name}: {breach}"));

    public static IEnumerable<string> Safe(History history)
    {
        foreach (var weights in Sightings(history).Select(seen => seen.Weights).Distinct().Where(IsWhole))
        {
            var powers = Enumerable.Range(0, Traffic.Antennas).Select(m => weights.Beams.Sum(beam => (beam.Re[m] * beam.Re[m]) + (beam.Im[m] * beam.Im[m])));
            if (!powers.All(power => power <= (1 + 1e-9) / Traffic.Antennas))
                yield return $"{Name(weights)} is not finite, or is over the power limit";
        }
    }

    public static IEnumerable<string> Durable(History history)
    {
        foreach (var count in history.Counts)
        {
            var acknowledged = history.Batches.Where(batch => batch.Acknowledged < count.Asked).Sum(batch => (long)batch.ReportsPerCell);
            if (count.Reports < acknowledged)
                yield return $"{count.CellId} had {count.Reports} of {acknowledged} acknowledged reports at {count.Asked:F1} s";
        }

        var writes = history.Batches.Select(batch => (Asked: batch.FirstSent, Answered: batch.Acknowledged)).Concat(history.Settings.Select(s => (s.Asked, s.Answered)));
        foreach (var write in writes.Where(write => history.Outages.Any(outage => outage.From < write.Asked && write.Answered < outage.To)))
            yield return $"a write was acknowledged at {write.Answered:F1} s, while the store took none";

        foreach (var (before, after) in history.AtRest.Zip(history.AfterKill))
        {
            var cellId = after.Weights.CellId;
            if (before != after)
                yield return $"{Name(before.Weights)} with {before.Reports} reports came back as {Name(after.Weights)} with {after.Reports}";
            if (history.Settings.Any(setting => setting.CellId == cellId && setting.HeightM > after.HeightM))
                yield return $"{cellId} lost an acknowledged setting";
            if (Sightings(history).Any(seen => seen.Weights.CellId == cellId && seen.Weights.Revision > after.Weights.Revision))
                yield return $"{cellId} lost a published revision";
        }
    }

    public static IEnumerable<string> Once(History history)
    {
        foreach (var count in history.Counts)
        {
            var sent = history.Batches.Where(batch => batch.FirstSent < count.Answered).Sum(batch => (long)batch.ReportsPerCell);
            if (count.Reports > sent)
                yield return $"{count.CellId} counted {count.Reports} reports of {sent} at {count.Answered:F1} s";
        }
    }

    public static IEnumerable<string> Ordered(History history)
    {
        foreach (var revision in Sightings(history).Select(seen => seen.Weights).Distinct().GroupBy(Name).Where(contents => contents.Count() > 1))
            yield return $"{revision.Key} has {revision.Count()} contents";

        foreach (var watch in history.Watched.GroupBy(seen => (seen.Client, seen.Weights.CellId)))
        {
            foreach (var (earlier, later) in watch.Zip(watch.Skip(1)).Where(pair => pair.Second.Weights.Revision <= pair.First.Weights.Revision))
                yield return $"the watcher of {watch.Key.Client} got {Name(later.Weights)} after {earlier.Weights.Revision}";
        }

        // No read may give less than anyone had seen, through any server, before it was asked.
        var sightings = Sightings(history).ToLookup(seen => seen.Weights.CellId);
        foreach (var reads in history.Reads.GroupBy(read => read.Weights.CellId))
        {
            var (pending, highest) = (new Queue<History.Sighting>(sightings[reads.Key].OrderBy(seen => seen.Answered)), 0L);
            foreach (var read in reads.OrderBy(read => read.Asked))
            {
                while (pending.TryPeek(out var next) && next.Answered + history.AllowedLagSeconds < read.Asked)
                    highest = Math.Max(highest, pending.Dequeue().Weights.Revision);
                if (read.Weights.Revision < highest)
                    yield return $"{read.Client} gave {Name(read.Weights)} from {read.Asked:F2} to {read.Answered:F2} s, after {highest} had been seen";
            }
        }
    }

    public static IEnumerable<string> Current(History history)
    {
        foreach (var seen in Sightings(history).Where(seen => !IsWhole(seen.Weights)))
            yield return $"{seen.Client} got a part of {Name(seen.Weights)}";

        foreach (var broken in history.BrokenWatches.Where(broken => !WasDown(history, broken)))
            yield return $"a watch on {broken.Server}, which was up, ended at {broken.Answered:F1} s with {broken.Status}";

        foreach (var breach in WatchersBehind(history))
            yield return breach;
    }

    public static IEnumerable<string> WatchersBehind(History history) =>
        from watcher in history.Watched.GroupBy(seen => seen.Client)
        where !history.Downtimes.Any(down => down.Server == watcher.Key && down.From < history.RestTime && down.To > history.RestTime)
        from cell in history.AtRest
        where !cell.Weights.Equals(watcher.LastOrDefault(seen => seen.Weights.CellId == cell.Weights.CellId)?.Weights)
        select $"the watcher of {watcher.Key} did not end at {Name(cell.Weights)}";

    public static IEnumerable<string> Bounded(History history)
    {
        foreach (var crash in history.Crashes)
            yield return crash;

        StatusCode[] expected = [StatusCode.ResourceExhausted, StatusCode.Unavailable, StatusCode.DeadlineExceeded, StatusCode.Aborted];
        foreach (var failure in history.FailedCalls.Where(failure => !expected.Contains(failure.Status.StatusCode) && !WasDown(history, failure)))
            yield return $"{failure.Server} answered {failure.Status}";

        foreach (var source in history.Batches.GroupBy(batch => batch.Source))
        {
            var changes = source.SelectMany(batch => new[] { (Time: batch.FirstSent, Count: batch.ReportsPerCell), (Time: batch.Acknowledged, Count: -batch.ReportsPerCell) });
            var inFlight = 0L;
            if (changes.OrderBy(change => change.Time).Any(change => (inFlight += change.Count) * history.AtRest.Count > MostReportsInFlight))
                yield return $"{source.Key} was not slowed down";
        }
    }

    private static IEnumerable<History.Sighting> Sightings(History history) => history.Reads.Concat(history.Watched);

    private static bool WasDown(History history, History.Failure failure) =>
        history.Downtimes.Any(down => down.Server == failure.Server && down.From < failure.Answered && failure.Asked < down.To);

    private static bool IsWhole(V1.Weights weights) =>
        weights.Beams.Count == Traffic.Beams && weights.Beams.All(beam => beam.Re.Count == Traffic.Antennas && beam.Im.Count == Traffic.Antennas);

    private static string Name(V1.Weights weights) => $"{weights.CellId} revision {weights.Revision}";
}
