using System.Runtime.CompilerServices;

namespace EllipseFit.Imaging.Reading.Arrays;

/// <summary>The file as PureHDF sees it. That library follows a damaged tree for ever, so each read checks for a way out.</summary>
internal sealed class Hdf5Stream(InputFile file) : Stream
{
    private double _allowance;

    public override bool CanRead => true;

    public override bool CanSeek => true;

    public override bool CanWrite => false;

    public override long Length => file.Length;

    public override long Position { get; set; }

    /// <summary>Starts a step, which has no reason to read the file many times over.</summary>
    public void Allow(double bytes) => _allowance = bytes + 4.0 * file.Length + (1 << 16);

    public override int Read(Span<byte> buffer)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        if ((_allowance -= Math.Max(1, buffer.Length)) < 0 || !file.Holds(Position, buffer.Length))
        {
            throw file.Corrupt(_allowance < 0 ? "its parts form a loop" : "one of its parts lies beyond its end");
        }

        file.Read(Position, buffer, "its data");
        Position += buffer.Length;
        return buffer.Length;
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override long Seek(long offset, SeekOrigin origin) => Position = offset + origin switch { SeekOrigin.Begin => 0, SeekOrigin.Current => Position, _ => Length };

    public override void Flush() => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();
}
