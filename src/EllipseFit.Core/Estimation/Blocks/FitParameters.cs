using EllipseFit.Estimation.Noise;
using EllipseFit.Geometry;
using EllipseFit.Optics;

namespace EllipseFit.Estimation;

/// <summary>A field, and where its weights stand in the parameter vector.</summary>
internal sealed record FieldBlock(Field Field, int First, int Size);

/// <summary>A fit's parameter vector in working units: the values, their priors and limits, and which of them are free.</summary>
internal sealed class FitParameters
{
    // In pixels. A thinner wall differs from this one only in its level.
    private const double ThinnestWall = 0.25;

    // A fraction lies within a range of about 1, which its error should know.
    private const double FractionSpread = 0.5;

    // Room for the weights of shading and stray light, which most fits test.
    private const int UsualFields = 4;

    private readonly NoiseModel noise;
    private double[] values;
    private Prior[] priors;

    /// <param name="opticsShape">Where the shape of the optics is held.</param>
    public FitParameters(FitSetup setup, NoiseModel noise, ReadOnlySpan<ObjectParameters> starts, double[] opticsShape)
    {
        ObjectParameters first = starts[0];
        (Setup, this.noise, Layout, Interior) = (setup, noise, new(starts.Length, setup.Shape.SizeCount), setup.InteriorFor(starts));
        (values, priors, Free) = (new double[Layout.Count + UsualFields], new Prior[Layout.Count + UsualFields], new(Layout.Count));
        Count = Layout.Count;
        Array.Fill(priors, Prior.None);

        values[ParameterLayout.Blur] = setup.Blur ?? Math.Max(first.Blur, Quadrature.LeastBlur);
        FreeIf(setup.Blur is null && Interior.HasEdge, ParameterLayout.Blur);
        SetOptics(opticsShape);
        FieldValues lighting = first.Lighting;
        (Frame, Black) = lighting.Fields.Length > 0 ? (lighting.Frame, noise.Scale.From(lighting.Black)) : (FieldFrame.Around(first.Outline, first.EdgeWidth, first.HasFineTexture), 0);
        SetLevel(ParameterLayout.Background, setup.Background, lighting.Unlit(first.Background.Value, first.Outline.X, first.Outline.Y));
        for (int member = 0; member < starts.Length; member++)
        {
            ObjectParameters start = starts[member].As(Interior);
            (values[Layout.Center(member)], values[Layout.Center(member) + 1]) = (start.Outline.X, start.Outline.Y);
            start.SizeFor(setup.Shape).CopyTo(values, Layout.Size(member));
            FreeRange(Layout.Center(member), Layout.GeometryCount);
            SetLevel(Layout.Foreground(member), setup.Foreground, lighting.Unlit(start.Foreground.Value, start.Outline.X, start.Outline.Y));
        }

        priors[ParameterLayout.Fraction] = new(0, 1 / (FractionSpread * FractionSpread));
        priors[ParameterLayout.Tone] = new(0, 1 / (setup.Tone.Spread * setup.Tone.Spread));
        Adopt(Interior, first.Fraction, first.Wall, isSeen: first.Interior == Interior && first.Fraction != 0);
        foreach ((Field field, double[] weights) in lighting.Fields)
        {
            for (int i = 0; field is Lighting && Add(field) is var block && i < block.Size; i++)
            {
                values[block.First + i] = weights[i] / UnitOf(field, i);
                Free.Add(block.First + i);
            }
        }
    }

    public FitSetup Setup { get; }

    public ParameterLayout Layout { get; }

    public int Count { get; private set; }

    public Span<double> Values => values.AsSpan(0, Count);

    public Span<Prior> Priors => priors.AsSpan(0, Count);

    /// <summary>The indices that the solver moves, in its order.</summary>
    public List<int> Free { get; }

    /// <summary>Those that have been asked for, whether free or held at 0.</summary>
    public List<FieldBlock> Fields { get; } = [];

    public FieldFrame Frame { get; private set; }

    /// <summary>The level that shading leaves as it is. It must not change once a gain is free.</summary>
    public double Black { get; set; }

    public Interior Interior { get; private set; }

    public double Blur => values[ParameterLayout.Blur];

    public ReadOnlySpan<double> OpticsShape => values.AsSpan(ParameterLayout.OpticsShape, PointSpread.Size - 1);

    /// <summary>A sharp edge can chase the noise, which integrating over the geometry would weigh by √width for each number.</summary>
    private double BlurPush => Free[0] == ParameterLayout.Blur ? Layout.GeometryCount / 2.0 : 0;

    public bool IsFree(int index) => Free.Contains(index);

    public Outline OutlineOf(int member) => OutlineAt(values, member);

    public Outline OutlineAt(ReadOnlySpan<double> at, int member) =>
        Layout.Center(member) is var center ? Setup.Shape.ToOutline(at[center], at[center + 1], at.Slice(center + 2, Layout.SizeCount)) : default;

    public double ContrastOf(int member) => values[Layout.Foreground(member)] - values[ParameterLayout.Background];

    public Figure FigureAt(ReadOnlySpan<double> at, int member) => new(
        Setup.Shape,
        at[Layout.Center(member)],
        at[Layout.Center(member) + 1],
        at.Slice(Layout.Size(member), Layout.SizeCount),
        at[ParameterLayout.Blur],
        Interior,
        at[ParameterLayout.Fraction],
        at[ParameterLayout.Wall]);

    /// <summary>A field's place in the vector, where it is added at 0 and held if it is new.</summary>
    public FieldBlock Add(Field field)
    {
        foreach (FieldBlock known in Fields)
        {
            if (known.Field == field)
            {
                return known;
            }
        }

        FieldBlock block = new(field, Count, field.SizeIn(Frame));
        Fields.Add(block);
        Count += block.Size;
        Array.Resize(ref values, Math.Max(values.Length, Count));
        Array.Resize(ref priors, values.Length);
        for (int i = 0; i < block.Size; i++)
        {
            double spread = field.SpreadOf(i, Frame) * (field.RoleOf(i) == FieldRole.Gain ? 1 : noise.Contrast);
            priors[block.First + i] = new(0, 1 / (spread * spread));
        }

        return block;
    }

    /// <summary>The field that a parameter past the layout's belongs to.</summary>
    public FieldBlock FieldAt(int index)
    {
        int field = 0;
        while (index >= Fields[field].First + Fields[field].Size)
        {
            field++;
        }

        return Fields[field];
    }

    /// <summary>Lets textures follow the outline to where it has moved.</summary>
    public void FollowOutline() => Frame = Frame with { Outline = OutlineOf(0) };

    /// <param name="step">For its first number, as the score test foresees it.</param>
    public void Release(Block block, double step)
    {
        if (block.Interior is Interior interior)
        {
            Adopt(interior, Math.Clamp(step, 0.1, 0.7), 0);
        }
        else
        {
            OpticsPart? part = Array.Find(OpticsPart.All, part => ParameterLayout.OpticsShape + part.Offset == block.First);
            FreeRange(block.First, part?.Size ?? block.Size);
        }
    }

    public ObjectParameters ToObject(int member, FieldValues fields)
    {
        Outline outline = OutlineOf(member);
        Level Lit(int index)
        {
            double level = noise.Scale.ToLinear(values[index]), lit = fields.Lit(level, outline.X, outline.Y);
            return fields.Fields.Length == 0 ? new(lit) : new(lit, fields.Lit(level, outline.X + 1, outline.Y) - lit, fields.Lit(level, outline.X, outline.Y + 1) - lit);
        }

        return new(outline, Interior.HasEdge ? Blur : outline.SemiMinorAxis / 4, Lit(Layout.Foreground(member)), Lit(ParameterLayout.Background))
        {
            Size = values.AsSpan(Layout.Size(member), Layout.SizeCount).ToArray(),
            Interior = Interior,
            Fraction = values[ParameterLayout.Fraction],
            Wall = values[ParameterLayout.Wall],
            OpticsShape = PointSpread.IsPlain(OpticsShape) ? PointSpread.PlainShape : OpticsShape.ToArray(),
            Lighting = fields,
        };
    }

    /// <summary>The free fields.</summary>
    public FieldValues ToFieldValues()
    {
        List<(Field, double[])>? free = null;
        foreach (FieldBlock block in Fields)
        {
            if (IsFree(block.First))
            {
                double[] weights = Values.Slice(block.First, block.Size).ToArray();
                for (int i = 0; i < weights.Length; i++)
                {
                    weights[i] *= UnitOf(block.Field, i);
                }

                (free ??= new(1)).Add((block.Field, weights));
            }
        }

        return free is null ? FieldValues.None : new(Frame, noise.Scale.ToLinear(Black), free.ToArray());
    }

    public double PriorCost(ReadOnlySpan<double> at)
    {
        double cost = -BlurPush * Math.Log(Quadrature.EdgeWidth(at[ParameterLayout.Blur]));
        foreach (int index in Free)
        {
            cost += priors[index].Weight * (at[index] - priors[index].Center) * (at[index] - priors[index].Center) / 2;
        }

        return cost;
    }

    /// <param name="indices">Those of the matrix's rows, which begin with the free ones.</param>
    public void AddPriors(ReadOnlySpan<int> indices, Span<double> information, Span<double> gradient)
    {
        double slope = Blur / (Blur * Blur + Quadrature.PixelVariance);
        (information[0], gradient[0]) = (information[0] + BlurPush * slope * slope, gradient[0] + BlurPush * slope);
        for (int i = 0; i < indices.Length; i++)
        {
            Prior prior = priors[indices[i]];
            information[i * indices.Length + i] += prior.Weight;
            gradient[i] -= prior.Weight * (values[indices[i]] - prior.Center);
        }
    }

    /// <param name="isSeen">Whether the start already shows an optional fraction, which held at 0 could carry the fit away.</param>
    private void Adopt(Interior interior, double fraction, double wall, bool isSeen = false)
    {
        Interior = interior;
        if (interior.Fraction is FractionRange range)
        {
            values[ParameterLayout.Fraction] = !range.IsOptional ? fraction : isSeen ? Math.Clamp(fraction, range.Lowest, range.Highest) : 0;
            priors[ParameterLayout.Fraction] = priors[ParameterLayout.Fraction] with { Center = values[ParameterLayout.Fraction], Lowest = range.Lowest, Highest = range.Highest };
            FreeIf(!range.IsOptional || isSeen, ParameterLayout.Fraction);
        }

        if (interior.HasWall)
        {
            values[ParameterLayout.Wall] = wall = Math.Max(wall > 0 ? wall : 0.3 * OutlineOf(0).SemiMinorAxis, ThinnestWall);
            priors[ParameterLayout.Wall] = new(wall, Math.Pow(wall + Quadrature.EdgeWidth(Blur), -2), ThinnestWall);
            Free.Add(ParameterLayout.Wall);
        }

        if (interior.Texture is Field texture && Layout.Members == 1 && Add(texture) is var block)
        {
            FreeRange(block.First, block.Size);
        }
    }

    private void SetOptics(double[] shape)
    {
        int index = ParameterLayout.OpticsShape;
        shape.CopyTo(values, index);
        foreach (OpticsPart part in OpticsPart.All)
        {
            for (int i = 0; i < part.Size; i++, index++)
            {
                OpticsPrior prior = part.PriorOf(i, Quadrature.EdgeWidth(Blur));
                priors[index] = new(values[index], 1 / (prior.Spread * prior.Spread), prior.Lowest, prior.Highest);
            }
        }
    }

    /// <summary>A weak pull towards the start, which only tells where the data leave a level open.</summary>
    private void SetLevel(int index, double? held, double start)
    {
        double level = values[index] = noise.Scale.From(held ?? start);

        // A clipped level shows only in the edge's foot, so it gets the firmer pull.
        (Clipping clipping, double near) = (noise.Clipping, 0.05 * noise.Contrast);
        double spread = noise.Contrast * (level > clipping.HighValue - near || level < clipping.LowValue + near ? 1.5 : 3);
        priors[index] = new(level, held is null ? 1 / (spread * spread) : 0, Setup.Sensor?.ReadNoise == 0 ? 0 : double.NegativeInfinity);
        FreeIf(held is null, index);
    }

    private double UnitOf(Field field, int index) => field.RoleOf(index) == FieldRole.Gain ? 1 : noise.Scale.Unit;

    private void FreeIf(bool isFree, int index) => FreeRange(index, isFree ? 1 : 0);

    private void FreeRange(int first, int count)
    {
        for (int i = 0; i < count; i++)
        {
            Free.Add(first + i);
        }
    }
}
