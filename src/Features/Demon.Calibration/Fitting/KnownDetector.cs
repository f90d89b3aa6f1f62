namespace Demon.Calibration.Fitting;

/// <summary>
/// What the user says about the detector. Each reading is a mean over the exposure, in s. The bandwidth is that of a first-order low-pass
/// in Hz; it is infinite for a detector without one, and null if the fit has to find it.
/// </summary>
internal readonly record struct KnownDetector(double Exposure = 0, double? Bandwidth = null)
{
    public DetectorFilter? Filter => Bandwidth is < double.PositiveInfinity and var bandwidth ? new DetectorFilter(bandwidth) : null;
}
