using EllipseFit.Estimation;
using EllipseFit.Geometry;
using EllipseFit.Published;
using EllipseFit.Sensing;

namespace EllipseFit.Experiments;

/// <summary>One of the 25 conditions of the paper's synthetic experiments.</summary>
internal sealed class SyntheticCondition : ExperimentCondition
{
    private const int PerExperiment = 5;

    private readonly ImageSimulator simulator;
    private readonly int noiseSeed;

    private SyntheticCondition(ExperimentName experiment, int index, (string Name, Scene Scene) design, int seed, ModelKind model)
        : base(experiment.ToString(), design.Name, design.Scene.Ellipse)
    {
        (Scene, Seed, ImageModel) = (design.Scene, seed, model);
        simulator = PublishedImageModel.Simulator(Scene, model);
        Snr = Math.Sqrt(Scene.Foreground * new PublishedImageModel().Respond(Scene, Scene.Blur, CancellationToken.None).Max());

        // Each condition has noise of its own, whichever others are run.
        noiseSeed = RandomSource.For(seed, (int)experiment * PerExperiment + index).Next();
    }

    public Scene Scene { get; }

    public override double? Snr { get; }

    public override int? Seed { get; }

    public override ModelKind? ImageModel { get; }

    public override IReadOnlyList<double> Bounds => CramerRao.Bounds(Scene);

    public static SyntheticCondition[] Of(ExperimentName experiment, int seed, ModelKind model = ModelKind.Exact) =>
        [.. Enumerable.Range(0, PerExperiment).Select(index => new SyntheticCondition(experiment, index, Design(experiment, index), seed, model))];

    public override EllipseImage CreateImage(int trial, CancellationToken cancellation) =>
        simulator.Create(noiseSeed, trial, ImageStage.Digital, cancellation);

    /// <summary>The paper leaves out C for the last three, and the axes for one. These values reproduce its printed SNRs.</summary>
    private static (string Name, Scene Scene) Design(ExperimentName experiment, int index)
    {
        Ellipse thin = new(0.5, 0.5, 0.25, 0.05, 0.785 * 180 / Math.PI);
        Ellipse broad = new(0.5, 0.5, 0.35, 0.15, 0);
        Ellipse varied = new(0.5, 0.5, 0.4, 0.05 * (index + 1), 0);
        double eccentricity = Math.Sqrt(1 - Math.Pow(varied.SemiMinorAxis / varied.SemiMajorAxis, 2));
        return experiment switch
        {
            ExperimentName.Snr => ($"C={16 << index}", InUnitBox(32, thin, 0.05, 16 << index, 1)),
            ExperimentName.SnrHeavyBlur => ($"C={16 << index}", InUnitBox(32, thin, 0.15, 16 << index, 1)),
            ExperimentName.Quantization => ($"b={2 << index}", InUnitBox(32, broad, 0.15, 128, 2 << index)),
            ExperimentName.Eccentricity => (FormattableString.Invariant($"e={eccentricity:0.00}"), InUnitBox(32, varied, 0.05, 32, 1)),
            ExperimentName.Grid => ($"{8 << index}x{8 << index}", InUnitBox(8 << index, broad, 0.15, 32, 1)),
            _ => throw new ArgumentException($"There is no experiment {experiment}."),
        };
    }

    private static Scene InUnitBox(int size, Ellipse ellipse, double blur, double photons, int binHalfWidth)
    {
        UnitBox box = new(size, size);
        return new() { Width = size, Height = size, Ellipse = box.ToPixels(ellipse), Blur = blur * box.Side, Foreground = photons, BinHalfWidth = binHalfWidth };
    }
}
