using EllipseFit.Numerics;

namespace EllipseFit.Detection.Crowds;

/// <summary>The background behind each member of a crowd. The gaps in it are too narrow to reach that level, so it comes from the nearest member that sees it.</summary>
internal static class Grounds
{
    // Of the contrast: a ground that differs by less is the member's own, in uneven light.
    private const double Shallow = 0.75;

    public static Dictionary<Rim, double> Of(Crowd crowd, Workers workers)
    {
        Rim[][] kin = workers.Map(crowd.Members, crowd.KinOf);
        Dictionary<Rim, double> grounds = new(ReferenceEqualityComparer.Instance);
        foreach ((Rim member, Rim[] others) in crowd.Members.Zip(kin))
        {
            grounds[member] = member.Sign * others.Min(other => member.Sign * other.Outside);
        }

        // It is handed inwards from one member to those that it touches.
        Dictionary<Rim, Rim[]> kinOf = crowd.Members.Zip(kin).ToDictionary<(Rim, Rim[]), Rim, Rim[]>(pair => pair.Item1, pair => pair.Item2, ReferenceEqualityComparer.Instance);
        Queue<Rim> waiting = new(crowd.Members);
        while (waiting.TryDequeue(out Rim? member))
        {
            double ground = grounds[member];
            foreach (Rim other in kinOf[member])
            {
                if (other.Sign * (other.Inside - grounds[other]) < Shallow * other.Sign * (other.Inside - ground) && Crowd.Touch(member, other))
                {
                    grounds[other] = ground;
                    waiting.Enqueue(other);
                }
            }
        }

        return grounds;
    }
}
