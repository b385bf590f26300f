using EllipseFit.Sensing;

namespace EllipseFit.Imaging.Reading;

/// <summary>PBM, PGM and PPM, plain or binary. Images that follow one another in a file are its frames.</summary>
internal sealed class NetpbmReader(InputFile file)
{
    private const string Pixels = "its pixels";

    private long _position;

    public static bool Recognizes(ReadOnlySpan<byte> head) =>
        head is [(byte)'P', >= (byte)'1' and <= (byte)'6', ..] && (head.Length == 2 || IsSpace(head[2]) || head[2] == '#');

    public IEnumerable<Page> ReadPages()
    {
        do
        {
            Header header = ReadHeader();
            long start = _position;
            yield return new Page(channel => Decode(header, channel));
            if (!header.IsPlain)
            {
                file.Require(start, header.RowBytes * header.Height, Pixels);
                Seek(start + header.RowBytes * header.Height);
            }
            else if (_position == start)
            {
                for (long left = (long)header.Width * header.Height * header.Samples; left > 0; left--)
                {
                    ReadPlainSample(header);
                }
            }
        }
        while (HasAnotherImage());
    }

    private static bool IsSpace(int letter) => letter is ' ' or (>= '\t' and <= '\r');

    private bool HasAnotherImage()
    {
        int letter = SkipSpace();
        if (letter is >= '0' and <= '9')
        {
            throw file.Corrupt("it holds more values than its header says");
        }

        Seek(_position - 1);
        return letter == 'P';
    }

    private Header ReadHeader()
    {
        byte[] magic = file.Read(_position, 2, "its header");
        if (!Recognizes(magic))
        {
            throw file.Corrupt("what follows its pixels is not another image");
        }

        Seek(_position + 2);
        int kind = magic[1] - '0';
        (long width, long height) = (ReadNumber("its header"), ReadNumber("its header"));
        long highest = kind % 3 == 1 ? 1 : ReadNumber("its header");
        file.CheckSize(width, height);
        if (highest is < 1 or > ushort.MaxValue)
        {
            throw file.Corrupt($"its maximum value must be from 1 to 65535, not {highest}");
        }

        Header header = new(kind, (int)width, (int)height, (int)highest);

        // Windows text mode ends the header with two characters where the format has one.
        if (!header.IsPlain && file.Length - _position == header.RowBytes * height + 1 && file.Read(_position - 1, 2, Pixels) is [13, 10])
        {
            _position++;
        }

        Seek(_position);
        return header;
    }

    private EllipseImage Decode(Header header, int? channel)
    {
        long rowSamples = (long)header.Width * header.Samples;
        file.Require(_position, (header.IsPlain ? rowSamples : header.RowBytes) * header.Height, Pixels);
        FrameBuilder frame = new(file, header.Width, header.Height, header.Samples, header.Samples == 3, channel);
        double[] samples = new double[rowSamples];
        byte[] bytes = file.Allocate(header.RowBytes);
        for (int y = 0; y < header.Height; y++)
        {
            if (!header.IsPlain)
            {
                file.Read(_position + y * header.RowBytes, bytes, Pixels);
                header.Type.Unpack(bytes, samples);
            }

            for (int i = 0; i < samples.Length; i++)
            {
                samples[i] = header.IsPlain ? ReadPlainSample(header) : samples[i];
                if (samples[i] > header.Highest)
                {
                    throw file.Corrupt($"row {y} has a value above the maximum of {header.Highest} that its header gives");
                }
            }

            frame.Fill(0, y, samples);
        }

        return frame.Build(new SampleStorage(0, header.Highest) { MayBeCurved = header.Samples == 3 });
    }

    private long ReadPlainSample(Header header) => header.Kind == 1 ? Digit(SkipSpace(), Pixels) : ReadNumber(Pixels, header.Highest);

    /// <summary>Reads a number and the one character that ends it.</summary>
    private long ReadNumber(string part, long highest = long.MaxValue)
    {
        long value = Digit(SkipSpace(), part);
        for (int letter = Next(); !IsSpace(letter); letter = Next())
        {
            if (letter < 0 && part == Pixels)
            {
                // The end of the file ends a number only if no further digit could have followed.
                return value == 0 || value * 10 > highest ? value : throw file.Truncated("its last value, which a line break must follow");
            }

            value = value < int.MaxValue * 1000L ? value * 10 + Digit(letter, part) : throw file.Corrupt($"a number in {part} is too long");
        }

        return value;
    }

    private int Digit(int letter, string part) => letter switch
    {
        >= '0' and <= '9' => letter - '0',
        < 0 => throw file.Truncated(part),
        _ => throw file.Corrupt($"byte {_position - 1}, in {part}, is not part of a whole number"),
    };

    private int SkipSpace()
    {
        int letter;
        do
        {
            letter = Next();
        }
        while (IsSpace(letter));
        return letter;
    }

    /// <summary>The next character, with a comment read as its line break; −1 at the end.</summary>
    private int Next()
    {
        for (bool isComment = false; _position < file.Length;)
        {
            file.Cancellation.ThrowIfCancellationRequested();
            _position++;
            int letter = file.Stream.ReadByte();
            isComment = letter == '#' || (isComment && letter is not ('\n' or '\r'));
            if (!isComment)
            {
                return letter;
            }
        }

        return -1;
    }

    private void Seek(long position) => file.Stream.Position = _position = position;

    /// <param name="Kind">The digit after the P.</param>
    private sealed record Header(int Kind, int Width, int Height, int Highest)
    {
        public bool IsPlain => Kind <= 3;

        public int Samples => Kind % 3 == 0 ? 3 : 1;

        public SampleType Type => new(SampleKind.Unsigned, Kind % 3 == 1 ? 1 : Highest > byte.MaxValue ? 16 : 8, IsBigEndian: true);

        public long RowBytes => Type.BytesFor((long)Width * Samples);
    }
}
