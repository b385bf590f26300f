using EllipseFit.Optics;

namespace EllipseFit.Estimation;

/// <summary>How hard a fit's residuals are searched for what the model lacks.</summary>
internal enum Scrutiny
{
    /// <summary>They are a start's or a lost fit's, so only a slope of the light is tested.</summary>
    OfSlopes,

    /// <summary>They look like noise, so only what could hide in it is tested.</summary>
    Usual,

    /// <summary>They show something.</summary>
    Close,

    /// <summary>They show much, and away from the edge too.</summary>
    Closest,
}

/// <summary>Lists the blocks that a fit holds, in the order in which they may claim what is left in the residuals.</summary>
internal sealed class HeldBlocks
{
    // In pixels: across a smaller object no lens bends the light's slope visibly.
    private const double LeastVignettedRadius = 18;

    // A radius, in blurs. A smaller dome can leave residuals that look like noise, and then only its frame can tell.
    private const double LargestHiddenDome = 9;

    private readonly FitParameters parameters;
    private readonly List<Block> blocks = new(4);

    private HeldBlocks(FitParameters parameters) => this.parameters = parameters;

    private FitSetup Setup => parameters.Setup;

    /// <param name="frame">What the other objects of the frame have shown; null for an object on its own.</param>
    public static List<Block> Of(FitParameters parameters, FrameOptics? frame, Scrutiny scrutiny)
    {
        HeldBlocks held = new(parameters);
        bool isClose = scrutiny >= Scrutiny.Close, isLit = !parameters.Setup.IsEvenlyLit;
        if (scrutiny == Scrutiny.OfSlopes)
        {
            held.AddField(isLit, Lighting.Shading, BlockRule.Usual);
            held.AddField(isLit, Lighting.StrayLight, BlockRule.Rare);
            return held.blocks;
        }

        held.AddGivenValues(isClose);
        held.AddField(isLit, Lighting.Shading, BlockRule.Usual);
        held.AddOptics(frame, isClose);
        held.AddField(isLit && isClose, Lighting.StrayLight, BlockRule.Rare);
        held.Add(parameters.Setup.Tone.Rival is not null, new("Tone", ParameterLayout.Tone, 1, BlockRule.OfFrame) { MayBeFreed = false });
        held.AddInteriors(scrutiny, isAskedByFrame: frame is { IsSettled: false } && parameters.Frame.Outline.Radius < LargestHiddenDome * parameters.Blur);
        held.AddField(isLit && parameters.Frame.Outline.Radius > LeastVignettedRadius, Lighting.Vignetting, BlockRule.Rare);

        // Around a flat object a texture takes up such light, but a dome's level is read all over it.
        foreach (Lighting glow in isClose && parameters.Interior.Fraction is { IsOptional: false } ? Lighting.Glow : [])
        {
            held.AddField(isLit && parameters.Frame.Outline.Radius > LeastVignettedRadius, glow, BlockRule.Rare);
        }

        return held.blocks;
    }

    private void AddGivenValues(bool isClose)
    {
        if (isClose)
        {
            Add(parameters.Interior.HasEdge, Given(nameof(Setup.Blur), ParameterLayout.Blur));
            Add(true, Given(nameof(Setup.Background), ParameterLayout.Background));
            Add(true, Given(nameof(Setup.Foreground), parameters.Layout.Foreground(0)));
        }

        static Block Given(string name, int index) => new(name, index, 1, BlockRule.Trusted) { MayBeFreed = false };
    }

    private void AddOptics(FrameOptics? frame, bool isClose)
    {
        bool isGiven = Setup.Blur is not null;
        if (!parameters.Interior.HasEdge || Setup.OpticsShape is not null || (isGiven && !isClose))
        {
            return;
        }

        BlockRule rule = isGiven ? BlockRule.Trusted : frame is null ? BlockRule.Usual : BlockRule.Rare;
        foreach (OpticsPart part in OpticsPart.All)
        {
            int size = part.IsPlain(parameters.OpticsShape) ? part.SizeWhenPlain : part.Size;
            Add(true, new(part.Name, ParameterLayout.OpticsShape + part.Offset, size, rule) { MayBeFreed = !isGiven });
        }
    }

    private void AddInteriors(Scrutiny scrutiny, bool isAskedByFrame)
    {
        if (parameters.Interior.Fraction is { IsOptional: true })
        {
            Add(!Setup.IsInteriorKnown, new("Core", ParameterLayout.Fraction, 1, BlockRule.Rare));
        }

        if ((scrutiny == Scrutiny.Usual && !isAskedByFrame) || parameters.Interior != Interior.Flat || Setup.IsInteriorKnown)
        {
            return;
        }

        bool mayChange = Setup.Interior == Interior.Default;
        foreach (Interior interior in Interior.Refinements)
        {
            if (interior.Texture is not Field texture)
            {
                // A hollow is the ring that sharpening leaves, which does not move the edge.
                Add(true, new(interior.Name, ParameterLayout.Fraction, 1, BlockRule.Trusted) { MayBeFreed = mayChange, IsOneSided = true, Interior = interior });
            }
            else if (scrutiny == Scrutiny.Closest && parameters.Layout.Members == 1 && parameters.Add(texture) is var field)
            {
                Add(true, new(interior.Name, field.First + texture.RoundCount, field.Size - texture.RoundCount, BlockRule.Trusted) { MayBeFreed = mayChange, Interior = interior });
            }
        }
    }

    private void AddField(bool isWanted, Field field, BlockRule rule)
    {
        // A texture has slopes of its own.
        if (isWanted && parameters.Interior.Texture is null && parameters.Add(field) is var block)
        {
            Add(true, new(field.Name, block.First, block.Size, rule));
        }
    }

    private void Add(bool isWanted, Block block)
    {
        if (isWanted && !parameters.IsFree(block.First))
        {
            blocks.Add(block);
        }
    }
}
