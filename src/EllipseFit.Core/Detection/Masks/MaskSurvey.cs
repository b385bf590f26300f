using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Numerics;

namespace EllipseFit.Detection.Masks;

/// <summary>Tells a hard mask or a label image from a picture: it has broad, flat regions that meet with nothing in between.</summary>
internal static class MaskSurvey
{
    // Anti-aliasing, blur and pen lines make runs of equal pixels no longer than this.
    private const int LongestThinRun = 2;

    // Thin runs lie on at least half of the steps of a soft edge or a line, and only on the tips and nicks of a mask.
    private const double MostThin = 0.3;

    // Noise-free shading goes up one step at a time. Labels do so only by chance.
    private const double MostContours = 0.5;

    // Four blocks meet at every corner of an enlarged picture, but regions hardly ever do.
    private const double MostCrossings = 0.02;

    // As a share of the pixels: fewer lone ones are specks that a threshold left, and more are noise that dithers the edge.
    private const double MostSpecks = 0.005;

    /// <param name="stored">The values before any tone curve is undone.</param>
    public static bool IsMask(Observation stored, CancellationToken cancellation)
    {
        PixelRegion area = stored.Area;
        (long steps, long thin, long contours, long crossings, long specks) = (0, 0, 0, 0, 0);
        double At(int x, int y) => x >= area.X && y >= area.Y && x < area.Right && y < area.Bottom ? stored[x, y] : double.NaN;

        // The ground may well be thin, between objects that touch, and so may a 0 between two labels.
        double ground = BorderValue(stored);
        bool IsThin(int x, int y, int dx, int dy)
        {
            (double own, double next) = (At(x, y), At(x + dx, y + dy));
            double beyond = Differ(own, next) ? next : At(x + LongestThinRun * dx, y + LongestThinRun * dy);
            return Differ(own, beyond) && own != ground && !(own == 0 && beyond != At(x - dx, y - dy));
        }

        bool IsSpeck(int x, int y) => Differ(At(x, y), At(x - 1, y)) && Differ(At(x, y), At(x + 1, y)) && Differ(At(x, y), At(x, y - 1)) && Differ(At(x, y), At(x, y + 1))
            && At(x - 1, y - 1) is var around && around == At(x + 1, y + 1) && around == At(x - 1, y + 1) && around == At(x + 1, y - 1) && around != At(x, y);
        void Count(int x, int y, int dx, int dy)
        {
            (double own, double next) = (At(x, y), At(x + dx, y + dy));
            if (IsSpeck(x, y) || IsSpeck(x + dx, y + dy))
            {
                specks++;
                return;
            }

            steps++;
            thin += IsThin(x, y, -dx, -dy) || IsThin(x + dx, y + dy, dx, dy) ? 1 : 0;
            contours += own != 0 && next != 0 && Math.Abs(own - next) < 1.5 * stored.Setup.StoredStep ? 1 : 0;
            crossings += dx == 1 && Differ(own, At(x, y + 1)) && Differ(next, At(x + 1, y + 1)) && Differ(At(x, y + 1), At(x + 1, y + 1))
                && own != At(x + 1, y + 1) && next != At(x, y + 1) ? 1 : 0;
        }

        using Arena.Scope scope = Arena.Current.Open();
        Span<double> scratch = Arena.Current.RentSpan<double>(area.Width), spare = Arena.Current.RentSpan<double>(area.Width);
        for (int y = area.Y; y < area.Bottom; y++)
        {
            cancellation.ThrowIfCancellationRequested();
            ReadOnlySpan<double> row = stored.Run(area.X, y, scratch), below = stored.Run(area.X, Math.Min(y + 1, area.Bottom - 1), spare);
            for (int i = 0; i < row.Length; i++)
            {
                if (i + 1 < row.Length && row[i] != row[i + 1] && Differ(row[i], row[i + 1]))
                {
                    Count(area.X + i, y, 1, 0);
                }

                if (row[i] != below[i] && Differ(row[i], below[i]))
                {
                    Count(area.X + i, y, 0, 1);
                }
            }

            // A soft picture gives itself away within a few rows of its first edge, and one with flat patches within some more.
            if (thin > area.Width + 0.9 * steps || thin > 8 * area.Width + 2 * MostThin * steps)
            {
                return false;
            }
        }

        return steps > 0 && thin <= MostThin * steps && contours <= MostContours * steps && crossings <= MostCrossings * steps && specks <= 4 * MostSpecks * area.Count;
    }

    /// <summary>The value that most of the border has, if any does, by Boyer and Moore's vote.</summary>
    private static double BorderValue(Observation stored)
    {
        (PixelRegion area, double leader, int lead) = (stored.Area, double.NaN, 0);
        void Vote(double value) => (leader, lead) = !double.IsFinite(value) ? (leader, lead) : lead == 0 ? (value, 1) : (leader, value == leader ? lead + 1 : lead - 1);
        for (int x = area.X; x < area.Right; x++)
        {
            Vote(stored[x, area.Y]);
            Vote(stored[x, area.Bottom - 1]);
        }

        for (int y = area.Y; y < area.Bottom; y++)
        {
            Vote(stored[area.X, y]);
            Vote(stored[area.Right - 1, y]);
        }

        return leader;
    }

    /// <summary>A pixel that is left out differs from none.</summary>
    private static bool Differ(double a, double b) => a != b && double.IsFinite(a + b);
}
