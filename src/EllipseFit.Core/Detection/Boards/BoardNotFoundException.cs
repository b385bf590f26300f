namespace EllipseFit.Detection.Boards;

/// <summary>An image holds no board of the layout that was asked for. The message says what it holds.</summary>
public sealed class BoardNotFoundException : Exception
{
    internal BoardNotFoundException(string message)
        : base(message)
    {
    }
}
