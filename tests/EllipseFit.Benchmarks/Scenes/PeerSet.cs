using EllipseFit.Detection;
using EllipseFit.Tests.Support;

namespace EllipseFit.Benchmarks;

/// <summary>Public sets with their authors' labels, beside the best classical detector that was run on each.</summary>
internal sealed class PeerSet : SceneSet
{
    public override string Name => "peers";

    public override void Run(string[] parts)
    {
        foreach (string name in parts.Length > 0 ? parts : ["boards", "circles", "photographs", "outlines", "pupils"])
        {
            string labels = $"data/benchmarks/{name}/truth.csv";
            PeerScore own = PeerScore.Of(labels, name == "pupils" ? PeerScore.Pupil : path => EllipseFinder.Find(RealImages.Load(path)));
            PeerScore peer = PeerScore.OfPeer(labels, $"data/benchmarks/{name}/peer.csv");
            Console.WriteLine($"{name,-18} F {own.F:F3}, {own.Pairs} of {own.Truths} found; the peer has F {peer.F:F3}, {peer.Pairs} found");
        }
    }
}
