using EllipseFit.Estimation;
using EllipseFit.Imaging.Text;
using EllipseFit.Metrology;
using EllipseFit.Uncertainty;
using static System.FormattableString;

namespace EllipseFit.Imaging.Plots;

/// <summary>A roundness chart for each edge profile, saved or not, and for each fit of points, which has no image to be drawn on.</summary>
internal sealed class RoundnessSubject : IPlotSubject
{
    private readonly List<(Owner Owner, List<(double Angle, double Departure, double Error)> Places)> profiles = [];

    public bool TryAdd(object item, Lazy<Row> row)
    {
        switch (item)
        {
            case EdgeDeparture place:
                Add(new(place.Source, place.Frame, place.Channel, place.Id, place.Unit), place.AngleDegrees, place.Departure, place.DepartureError);
                return true;
            case FitResult { Origin.Points: not null } fit:
                EdgeDeparture[] places = fit.GetEdgeProfile();
                return places.Length > 0
                    ? Array.TrueForAll(places, place => TryAdd(place, row))
                    : throw new FormatException("This fit of points has no image to be drawn on, and no form to draw.");
            case ConfidenceRegion:
                throw new FormatException("A fit of points has no image on which to draw its region. Draw the fit, for its roundness chart.");
            case not FitResult when row.Value.Has(nameof(EdgeDeparture.Departure)):
                Add(row.Value);
                return true;
            default:
                return false;
        }
    }

    public IEnumerable<PlotPage> GetPages() => profiles.Select(profile => new PlotPage(
        Invariant($"{Path.GetFileNameWithoutExtension(profile.Owner.Source) ?? "image"}-{profile.Owner.Frame:D4}-roundness-{profile.Owner.Id}"),
        () => RoundnessPlot.Draw(profile.Owner.Title, profile.Owner.Unit, [.. profile.Places.OrderBy(place => place.Angle)])));

    private void Add(Row row)
    {
        double[] place = row.Numbers(nameof(EdgeDeparture.AngleDegrees), nameof(EdgeDeparture.Departure));
        double error = row.Number(nameof(EdgeDeparture.DepartureError)) ?? 0;
        if (!(Math.Abs(place[0]) + Math.Abs(place[1]) + Math.Abs(error) < 1e100))
        {
            throw new FormatException("An edge profile needs finite numbers for AngleDegrees, Departure and DepartureError.");
        }

        Owner owner = new(row.Text("Source"), row.WholeNumber("Frame") ?? 0, row.WholeNumber("Channel"), row.WholeNumber("Id") ?? 0, PlacedRow.UnitOf(row) ?? "px");
        Add(owner, (place[0] % 360 + 360) % 360, place[1], error);
    }

    private void Add(Owner owner, double angle, double departure, double error)
    {
        // Fits of images in memory have no names to tell them apart, but each profile starts again from 0°.
        if (profiles.Count == 0 || profiles[^1].Owner != owner || (owner.Source is null && angle < profiles[^1].Places[^1].Angle && angle < profiles[^1].Places[0].Angle + 90))
        {
            profiles.Add((owner, []));
        }

        profiles[^1].Places.Add((angle, departure, error));
    }

    private sealed record Owner(string? Source, int Frame, int? Channel, int Id, string Unit)
    {
        public string Title => Source is null ? "Roundness" : Invariant($"Roundness of {Path.GetFileName(Source)}, {(Frame == 0 ? "" : Invariant($"frame {Frame}, "))}row {Id}");
    }
}
