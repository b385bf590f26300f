using System.ComponentModel;
using System.Management.Automation;
using EllipseFit.Detection;
using EllipseFit.Sensing;

namespace EllipseFit.PowerShell.Hosting;

/// <summary>
/// Most of a shell's first fit is spent loading and compiling the fitter. A small fit on a spare core does that while PowerShell is
/// still importing the module, binding the command and reading the file.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class WarmUp : IModuleAssemblyInitializer
{
    private const int Side = 24;

    private static int hasStarted;

    public void OnImport()
    {
        if (Environment.ProcessorCount > 1 && Interlocked.Exchange(ref hasStarted, 1) == 0)
        {
            // A task and not a bare thread, so that no fault here can end the shell.
            Task.Factory.StartNew(FitSomething, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        }
    }

    /// <summary>A soft-edged ellipse with a little noise, drawn by hand: the simulator would need compiling too.</summary>
    private static void FitSomething()
    {
        Random noise = new(1);
        double[] pixels = new double[Side * Side];
        for (int i = 0; i < pixels.Length; i++)
        {
            double radius = double.Hypot(i % Side - Side / 2, 1.3 * (i / Side - Side / 2));
            pixels[i] = Math.Round(120 - 80 * Math.Tanh(0.7 * (radius - 7))) + noise.Next(8);
        }

        EllipseFitter.Fit(new EllipseImage(Side, Side, pixels));
    }
}
