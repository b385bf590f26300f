using EllipseFit.Calibration;
using EllipseFit.Detection.Boards;
using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Imaging.Lenses;
using EllipseFit.Imaging.Measuring;
using EllipseFit.Imaging.Text;
using EllipseFit.PowerShell.Binding;

namespace EllipseFit.PowerShell.Hosting;

/// <summary>Gathers the fits of a board, or their saved rows, into the images that they came from.</summary>
internal sealed class BoardInput
{
    private readonly Dictionary<FrameAddress, BoardFits> open = [];

    public List<BoardFits> Images { get; } = [];

    /// <summary>The size that most of the images have. It ends the command if there are none, or nothing tells it.</summary>
    public static UnitBox CommonSize(EllipseCmdlet cmdlet, BoardFits[] images, FrameSizes frames) =>
        images.Select(image => frames.SizeOf(image.Address)).OfType<UnitBox>().GroupBy(size => size).MaxBy(group => group.Count())?.Key
        ?? throw (images.Length == 0
            ? cmdlet.Fail(Errors.TooFewViews, "There is no view of the board, so there is no lens.")
            : cmdlet.Fail(Errors.InvalidOption, "Saved rows do not hold their image's size, and their Source cannot be read. Give -ImageSize width,height."));

    /// <summary>What adds a fit or a row when its turn comes; null for anything else.</summary>
    public Action? Take(EllipseCmdlet cmdlet, object? item)
    {
        if (Values.Unwrap(item) is FitResult { Origin.ImageWidth: > 0 } fit)
        {
            return () => Add(FrameAddress.Of(fit.Origin), SeenDot.Of(fit));
        }

        if (Values.Unwrap(item) is null or IConvertible or Array || Values.IsDeserialized<Sensing.EllipseImage>(item))
        {
            return null;
        }

        return () =>
        {
            try
            {
                Add(Values.ToRow(item));
            }
            catch (FormatException error)
            {
                cmdlet.WriteError(Errors.InvalidRow, error.Message, item);
            }
        };
    }

    /// <summary>An image of another size, or without the board, gives an error and is left out.</summary>
    public List<BoardView> ToViews(EllipseCmdlet cmdlet, BoardLayout? layout, UnitBox size, FrameSizes frames)
    {
        List<BoardView> views = [];
        foreach (BoardFits image in Images)
        {
            string name = $"Frame {image.Address.Frame} of {(image.Address.Source is string source ? $"'{source}'" : "the image")}";
            try
            {
                if (frames.SizeOf(image.Address) is UnitBox own && own != size)
                {
                    cmdlet.WriteError(Errors.ImageSizeMismatch, $"{name} is {own.Width}×{own.Height}, where the lens is of {size.Width}×{size.Height}. It is left out.", image.Address.Source);
                    continue;
                }

                views.Add(image.ToView(layout, size, cmdlet.Cancellation));
            }
            catch (Exception error) when (error is BoardNotFoundException or ArgumentException)
            {
                cmdlet.WriteError(Errors.OfFit(error), $"{name}: {error.Message}", image.Address.Source);
            }
        }

        return views;
    }

    private void Add(Row row)
    {
        if (row.Text("ErrorId") is string id)
        {
            throw new FormatException($"'{row.Text("Source")}' has no fits. {id}: {row.Text("ErrorMessage")}");
        }

        if (!row.IsBlank)
        {
            FitReference fit = FitReference.Read(row);
            Add(fit.Address, SeenDot.Read(row, fit));
        }
    }

    private void Add(FrameAddress address, SeenDot dot)
    {
        if (!open.TryGetValue(address, out BoardFits? image) || !image.TryAdd(dot))
        {
            Images.Add(open[address] = image = new(address));
            image.TryAdd(dot);
        }
    }
}
