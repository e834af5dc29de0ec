using System.Numerics;
using BeamCluster.Beamforming;

namespace BeamCluster.Cluster;

/// <summary>Reads the API's arrays and hardware. Broken rules name their fields from the enclosing problem or cell.</summary>
internal static class AntennaMessages
{
    private const double HalfWavelength = 0.5;

    /// <exception cref="InvalidInputException">The array breaks a rule.</exception>
    public static AntennaArray ToModel(this V1.AntennaArray? message, double frequencyMhz, ElementPattern defaultPattern)
    {
        message ??= new();
        var all = new InputRules();
        all.Between("frequency_mhz", frequencyMhz, 30, 300_000);
        var rules = all.Within("array");
        var pattern = rules.Within("element_pattern").Collect(() => message.ElementPattern.ToModel()) ?? defaultPattern;
        if (message.Group is { } group)
        {
            var spacing = group.HasSpacingWavelengths ? group.SpacingWavelengths : HalfWavelength;
            pattern = rules.Within("group").Collect(() => new GroupPattern(pattern, group.Count, spacing, group.TiltDeg)) ?? pattern;
        }

        var rectangle = message.HasRows || message.HasColumns || message.HasHorizontalSpacingM || message.HasVerticalSpacingM
            || message.HasHorizontalSpacingWavelengths || message.HasVerticalSpacingWavelengths;
        if ((rectangle ? 1 : 0) + (message.Ring is null ? 0 : 1) + Math.Min(message.Elements.Count, 1) > 1)
            all.Require(false, "array", "more than one shape", "must have rows and columns with their spacings, or a ring, or elements");

        var across = Length(rules, "horizontal_spacing", frequencyMhz,
            message.HasHorizontalSpacingWavelengths ? message.HorizontalSpacingWavelengths : null,
            message.HasHorizontalSpacingM ? message.HorizontalSpacingM : null);
        var up = Length(rules, "vertical_spacing", frequencyMhz,
            message.HasVerticalSpacingWavelengths ? message.VerticalSpacingWavelengths : null,
            message.HasVerticalSpacingM ? message.VerticalSpacingM : null);
        var radius = Length(rules.Within("ring"), "radius", frequencyMhz,
            message.Ring is { HasRadiusWavelengths: true } ? message.Ring.RadiusWavelengths : null,
            message.Ring is { HasRadiusM: true } ? message.Ring.RadiusM : null);
        all.ThrowIfBroken();

        if (message.Ring is { } ring)
            return AntennaArray.Circular(ring.Count, radius, ring.FacingOutward, pattern);
        if (message.Elements.Count > 0)
            return AntennaArray.Explicit(message.Elements.Select(ToModel), pattern);
        var (rows, columns) = SizeOf(message);
        return AntennaArray.Rectangular(
            rows, columns, across ?? HalfWavelength, up ?? (pattern as GroupPattern)?.HeightWavelengths ?? HalfWavelength, pattern);
    }

    /// <summary>A rectangle's rows and columns, with their defaults.</summary>
    public static (int Rows, int Columns) SizeOf(V1.AntennaArray message) =>
        (message.HasRows ? message.Rows : message.HasColumns ? 1 : 4, message.HasColumns ? message.Columns : message.HasRows ? 1 : 12);

    /// <summary>The pattern, or null for the default.</summary>
    /// <exception cref="InvalidInputException">The pattern breaks a rule.</exception>
    public static ElementPattern? ToModel(this V1.ElementPattern? message)
    {
        if (message?.Cuts is { } cuts)
        {
            var rules = new InputRules();
            var pattern = rules.Within("cuts")
                .Collect(() => new CutPattern(cuts.Name, cuts.PeakGainDbi, cuts.HorizontalLossDb, cuts.VerticalLossDb));
            rules.ThrowIfBroken();
            return pattern;
        }

        return message?.Standard switch
        {
            null or V1.StandardPattern.Unspecified => null,
            V1.StandardPattern.Tr38901 => ElementPattern.Tr38901,
            V1.StandardPattern.Isotropic => ElementPattern.Isotropic,
            V1.StandardPattern.PassiveSector => ElementPattern.PassiveSector,
            var other => throw new InvalidInputException("standard", other, "must be TR38901, isotropic or passive sector"),
        };
    }

    /// <summary>The hardware, which is checked with the problem or cell that it belongs to.</summary>
    /// <exception cref="InvalidInputException">A calibration is not finite.</exception>
    public static Hardware ToModel(this V1.Hardware? message)
    {
        if (message is null)
            return Hardware.Ideal;
        var rules = new InputRules();
        for (var m = 0; m < message.Calibration.Count; m++)
        {
            var response = rules.Within("hardware.calibration", m);
            response.Between("gain_db", message.Calibration[m].GainDb, -100, 20);
            response.Between("phase_deg", message.Calibration[m].PhaseDeg, -36_000, 36_000);
        }

        rules.ThrowIfBroken();
        return new()
        {
            PhaseBits = message.HasPhaseBits ? message.PhaseBits : null,
            GainStepDb = message.HasGainStepDb ? message.GainStepDb : null,
            GainRangeDb = message.HasGainRangeDb ? message.GainRangeDb : null,
            PhaseOnly = message.PhaseOnly,
            FailedElements = [.. message.FailedElements],
            Calibration = [.. message.Calibration.Select(response =>
                Complex.FromPolarCoordinates(double.Exp10(response.GainDb / 20), double.DegreesToRadians(response.PhaseDeg)))],
        };
    }

    private static ArrayElement ToModel(V1.Element element) =>
        new(element.XWavelengths, element.YWavelengths, element.ZWavelengths, new(element.AzimuthDeg, element.ElevationDeg));

    private static double? Length(InputRules rules, string name, double frequencyMhz, double? wavelengths, double? metres)
    {
        if (metres is not { } length)
            return wavelengths;
        var wavelengthM = CellSite.WavelengthM(frequencyMhz);
        rules.Require(wavelengths is null, $"{name}_m", length, $"{name}_wavelengths is set too: give one of them");
        rules.Positive($"{name}_m", length, Math.Floor(Limits.MaxLengthWavelengths * wavelengthM));
        return length / wavelengthM;
    }
}
