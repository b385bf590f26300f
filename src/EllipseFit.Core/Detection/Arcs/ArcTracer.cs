using EllipseFit.Detection.Search;
using EllipseFit.Geometry;

namespace EllipseFit.Detection.Arcs;

/// <summary>
/// Follows an edge from a piece of it for as long as one outline does, and then finds where the arc truly ends. A fillet runs into its
/// tangents so gently that a fit goes on along them, and comes out too large. Lengths are the level's pixels.
/// </summary>
internal sealed class ArcTracer(EdgeMap map)
{
    public const int LeastPlaces = 10;

    // How far from the outline the edge may lie at least and at most, and how far off it is looked for.
    private const double LeastTolerance = 0.4, MostTolerance = 1.2, Reach = 2.2;

    // A departure that stands clear of what the pixel grid does to an edge's points, and one that does not.
    private const double ClearDeparture = 0.8, GridDeparture = 0.12;

    // As a share of the curvature: the least change of it that ends an arc. A tangent changes it by all.
    private const double LeastBend = 0.3;

    // A break this short is noise.
    private const int ShortBreak = 3;

    private const int MostRounds = 16, MostPlaces = 1 << 16;
    private const float Agreement = 0.8f;

    private readonly PointCloud cloud = new();

    /// <summary>The longest stretch round a point that one outline follows. Null if there is none.</summary>
    public OpenArc? Grow(Outline outline, (double X, double Y) anchor, int sign, bool isCircle)
    {
        OpenArc? arc = null;
        for (int round = 0; round < MostRounds && Look(outline, anchor, sign) is Sight sight; round++)
        {
            (int first, int last) = sight.Run(Math.Clamp(2.5 * (arc?.Misfit ?? 0), LeastTolerance, MostTolerance));
            if (last - first + 1 <= arc?.Places.Length || Fit(sight, first, last, isCircle) is not OpenArc longer)
            {
                break;
            }

            (arc, outline, anchor) = (longer, longer.Outline, (longer.Middle.X, longer.Middle.Y));
        }

        return arc;
    }

    public OpenArc? Regrow(OpenArc? arc, bool isCircle) => arc is null ? null : Grow(arc.Outline, (arc.Middle.X, arc.Middle.Y), arc.Sign, isCircle);

    /// <summary>The arc within a grown stretch. Only once it is trimmed is its outline true enough to be found again beyond a burr.</summary>
    public OpenArc? Settle(OpenArc? grown, bool isCircle) =>
        Trim(grown, isCircle) is var arc && arc is { IsClosed: false } && Trim(Regrow(arc, isCircle), isCircle) is OpenArc longer && longer.Length > 1.2 * arc.Length ? longer : arc;

    /// <summary>Without the ends that have already begun to leave the outline. Null if nothing is left, as of a curve that is no arc anywhere.</summary>
    private OpenArc? Trim(OpenArc? arc, bool isCircle)
    {
        for (int round = 0; round < MostRounds && arc is { IsClosed: false } && Look(arc.Outline, (arc.Middle.X, arc.Middle.Y), arc.Sign) is Sight sight; round++)
        {
            (int before, int after, double misfit) = (arc.Places.Length / 2, (arc.Places.Length - 1) / 2, arc.Misfit);
            ((int Place, bool IsVague) first, (int Place, bool IsVague) last) = (sight.End(before, -1, misfit), sight.End(after, 1, misfit));
            if ((first.Place, last.Place) == (before, after))
            {
                return arc with { HasVagueEnd = first.IsVague || last.IsVague };
            }

            arc = Fit(sight, -first.Place, last.Place, isCircle);
        }

        return arc;
    }

    private OpenArc? Fit(Sight sight, int first, int last, bool isCircle)
    {
        EdgePoint?[] points = [.. Enumerable.Range(first, Math.Max(last - first + 1, 0)).Select(i => Math.Abs(sight.Offset(i)) < MostTolerance ? sight.Point(i) : null)];
        EdgePoint[] seen = [.. points.OfType<EdgePoint>()];
        if (seen.Length < LeastPlaces)
        {
            return null;
        }

        cloud.Clear();
        cloud.Add(seen, PointCloud.Capacity);
        return (isCircle ? cloud.Circle() : cloud.Ellipse(sight.Outline)) is Outline outline && IsPlausible(outline)
            ? new(
                outline,
                sight.Sign,
                [.. Enumerable.Range(first, points.Length).Select(i => OutlineNormal.Nearest(outline, sight.Place(i).X, sight.Place(i).Y))],
                Array.ConvertAll(points, point => point is EdgePoint at ? outline.SignedDistance(at.X, at.Y) : double.NaN),
                seen.Average(point => point.Strength),
                points.Length >= sight.Count)
            : null;
    }

    /// <summary>An outline far larger than the frame is as good as a straight line in it.</summary>
    private bool IsPlausible(Outline outline) => outline.IsValid && outline.SemiMinorAxis > 2.5 && outline.SemiMajorAxis < Math.Min(2 * (map.Raster.Width + map.Raster.Height), MostPlaces / 7);

    private Sight? Look(Outline outline, (double X, double Y) anchor, int sign)
    {
        if (!IsPlausible(outline))
        {
            return null;
        }

        OutlineNormal from = OutlineNormal.Nearest(outline, anchor.X, anchor.Y);
        OutlineNormal[] places = OutlineNormal.Around(outline, LeastPlaces, MostPlaces, Math.Atan2(from.Sin, from.Cos));
        return new(outline, sign, places, Array.ConvertAll(places, place => Match(place, sign)));
    }

    private EdgePoint? Match(OutlineNormal place, int sign)
    {
        // The second look is half a pixel along the edge, since a normal can slip between two pixels of a slanting one.
        for (double offset = 0; offset < Reach; offset = offset > 0 ? -offset : 0.7 - offset)
        {
            (double x, double y) = place.Along(offset);
            for (double aside = 0; aside < 1; aside += 0.5)
            {
                if (map.At((int)Math.Round(x - aside * place.NormalY), (int)Math.Round(y + aside * place.NormalX)) is >= 0 and int index && map.Points[index] is var point
                    && point.Along((float)(-sign * place.NormalX), (float)(-sign * place.NormalY)) > Agreement && point.Ridge * sign >= 0)
                {
                    return point;
                }
            }
        }

        return null;
    }

    /// <summary>The edge all round an outline. Places count both ways from 0.</summary>
    private sealed record Sight(Outline Outline, int Sign, OutlineNormal[] Places, EdgePoint?[] Points)
    {
        public int Count => Places.Length;

        public OutlineNormal Place(int i) => Places[Wrap(i)];

        public EdgePoint? Point(int i) => Points[Wrap(i)];

        public double Offset(int i) => Point(i) is EdgePoint point ? Outline.SignedDistance(point.X, point.Y) : double.NaN;

        /// <summary>The first and last place of the stretch round 0 that keeps within a tolerance.</summary>
        public (int First, int Last) Run(double tolerance)
        {
            int last = Extent(1, tolerance, Count - 1);
            return (-Extent(-1, tolerance, Count - 1 - last), last + 1 + ShortBreak >= Count ? Count - 1 : last);
        }

        /// <summary>
        /// An edge that leaves along a tangent departs with the square of the way, so it left as far before a quarter of some departure as
        /// the whole comes after. At a corner that is a little early, which costs nothing but a few pixels.
        /// </summary>
        public (int Place, bool IsVague) End(int end, int way, double misfit)
        {
            double Smooth(int i) => Enumerable.Range(i - 2, 5).Select(k => Offset(way * k)).Where(double.IsFinite).DefaultIfEmpty(double.NaN).Average();
            (int far, double clear) = (end, Math.Max(ClearDeparture, 5 * misfit));
            while (far < Count - end && Math.Abs(Smooth(far)) < clear && Enumerable.Range(far + 1, ShortBreak).Any(k => Point(way * k) is not null))
            {
                far++;
            }

            (double departure, int near) = (Smooth(far), far);
            while (near > 0 && Smooth(near) / departure > 0.25)
            {
                near--;
            }

            // An edge that drifts off far more slowly than a tangent would has not ended: the outline is not its shape.
            bool isSlow = Math.Abs(departure) / (2.0 * (far - near) * (far - near)) < LeastBend * Place(way * near).Curvature;
            return (!isSlow && Math.Abs(departure) > GridDeparture + 2 * misfit ? Math.Min(end, 2 * near + 1 - far) : end, isSlow && Math.Abs(departure) >= clear);
        }

        /// <summary>It crosses a burr or a chip if more of the arc follows than a line that touches the outline would give.</summary>
        private int Extent(int way, double tolerance, int most)
        {
            bool IsOn(int i) => i <= most && Math.Abs(Offset(way * i)) < tolerance;
            int EndOf(int i)
            {
                for (int next = i + 1; next <= i + 1 + ShortBreak; next++)
                {
                    i = IsOn(next) ? next : i;
                }

                return i;
            }

            int end = EndOf(0);
            for (int next = end + 1; next <= Math.Min(most, end + Count / 6); next++)
            {
                if (IsOn(next) && EndOf(next) is int further)
                {
                    (end, next) = (further - next > Math.Max(next - end, 4 * Math.Sqrt(2 * tolerance / Place(way * next).Curvature)) ? further : end, further);
                }
            }

            return end;
        }

        private int Wrap(int i) => (i % Count + Count) % Count;
    }
}
