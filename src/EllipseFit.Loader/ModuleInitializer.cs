using System.Management.Automation;
using System.Reflection;
using System.Runtime.InteropServices;
using System.Runtime.Loader;

namespace EllipseFit.Loader;

/// <summary>Runs before the cmdlets load, and tells the runtime and PowerShell where the libraries are.</summary>
public sealed class ModuleInitializer : IModuleAssemblyInitializer
{
    private static readonly object Gate = new();
    private static PrivateContext? context;
    private static string[] libraries = [];

    public void OnImport()
    {
        // Assemblies stay for the life of the process, so all runspaces and later imports share the first one's work.
        lock (Gate)
        {
            if (context is not null)
            {
                return;
            }

            string home = Path.GetDirectoryName(typeof(ModuleInitializer).Assembly.Location)!, folder = Path.Combine(home, "private");
            libraries = Array.ConvertAll(Directory.GetFiles(folder, "EllipseFit.*.dll"), file => Path.GetFileNameWithoutExtension(file));
            context = new PrivateContext(folder, Path.Combine(home, "native", RuntimeInformation.RuntimeIdentifier + "-net" + Environment.Version.Major));
            AssemblyLoadContext.Default.Resolving += Resolve;
            foreach (string library in libraries)
            {
                PublishTypes(context.LoadFromAssemblyName(new AssemblyName(library)));
            }
        }
    }

    /// <summary>Answers for our own libraries only: a module that asks for MathNet must never get ours.</summary>
    private static Assembly? Resolve(AssemblyLoadContext asker, AssemblyName name) =>
        Array.IndexOf(libraries, name.Name) >= 0 ? context!.LoadFromAssemblyName(name) : null;

    /// <summary>PowerShell does not look for type literals in a private context, but it does among its accelerators.</summary>
    private static void PublishTypes(Assembly library)
    {
        Action<string, Type> add = typeof(PSObject).Assembly
            .GetType("System.Management.Automation.TypeAccelerators", throwOnError: true)!
            .GetMethod("Add")!
            .CreateDelegate<Action<string, Type>>();
        foreach (Type type in library.GetExportedTypes())
        {
            add(type.FullName!, type);
        }
    }
}
