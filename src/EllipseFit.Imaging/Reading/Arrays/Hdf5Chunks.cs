using PureHDF.VOL.Native;

namespace EllipseFit.Imaging.Reading.Arrays;

/// <summary>Keeps the chunks of the latest frame, which may reach into the next. PureHDF's own cache forgets any over 1 MB.</summary>
internal sealed class Hdf5Chunks : IReadingChunkCache
{
    private const int MostBytes = 1 << 29;

    private Dictionary<ulong, Memory<byte>> _earlier = [];
    private Dictionary<ulong, Memory<byte>> _current = [];
    private long _bytes;

    public void StartFrame() => (_earlier, _current, _bytes) = (_current, [], 0);

    public Memory<byte> GetChunk(ulong chunkIndex, Func<Memory<byte>> chunkReader)
    {
        if (_current.TryGetValue(chunkIndex, out Memory<byte> chunk))
        {
            return chunk;
        }

        if (!_earlier.Remove(chunkIndex, out chunk))
        {
            // Frames share all of their chunks or none.
            _earlier.Clear();
            chunk = chunkReader();
        }

        if ((_bytes += chunk.Length) > MostBytes)
        {
            (_current, _bytes) = ([], chunk.Length);
        }

        return _current[chunkIndex] = chunk;
    }
}
