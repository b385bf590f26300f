using System.Management.Automation;
using EllipseFit.Calibration;
using EllipseFit.Imaging.Lenses;
using EllipseFit.PowerShell.Hosting;

namespace EllipseFit.PowerShell.Binding;

/// <summary>Reads the argument of a -Lens. It is untyped and read here, so that a bad lens has an error id of its own.</summary>
internal static class LensArgument
{
    /// <summary>From a lens, a file's path, a hashtable or a CSV row. Anything else ends the command.</summary>
    public static LensCalibration Read(EllipseCmdlet cmdlet, object? value) => cmdlet.Checked(() => Read(value, cmdlet.SessionState), Errors.InvalidLens);

    private static LensCalibration Read(object? value, SessionState session) => Values.Unwrap(value) switch
    {
        LensCalibration lens => lens,
        string path => LensFile.Read(Paths.Literal(session, path)),
        _ when Paths.OfItem(value) is string path => Read(path, session),
        _ when Values.AsList(value) is not null => Read(Values.OnlyRow(value!), session),
        _ => LensFile.Read(Values.ToRow(value)),
    };
}
