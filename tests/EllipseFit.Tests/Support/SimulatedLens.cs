using System.Numerics;
using EllipseFit.Calibration;
using EllipseFit.Geometry;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace EllipseFit.Tests.Support;

/// <summary>A board's place: turned in its plane, tilted about the x axis, rolled about the optical axis, and carried to a direction.</summary>
internal sealed record Stance(double Spin, double Tilt, double Roll, double Distance, double OffAxis = 0, double Bearing = 0)
{
    /// <summary>A point of the board, from its middle, as the camera has it.</summary>
    public (Complex Across, double Depth) Carry(Complex point)
    {
        Complex spun = point * Complex.FromPolarCoordinates(1, Spin);
        Complex across = new Complex(spun.Real, spun.Imaginary * Math.Cos(Tilt)) * Complex.FromPolarCoordinates(1, Roll - Bearing);
        Complex swung = new Complex(Distance + spun.Imaginary * Math.Sin(Tilt), across.Real) * Complex.FromPolarCoordinates(1, OffAxis);
        return (new Complex(swung.Imaginary, across.Imaginary) * Complex.FromPolarCoordinates(1, Bearing), swung.Real);
    }
}

/// <summary>A camera of 800×600 pixels and a board with a spacing of 1. It is written in complex numbers, and shares no code with the calibration.</summary>
/// <param name="Terms">In the order of a lens's columns.</param>
internal sealed record SimulatedLens(LensModel Model, double[] Terms)
{
    public const int Width = 800, Height = 600;

    public int Columns { get; init; } = 8;

    public int Rows { get; init; } = 6;

    public bool Staggered { get; init; }

    public double RowSpacing { get; init; } = 1;

    public double Radius { get; init; } = 0.3;

    /// <summary>The error of a dot's centre, as its fit reports it.</summary>
    public double Noise { get; init; } = 0.01;

    /// <summary>A further error, which it does not report.</summary>
    public double Faults { get; init; }

    public LensSetup Setup => new(Width, Height) { Model = Model, Staggered = Staggered };

    public Complex Middle => new Complex(Columns - 1, (Rows - 1) * RowSpacing) / 2;

    /// <summary>Each higher term is zero, small or plain, so that some lie near the limit at which they are held.</summary>
    public static SimulatedLens Draw(Random random, LensModel model)
    {
        double Within(double limit) => limit * (2 * random.NextDouble() - 1);
        double Maybe(double limit) => random.Next(3) * Within(limit) * Math.Pow(10, -2 * random.NextDouble()) / 2;
        double focal = model == LensModel.Fisheye ? 330 + Within(70) : 550 * Math.Pow(3, random.NextDouble());
        double k1 = model == LensModel.Fisheye ? Within(0.04) : Within(0.2) - 0.1;
        double[] higher = model == LensModel.Fisheye ? [Within(0.01), Maybe(0.003), Maybe(0.0005), 0, 0] : [k1 * k1 + Within(0.02), Maybe(0.02), 0, Maybe(0.002), Maybe(0.002)];
        return new(model, [focal, focal * (1 + Within(0.003)), 400 + Within(20), 300 + Within(20), k1, .. higher])
        {
            Radius = 0.15 + 0.25 * random.NextDouble(),
            Noise = 0.005 * Math.Pow(10, random.NextDouble()),
            Faults = random.Next(2) * 0.1 * random.NextDouble(),
        };
    }

    /// <summary>With one of three boards, in turn: a few large dots, a staggered board and an ordinary one.</summary>
    public SimulatedLens OnBoard(int turn) => (turn % 3) switch
    {
        0 => this with { Columns = 4, Rows = 3 },
        1 => this with { Columns = 5, Rows = 9, Staggered = true, RowSpacing = 0.5, Radius = 0.7 * Radius },
        _ => this,
    };

    public Complex PlaceOf(int dot) => new(dot % Columns + (Staggered ? dot / Columns % 2 / 2.0 : 0), dot / Columns * RowSpacing);

    public Complex Project((Complex Across, double Depth) point)
    {
        Complex z = Model == LensModel.Brown ? point.Across / point.Depth : Complex.FromPolarCoordinates(Math.Atan2(point.Across.Magnitude, point.Depth), point.Across.Phase);
        (double square, Complex decentring) = (z.Magnitude * z.Magnitude, new(Terms[9], Terms[8]));
        Complex bent = z * (1 + Enumerable.Range(1, 4).Sum(n => Terms[3 + n] * Math.Pow(square, n))) + 2 * decentring * square + Complex.Conjugate(decentring) * z * z;
        return new(Terms[0] * bent.Real + Terms[2], Terms[1] * bent.Imaginary + Terms[3]);
    }

    /// <summary>The ellipse nearest to the image of a circle on the board, whose place counts from dot (0, 0), by orthogonal distances along the curve.</summary>
    public Outline Image(Stance stance, Complex place, double radius)
    {
        const int Points = 14;
        Complex center = place - Middle;
        Complex[] turns = [.. Enumerable.Range(0, Points).Select(i => Complex.FromPolarCoordinates(1, Math.Tau * i / Points))];
        Complex[] curve = Array.ConvertAll(turns, turn => Project(stance.Carry(center + radius * turn)));

        // The ellipse is c + a·t + b/t for t on the unit circle. Each round slides the feet along it, and takes out the distances' low harmonics.
        Complex Harmonic(int order) => curve.Zip(turns, (point, turn) => point * Complex.Pow(turn, -order)).Aggregate(Complex.Add) / Points;
        (Complex c, Complex a, Complex b) = (Harmonic(0), Harmonic(1), Harmonic(-1));
        for (int round = 0; round < 4; round++)
        {
            (Matrix<double> design, MathNet.Numerics.LinearAlgebra.Vector<double> distances) = (CreateMatrix.Dense<double>(Points, 5), CreateVector.Dense<double>(Points));
            for (int i = 0; i < Points; i++)
            {
                Complex Tangent() => Complex.ImaginaryOne * (a * turns[i] - b / turns[i]);
                Complex Miss() => curve[i] - c - a * turns[i] - b / turns[i];
                turns[i] *= Complex.FromPolarCoordinates(1, (Miss() / Tangent()).Real);
                Complex across = Math.Sqrt((curve[(i + 1) % Points] - curve[(i + Points - 1) % Points]).Magnitude) * Tangent().Magnitude / Tangent();
                design.SetRow(i, Array.ConvertAll([1, Complex.ImaginaryOne, a * turns[i], 1 / turns[i], Complex.ImaginaryOne / turns[i]], (Complex move) => (move * across).Imaginary));
                distances[i] = (Miss() * across).Imaginary;
            }

            double[] step = [.. design.TransposeThisAndMultiply(design).Solve(design.TransposeThisAndMultiply(distances))];
            (c, a, b) = (c + new Complex(step[0], step[1]), a * (1 + step[2]), b + new Complex(step[3], step[4]));
        }

        return Outline.From(new Ellipse(c.Real, c.Imaginary, a.Magnitude + b.Magnitude, Math.Abs(a.Magnitude - b.Magnitude), (a.Phase + b.Phase) * 90 / Math.PI));
    }

    /// <summary>The dots that lie wholly in the frame.</summary>
    public BoardView See(Stance stance, Random random) => new(null, 0, [.. Enumerable.Range(0, Columns * Rows).SelectMany(i =>
    {
        (int row, int column) = Math.DivRem(i, Columns);
        Complex place = PlaceOf(i);
        (Complex across, double depth) = stance.Carry(place - Middle);
        if (Math.Atan2(across.Magnitude, depth) > (Model == LensModel.Brown ? 0.8 : 1.5))
        {
            return [];
        }

        double error = double.Hypot(Noise, Faults);
        Outline dot = Image(stance, place, Radius).Translate(Normal.Sample(random, 0, error), Normal.Sample(random, 0, error));
        return dot.IsValid && new PixelRegion(0, 0, Width, Height).Contains(dot.Bounds(1)) ? new BoardDot[] { new(column, row, dot, Noise * Noise, 0, Noise * Noise) } : [];
    })]);

    /// <summary>A board that spans half of the frame's width or more, anywhere in it.</summary>
    public Stance DrawStance(Random random)
    {
        double halfField = Model == LensModel.Brown ? Math.Atan(Width / 2 / Terms[0]) : Width / 2 / Terms[0];
        double halfAngle = halfField * (0.45 + 0.3 * random.NextDouble());
        return new(
            Math.Tau * random.NextDouble(), 0.2 + 0.5 * random.NextDouble(), Math.Tau * random.NextDouble(),
            Math.Max(Columns, Rows * RowSpacing) / 2 / Math.Tan(halfAngle), 0.5 * halfField * random.NextDouble(), Math.Tau * random.NextDouble());
    }

    public BoardView[] Views(Random random, int count) => [.. Enumerable.Range(0, count).Select(_ => See(DrawStance(random), random))];

    /// <summary>Each of the model's terms: how far a lens is from the truth, in its errors.</summary>
    public double[] Scores(LensCalibration lens) => Array.ConvertAll(LensTerms.Of(Model), term => (lens.ValueOf(term)!.Value - Terms[term]) / lens.ErrorOf(term)!.Value);
}
