using System.Reflection;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;
using System.Runtime.Loader;

namespace EllipseFit.Loader;

/// <summary>Holds the libraries and their dependencies, where no other module's versions can meet them.</summary>
/// <param name="folder">The portable libraries.</param>
/// <param name="nativeFolder">Some of them again, compiled ahead for this platform. It need not exist.</param>
internal sealed class PrivateContext(string folder, string nativeFolder) : AssemblyLoadContext("EllipseFit")
{
    protected override Assembly? Load(AssemblyName assemblyName)
    {
        string name = assemblyName.Name + ".dll", native = Path.Combine(nativeFolder, name), portable = Path.Combine(folder, name);
        return IsNativeCodeUsable && File.Exists(native) ? LoadFromAssemblyPath(native) : File.Exists(portable) ? LoadFromAssemblyPath(portable) : null;
    }

    /// <summary>Without AVX2 the runtime would refuse the native code, and the portable libraries then get up to speed sooner.</summary>
    private static bool IsNativeCodeUsable => Avx2.IsSupported || AdvSimd.Arm64.IsSupported;
}
