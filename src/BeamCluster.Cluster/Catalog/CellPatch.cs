using System.Collections;
using BeamCluster.Beamforming;
using Google.Protobuf;
using Google.Protobuf.Reflection;
using Google.Protobuf.WellKnownTypes;

namespace BeamCluster.Cluster;

/// <summary>Applies an update to a cell's settings: the fields that a mask names, or without one the fields that are set.</summary>
internal sealed class CellPatch
{
    private const string Everything = "*";

    private readonly List<FieldDescriptor[]> paths = [];
    private readonly bool replacesAll;

    /// <exception cref="InvalidInputException">The mask names something that is not a field of a cell.</exception>
    public CellPatch(FieldMask? mask)
    {
        var rules = new InputRules();
        foreach (var (i, path) in (mask?.Paths ?? []).Distinct().Index())
        {
            if (path == Everything)
                replacesAll = true;
            else if (Resolve(path) is { } fields)
                paths.Add(fields);
            else
                rules.Within("update_mask.paths", i)
                    .Require(false, "", path, "must be * or name a field of Cell, such as hardware.failed_elements");
        }

        rules.ThrowIfBroken();
    }

    /// <summary>The settings to store, without an etag. Mast, carrier, array size and beam count are filled in.</summary>
    public V1.Cell Apply(V1.Cell? stored, V1.Cell update)
    {
        var cell = (stored is null || replacesAll ? update : stored).Clone();
        if (stored is not null && !replacesAll)
        {
            DropReplacedShape(cell.Array, update.Array);
            if (paths.Count == 0)
                MergeSetFields(cell, update);
            foreach (var path in paths)
                Copy(cell, update, path);
        }

        cell.Etag = "";
        FillIn(cell);
        return cell;
    }

    private static FieldDescriptor[]? Resolve(string path)
    {
        List<FieldDescriptor> fields = [];
        var message = V1.Cell.Descriptor;
        foreach (var name in path.Split('.'))
        {
            // A mask in a URL's query arrives as it was spelt there.
            if (message?.Fields.InDeclarationOrder().FirstOrDefault(field => field.Name == name || field.JsonName == name) is not { } field)
                return null;
            fields.Add(field);
            message = HasParts(field) ? field.MessageType : null;
        }

        return [.. fields];
    }

    // A duration and a pattern's cuts are values: half of a new one with half of the old would mean nothing.
    private static bool HasParts(FieldDescriptor field) =>
        field is { FieldType: FieldType.Message, IsRepeated: false } && field.MessageType != Duration.Descriptor
            && field.MessageType != V1.ElementPattern.Descriptor;

    private static bool IsSet(IMessage? message, FieldDescriptor field) => message is not null && (field.HasPresence
        ? field.Accessor.HasValue(message)
        : field.Accessor.GetValue(message) switch
        {
            IList list => list.Count > 0,
            string text => text.Length > 0,
            var value => !value.Equals(Activator.CreateInstance(value.GetType())),
        });

    private static void MergeSetFields(IMessage target, IMessage update)
    {
        foreach (var field in update.Descriptor.Fields.InDeclarationOrder().Where(field => IsSet(update, field)))
        {
            if (HasParts(field) && field.Accessor.GetValue(target) is IMessage part)
                MergeSetFields(part, (IMessage)field.Accessor.GetValue(update));
            else
                Copy(target, update, [field]);
        }
    }

    private static void Copy(IMessage target, IMessage? update, ReadOnlySpan<FieldDescriptor> path)
    {
        var (field, isSet) = (path[0], IsSet(update, path[0]));
        var value = isSet ? field.Accessor.GetValue(update) : null;
        if (path.Length > 1)
        {
            if (isSet && !IsSet(target, field))
                field.Accessor.SetValue(target, field.MessageType.Parser.ParseFrom([]));
            if (field.Accessor.GetValue(target) is IMessage part)
                Copy(part, (IMessage?)value, path[1..]);
            return;
        }

        field.Accessor.Clear(target);
        if (value is IList entries)
        {
            foreach (var entry in entries)
                ((IList)field.Accessor.GetValue(target)).Add(entry);
        }
        else if (value is not null)
        {
            field.Accessor.SetValue(
                target, value is IMessage message ? message.Descriptor.Parser.ParseFrom(message.ToByteString()) : value);
        }
    }

    private static void FillIn(V1.Cell cell)
    {
        var usual = CellMessages.UsualSite;
        cell.HeightM = cell.HasHeightM ? cell.HeightM : usual.HeightM;
        cell.TiltDeg = cell.HasTiltDeg ? cell.TiltDeg : usual.TiltDeg;
        cell.PowerDbm = cell.HasPowerDbm ? cell.PowerDbm : usual.PowerDbm;
        cell.FrequencyMhz = cell.HasFrequencyMhz ? cell.FrequencyMhz : usual.FrequencyMhz;
        cell.BandwidthMhz = cell.HasBandwidthMhz ? cell.BandwidthMhz : usual.BandwidthMhz;
        cell.BeamCount = cell.HasBeamCount ? cell.BeamCount : usual.BeamCount;
        cell.Array ??= new();
        if (cell.Array is { Ring: null, Elements.Count: 0 } rectangle)
            (rectangle.Rows, rectangle.Columns) = AntennaMessages.SizeOf(rectangle);
    }

    /// <summary>An update that gives the array another shape, or a length in other units, replaces the former.</summary>
    private void DropReplacedShape(V1.AntennaArray? array, V1.AntennaArray? update)
    {
        if (array is null || update is null)
            return;
        bool ring = update.Ring is not null && Takes("ring"), elements = update.Elements.Count > 0 && Takes("elements");
        var rectangle = (update.HasRows && Takes("rows")) || (update.HasColumns && Takes("columns"));
        if (rectangle || elements)
            array.Ring = null;
        if (rectangle || ring)
            array.Elements.Clear();
        if (ring || elements)
        {
            array.ClearRows();
            array.ClearColumns();
        }

        if (ring || elements || (update.HasHorizontalSpacingM && Takes("horizontal_spacing_m")))
            array.ClearHorizontalSpacingWavelengths();
        if (ring || elements || (update.HasHorizontalSpacingWavelengths && Takes("horizontal_spacing_wavelengths")))
            array.ClearHorizontalSpacingM();
        if (ring || elements || (update.HasVerticalSpacingM && Takes("vertical_spacing_m")))
            array.ClearVerticalSpacingWavelengths();
        if (ring || elements || (update.HasVerticalSpacingWavelengths && Takes("vertical_spacing_wavelengths")))
            array.ClearVerticalSpacingM();
        if (ring && update.Ring!.HasRadiusM)
            array.Ring?.ClearRadiusWavelengths();
        if (ring && update.Ring!.HasRadiusWavelengths)
            array.Ring?.ClearRadiusM();

        bool Takes(string name) =>
            paths.Count == 0 || paths.Exists(path => path is [{ Name: "array" }, var field, ..] && field.Name == name);
    }
}
