using System.Reflection;
using System.Runtime.Loader;

namespace EllipseFit.Loader;

/// <summary>Holds the libraries and their dependencies, where no other module's versions can meet them.</summary>
internal sealed class PrivateContext(string folder) : AssemblyLoadContext("EllipseFit")
{
    protected override Assembly? Load(AssemblyName assemblyName)
    {
        string path = Path.Combine(folder, assemblyName.Name + ".dll");
        return File.Exists(path) ? LoadFromAssemblyPath(path) : null;
    }
}
