// PlatformHost xunit ARGUMENTS runs xunit's console runner, and PlatformHost pwsh COMMAND a PowerShell command.
using System.Management.Automation;
using System.Management.Automation.Runspaces;
using System.Runtime.Loader;

if (args is ["xunit", .. string[] arguments])
{
    // The tests and their libraries are copied beside this program, whose own list of assemblies lacks them.
    AssemblyLoadContext.Default.Resolving += (context, name) =>
        Path.Combine(AppContext.BaseDirectory, name.Name + ".dll") is string path && File.Exists(path) ? context.LoadFromAssemblyPath(path) : null;
    return AppDomain.CurrentDomain.ExecuteAssembly(Path.Combine(AppContext.BaseDirectory, "xunit.console.dll"), arguments);
}

// PowerShell's own console writes nothing under Wine once it is redirected.
InitialSessionState state = InitialSessionState.CreateDefault();
if (OperatingSystem.IsWindows())
{
    state.ExecutionPolicy = Microsoft.PowerShell.ExecutionPolicy.Bypass;
}

using PowerShell shell = PowerShell.Create(state);
shell.Streams.Information.DataAdding += (_, added) => Console.WriteLine(added.ItemAdded);
shell.Streams.Error.DataAdding += (_, added) => Console.Error.WriteLine(added.ItemAdded);
shell.AddScript(args[1]).Invoke();
return shell.Runspace.SessionStateProxy.GetVariable("LASTEXITCODE") is int code ? code : 1;
