using System.Text;

namespace Demon.Cli.Infrastructure;

/// <summary>Drops what cannot be written. Standard error fails once its terminal has closed, and that must not fail the run.</summary>
internal sealed class LossyWriter(TextWriter inner) : TextWriter
{
    public override Encoding Encoding => inner.Encoding;

    public override void Write(char value) => Write(value.ToString());

    public override void Write(char[] buffer, int index, int count) => Write(new string(buffer, index, count));

    public override void WriteLine(string? value) => Write(value + NewLine);

    public override void Write(string? value)
    {
        try
        {
            inner.Write(value);
        }
        catch (IOException)
        {
            // Nobody is there to read it. A run's own log has the same lines.
        }
    }
}
