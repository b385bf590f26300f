using System.Numerics;
using System.Runtime.InteropServices;
using EllipseFit.Detection;
using EllipseFit.Detection.Crowds;
using EllipseFit.Detection.Search;
using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Numerics;
using EllipseFit.Sensing;
using EllipseFit.Tests.Support;

namespace EllipseFit.Tests.Detection;

/// <summary>The search's fast paths, each held to the plain way of doing the same.</summary>
public unsafe class FastSearchTests
{
    private static readonly Workers Three = new(3, default);

    [Theory]
    [InlineData(191, 150)]
    [InlineData(64, 67)]
    public void A_level_is_the_one_before_halved_and_smoothed(int width, int height)
    {
        using Arena.Scope scope = Arena.Current.Open();
        List<Raster> levels = Grass(width, height).Levels;
        foreach ((Raster fine, Raster coarse) in levels.Zip(levels.Skip(1)))
        {
            double Halved(int x, int y) => Enumerable.Range(0, 4).Average(i => At(fine, 2 * Math.Clamp(x, 0, coarse.Width - 1) + i % 2, 2 * Math.Clamp(y, 0, coarse.Height - 1) + i / 2));
            Assert.All(Pixels(coarse), at => Assert.Equal(
                Enumerable.Range(0, 9).Sum(i => Halved(at.X + i % 3 - 1, at.Y + i / 3 - 1) * (1 + i % 3 % 2) * (1 + i / 3 % 2) / 16), At(coarse, at.X, at.Y), 1e-6));
        }
    }

    [Fact]
    public void Rays_are_sampled_as_single_points_are()
    {
        using Arena.Scope scope = Arena.Current.Open();
        (Random random, Pyramid pyramid) = (new(1), Grass(101, 90));
        Vector<float> Some(double from, double to) => new([.. Enumerable.Range(0, Lanes.Width).Select(_ => (float)double.Lerp(from, to, random.NextDouble()))]);
        Vector<float>* values = stackalloc Vector<float>[Raster.LongestRay];
        foreach (Raster level in pyramid.Levels)
        {
            (Vector<float> x, Vector<float> y, Vector<float> dx, Vector<float> dy) = (Some(-9, 110), Some(-9, 99), Some(-4, 4), Some(-4, 4));
            level.SampleAlong(x, y, dx, dy, -2, values, Raster.LongestRay);
            for (int i = 0; i < Raster.LongestRay * Lanes.Width; i++)
            {
                (int step, int lane) = Math.DivRem(i, Lanes.Width);
                Assert.Equal(-2 * level.Sample(x[lane] + step * dx[lane], y[lane] + step * dy[lane]), values[step][lane], 1e-4);
            }
        }
    }

    [Fact]
    public void A_spill_holds_what_a_flood_does()
    {
        using Arena.Scope outer = Arena.Current.Open();
        (Random random, Raster level, int contained) = (new(2), Grass(150, 120).Levels[0], 0);
        for (int trial = 0; trial < 2000; trial++)
        {
            using Arena.Scope scope = Arena.Current.Open();
            (int x, int y, int sign, int reach, int largest) = (random.Next(level.Width), random.Next(level.Height), 2 * random.Next(2) - 1, random.Next(3, 90), random.Next(10, 900));
            double cut = At(level, x, y) - sign * (0.05 * random.NextDouble() - 0.005);
            Flood flood = new(Arena.Current, level, x, y, sign, cut, reach, largest);
            Spill spill = new(Arena.Current, level, x, y, sign, cut, reach, largest);
            Assert.Equal(!flood.RimPixels.IsEmpty, spill.IsContained);
            if (spill.IsContained)
            {
                Assert.Equal(flood.Pixels.ToArray().Order(), spill.Runs.ToArray().SelectMany(run => Enumerable.Range(run.Left, run.Right - run.Left).Select(column => (column, run.Y))).Order());
                contained++;
            }
        }

        Assert.InRange(contained, 100, 1900);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void An_edge_map_finds_each_point_at_its_pixel_and_chains_take_each_once(bool ofRidges)
    {
        using Arena.Scope scope = Arena.Current.Open();
        Pyramid pyramid = Grass(128, 75);
        EdgeMap map = new(Arena.Current, pyramid, pyramid.Levels[0], ofRidges, 0, default);
        (int X, int Y)[] places = [.. map.Points.ToArray().Select(point => ((int)(point.X + 0.5f), (int)(point.Y + 0.5f)))];
        Assert.InRange(places.Length, 300, 5000);
        Assert.All(Pixels(map.Raster), at => Assert.Equal(Array.IndexOf(places, at), map.At(at.X, at.Y)));

        List<(int X, int Y)> linked = [];
        for (Chains chains = new(Arena.Current, map); chains.Next(1) is { IsEmpty: false } chain;)
        {
            (int X, int Y)[] run = [.. chain.ToArray().Select(point => ((int)(point.X + 0.5f), (int)(point.Y + 0.5f)))];
            Assert.All(run.Zip(run.Skip(1)), step => Assert.Equal(1, Math.Max(Math.Abs(step.First.X - step.Second.X), Math.Abs(step.First.Y - step.Second.Y))));
            linked.AddRange(run);
        }

        Assert.Equal(places.Order(), linked.Order());
    }

    [Fact]
    public void Votes_in_whole_numbers_are_the_sums_of_the_cosines()
    {
        const int Side = 64, Middle = 8 * 2 * Side + 8;
        Random random = new(3);
        short[] directions = [.. Enumerable.Range(0, 2 * Side * 17).Select(_ => (short)random.Next(-1400, 1400))];
        double Sum(int centre, double radius) => Enumerable.Range(0, 16).Select(i => Math.SinCos(Math.Tau * i / 16)).Select(turn => (X: (int)Math.Round(radius * turn.Cos), Y: (int)Math.Round(radius * turn.Sin)))
            .Sum(at => -(at.X * directions[centre + 2 * Side * at.Y + at.X] + at.Y * directions[centre + 2 * Side * at.Y + at.X + Side]) / double.Hypot(at.X, at.Y));
        fixed (short* first = directions)
        {
            (Vector<short> most, Vector<short> least) = CenterVotes.Agreement(first + Middle, 2 * Side);
            for (int lane = 0; lane < Vector<short>.Count; lane++)
            {
                double[] sums = Array.ConvertAll(CenterVotes.Radii[1..^1], radius => Sum(Middle + lane, radius));
                Assert.Equal(sums.Max(), most[lane], 2.0);
                Assert.Equal(sums.Min(), least[lane], 2.0);
            }
        }
    }

    [Fact]
    public void Quantiles_are_those_of_a_sort()
    {
        Random random = new(4);
        float[] values = [.. Enumerable.Range(0, 48).Select(_ => random.Next(20) / 4f)], sorted = [.. values.Order()];
        Assert.Equal(sorted, Enumerable.Range(0, values.Length).Select(rank => Quantiles.At(MemoryMarshal.Cast<float, Vector<float>>(values), rank)));
        Assert.Equal(sorted, Enumerable.Range(0, values.Length).Select(rank => Quantiles.Select<float>([.. values], rank)));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(3000)]
    public void A_radix_sort_gives_the_order_of_a_stable_one(int count)
    {
        Random random = new(6);
        (ulong[] keys, int[] items) = ([.. Enumerable.Range(0, count).Select(_ => (ulong)random.Next(40) << random.Next(59))], [.. Enumerable.Range(0, count)]);
        RadixSort.ByKeys<int>(keys, items);
        Assert.Equal(Enumerable.Range(0, count).OrderBy(item => keys[item]), items);
    }

    [Theory]
    [InlineData(50.3, 31.2, 45, 3)]
    [InlineData(-4.6, 12.1, 20, 16)]
    [InlineData(95.2, 58.7, 9, 1.5)]
    public void A_band_of_bits_holds_the_pixels_between_two_outlines(double x, double y, double major, double margin)
    {
        using Arena.Scope scope = Arena.Current.Open();
        (Outline outline, PixelBits bits) = (Outline.From(new Ellipse(x, y, major, 0.6 * major, 35)), new(Arena.Current, 100, 10, 50));
        bits.SetBand(outline, margin);
        (int X, int Y)[] all = [.. Enumerable.Range(0, 100 * 50).Select(i => (i % 100, 10 + i / 100))];
        (int X, int Y)[] band = Array.FindAll(all, at => outline.Grow(margin).RelativeRadius(at.X, at.Y) < 1 && !(outline.SemiMinorAxis > margin && outline.Grow(-margin).RelativeRadius(at.X, at.Y) < 1));
        Assert.NotEmpty(band);
        Assert.Equal(band, Array.FindAll(all, at => (bits.From(at.X, at.Y) & 1) != 0));
    }

    [Theory]
    [InlineData(-1)]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(3)]
    public void An_edge_that_no_blob_explains_is_noticed_in_any_band_of_rows(int missing)
    {
        using Arena.Scope scope = Arena.Current.Open();
        Ellipse[] dots = [.. Enumerable.Range(0, 4).Select(i => new Ellipse(30.4, 30.7 + 65 * i, 12, 9, 40))];
        Observation observation = new(Scenes.Expose(64, Pictures.Light(64, 250, [.. dots.Select(dot => (dot, 900.0))]), 1), new FitOptions());
        SearchedFrame frame = new(observation, observation.Area, SizeRange.Any, default);
        List<Blob> known = [.. frame.Blobs.OrderBy(blob => blob.Outline.Y).Where((_, i) => i != missing)];
        Assert.Equal(dots.Length, frame.Blobs.Count);
        Assert.Equal(missing >= 0, UnexplainedEdges.AreIn(frame.Input.Pyramid, known, Three));
        Assert.Equal(missing >= 0, UnexplainedEdges.AreIn(frame.Input.Pyramid, known, default));
    }

    [Fact]
    public void An_index_gives_each_item_that_meets_a_region_once()
    {
        Random random = new(5);
        PixelRegion Some() => new(random.Next(-40, 340), random.Next(-40, 240), random.Next(90), random.Next(90));
        (OutlineIndex index, PixelRegion[] items) = (new(new(10, 20, 300, 200)), [.. Enumerable.Range(0, 200).Select(_ => Some())]);
        Array.ForEach(items, index.Add);
        Assert.All(Enumerable.Range(0, 200).Select(_ => Some()), region =>
            Assert.Equal(Enumerable.Range(0, items.Length).Where(item => !items[item].Intersect(region).IsEmpty), index.Near(region).ToArray().Order()));
    }

    [Fact]
    public void Threads_do_not_change_a_crowd_beside_a_texture()
    {
        (EllipseImage crowd, EllipseImage grass) = (PackedField.Draw(18, 8, 1).Image, Textures.Draw("grass", 2));
        EllipseImage image = Pictures.Of(crowd.Width + grass.Width, crowd.Height, (x, y) => x < crowd.Width ? crowd.At(x, y) : grass.At(x - crowd.Width, y % grass.Height));
        Outline[] Find(int threads) => [.. EllipseFinder.Find(image, null, new() { Threads = threads }).Select(row => row.Estimate.Outline)];
        Outline[] alone = Find(1);
        Assert.InRange(alone.Length, 300, 400);
        Assert.Equal(alone, Find(3));
    }

    [Fact]
    public void A_frame_whose_sharp_level_is_on_loan_gives_the_rows_of_its_part()
    {
        const int Side = 2112, Part = 96;
        EllipseImage dots = Scenes.Expose(Part, Pictures.Light(Part, Part, (new(30.3, 40.6, 7, 5, 20), 900), (new(60.1, 55.4, 3, 3, 0), 900)), 1);
        EllipseImage frame = Pictures.Of(Side, Side, (x, y) => x < Part && y < Part ? dots.At(x, y) : dots.At(x % Part, 72 + y % 24));
        Assert.InRange(Side * Side, Loan.Worthwhile, int.MaxValue);
        Assert.Equal(EllipseFinder.Find(dots).Select(row => row.Diameter), EllipseFinder.Find(frame).Select(row => row.Diameter), (first, second) => Math.Abs(first - second) < 0.02);
    }

    [Theory]
    [InlineData(30, "sRGB", 4)]
    [InlineData(20, "sRGB", 23)]
    [InlineData(30, "1", 33)]
    public void Only_the_many_mottles_of_a_photograph_go_unfitted(int count, string gamma, int fitted)
    {
        using Arena.Scope scope = Arena.Current.Open();
        EllipseImage grass = Textures.Draw("grass", 1);
        Observation observation = new(grass.Map((_, _, value) => Math.Clamp(Math.Round(value / 8), 0, 255)), new FitOptions { Camera = new() { Gamma = gamma } });
        SearchInput input = new(observation, new(Arena.Current, observation, observation.Area), [], SizeRange.Any, Three);
        Blob At(double x, double y, double contrast, double width) =>
            new(new(Outline.Circle(x, y, 5), contrast, 0, width, 0.5) { Support = 1, Scatter = 0.01, Noise = 0.001 }, 1, input.Pyramid.Scale);

        // A strong soft thing, a faint sharp one, and another that the first mottle touches.
        List<Blob> things = [At(40, 170, 0.5, 2), At(90, 170, 0.05, 1), At(5, 15, 0.05, 1)];
        List<Blob> kept = new Mottles(input, [.. things, .. Enumerable.Range(0, count).Select(i => At(15 + 30 * (i % 6), 15 + 30 * (i / 6), 0.05, 2))]).Others;
        Assert.Equal(things, kept[..3]);
        Assert.Equal(fitted, kept.Count);
    }

    private static Pyramid Grass(int width, int height)
    {
        EllipseImage grass = Textures.Draw("grass", 1);
        Observation observation = new(Pictures.Of(width, height, grass.At), new FitOptions());
        return new(Arena.Current, observation, observation.Area, Three);
    }

    private static IEnumerable<(int X, int Y)> Pixels(Raster level) => Enumerable.Range(0, level.Width * level.Height).Select(i => (i % level.Width, i / level.Width));

    private static float At(Raster level, int x, int y) => level.Row(Math.Min(y, level.Height - 1))[Math.Min(x, level.Width - 1)];
}
