using EllipseFit.Geometry;

namespace EllipseFit.Imaging.Plots;

/// <summary>
/// The paper's figures for one experiment: box plots, and under them a column for each condition with a sample image, all
/// trials' outlines and the sorted algebraic errors. Panels that the rows cannot fill are left out.
/// </summary>
internal static class ExperimentPlot
{
    private const double Top = 88;
    private const double Left = 66;
    private const double Right = 18;
    private const double BoxPlotsWidth = 1000;
    private const double BoxPlotHeight = 172;
    private const int MostColumns = 6;

    // The room for axes and a title between two rows of panels.
    private const double RowGap = 68;

    private delegate void Panel(ConditionPanels panels, Box box, string? title, bool labelY);

    public static SvgCanvas Draw(TrialSet trials, CancellationToken cancellation)
    {
        // A lone condition lays its panels in a row.
        bool isRow = trials.Groups.Count == 1;
        int columns = trials.Groups.Count <= MostColumns ? trials.Groups.Count : MostColumns - 1;
        double gap = isRow ? 62 : 44;
        double side = Math.Clamp((BoxPlotsWidth - Left - Right + gap) / (isRow ? 3 : columns) - gap, 140, 290);
        double imageHeight = trials.Groups.Max(group => Chart.OfPixels(new Box(0, 0, side, side), group.View).Box.Height);

        bool hasSamples = trials.Groups.Any(group => group.Sample is not null);
        bool hasRepeats = trials.Groups.Any(group => group.Trials.Count > trials.Estimators.Count);
        bool hasErrors = hasRepeats && trials.HasTruth;
        (bool IsShown, Panel Draw, double Height)[] panels =
        [
            (hasSamples, (condition, box, title, labelY) => condition.DrawSample(box, title, labelY), imageHeight),
            (hasRepeats || !hasSamples, (condition, box, title, labelY) => condition.DrawOutlines(box, title, labelY), imageHeight),
            (hasErrors, (condition, box, title, labelY) => condition.DrawSortedErrors(box, title, labelY), isRow ? Math.Max(130, imageHeight) : 130),
        ];
        panels = Array.FindAll(panels, panel => panel.IsShown);

        double top = Top + (hasErrors ? 2 * (BoxPlotHeight + RowGap) + 8 : 0);
        double blockHeight = isRow ? panels.Max(panel => panel.Height + RowGap) : panels.Sum(panel => panel.Height + RowGap);
        double width = Math.Max(hasErrors ? BoxPlotsWidth : 620, Left + (isRow ? panels.Length : columns) * (side + gap) - gap + Right);
        SvgCanvas canvas = new(width, top + ((trials.Groups.Count - 1) / columns + 1) * blockHeight - 22, trials.Title);
        DrawHead(canvas, trials);
        if (hasErrors)
        {
            DrawBoxPlots(canvas, trials);
        }

        for (int i = 0; i < trials.Groups.Count; i++)
        {
            ConditionPanels condition = new(canvas, trials, trials.Groups[i], cancellation);
            (double x, double y) = (Left + i % columns * (side + gap), top + i / columns * blockHeight);
            for (int k = 0; k < panels.Length; k++)
            {
                panels[k].Draw(condition, new Box(x, y, side, panels[k].Height), k == 0 && !isRow ? trials.Groups[i].Caption : null, i % columns == 0);
                (x, y) = isRow ? (x + side + gap, y) : (x, y + panels[k].Height + RowGap);
            }
        }

        return canvas;
    }

    private static void DrawHead(SvgCanvas canvas, TrialSet trials)
    {
        canvas.Heading(Left, trials.Groups is [{ Name.Length: > 0 } only] ? $"{trials.Title}: {only.Caption}" : trials.Title);
        Legend.Draw(canvas, Left, 42, [
            .. trials.Estimators.Select(Legend.Of),
            .. MarkStyle.Keys(trials.Groups.Select(group => group.Sample?.Region), trials.HasTruth)]);
    }

    private static void DrawBoxPlots(SvgCanvas canvas, TrialSet trials)
    {
        double pitch = (canvas.Width - Right) / 3;
        Box Place(int i) => new(Left + i % 3 * pitch, Top + i / 3 * (BoxPlotHeight + RowGap), pitch - Left, BoxPlotHeight);
        for (int i = 0; i < Outline.Size; i++)
        {
            BoxPlot.DrawDeviations(canvas, Place(i), trials, i);
        }

        BoxPlot.DrawAlgebraicErrors(canvas, Place(Outline.Size), trials);
    }
}
