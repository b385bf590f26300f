using System.ComponentModel;
using System.Management.Automation;
using System.Reflection;
using System.Runtime.CompilerServices;
using EllipseFit.Detection;
using EllipseFit.Imaging.Measuring;
using EllipseFit.PowerShell.Commands;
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
            Task.Factory.StartNew(Run, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        }
    }

    private static void Run()
    {
        Type[] hosts =
        [
            typeof(EllipseCmdlet), typeof(FrameCmdlet), typeof(FittingCmdlet), typeof(ImageFittingCmdlet), typeof(InvokeEllipseFitCommand),
            typeof(ImageInput), typeof(Paths), typeof(ImageStream), typeof(OrderedWork),
        ];
        Array.ForEach(hosts, Compile);
        FitSomething();
    }

    /// <summary>The cmdlets' own assembly is the same on every platform, and so has no native code.</summary>
    private static void Compile(Type type)
    {
        foreach (MethodInfo method in type.GetMethods(BindingFlags.DeclaredOnly | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Instance | BindingFlags.Static))
        {
            if (!method.IsAbstract && !method.ContainsGenericParameters && !method.Name.StartsWith("set_", StringComparison.Ordinal))
            {
                RuntimeHelpers.PrepareMethod(method.MethodHandle);
            }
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

        ImageMeasurer.Measure(new(PixelWriter.Narrow(pixels), Side, Side), new(), (image, options) => [EllipseFitter.Fit(image, options)], releaseImage: true);
    }
}
