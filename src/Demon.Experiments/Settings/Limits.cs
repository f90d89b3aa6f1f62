using Demon.Experiments.Text;

namespace Demon.Experiments.Settings;

/// <summary>A closed range of numbers. NaN lies in none.</summary>
internal readonly record struct Limits(double Least, double Most)
{
    public bool Hold(double value) => value >= Least && value <= Most;

    public override string ToString() => double.IsPositiveInfinity(Most)
        ? $"at least {NumberText.Rounded(Least)}, or inf"
        : $"a number from {NumberText.Rounded(Least)} to {NumberText.Rounded(Most)}";
}
