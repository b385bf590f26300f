using EllipseFit.Numerics;

namespace EllipseFit.Detection.Crowds;

/// <summary>The background behind each member of a crowd. Its gaps are too narrow to reach that level, so it is handed inwards from the members that see it.</summary>
internal static class Grounds
{
    // Of the contrast that a neighbour's ground would give: a member with more keeps its own, since the light may be uneven.
    private const double Shallow = 0.75;

    public static Dictionary<Rim, double> Of(Crowd crowd, Workers workers)
    {
        Dictionary<Rim, Rim[]> kin = new(crowd.Members.Zip(workers.Map(crowd.Members, crowd.KinOf), KeyValuePair.Create), ReferenceEqualityComparer.Instance);
        Dictionary<Rim, double> grounds = new(ReferenceEqualityComparer.Instance);
        crowd.Members.ForEach(member => grounds[member] = member.Sign * kin[member].Min(other => member.Sign * other.Outside));
        Queue<Rim> waiting = new(crowd.Members);
        while (waiting.TryDequeue(out Rim? member))
        {
            double ground = grounds[member];
            foreach (Rim other in kin[member])
            {
                if (Math.Abs(other.Inside - grounds[other]) < Shallow * other.Sign * (other.Inside - ground) && Crowd.Touch(member, other))
                {
                    grounds[other] = ground;
                    waiting.Enqueue(other);
                }
            }
        }

        return grounds;
    }
}
