# Starts child shells. The build never imports the module itself, since a process cannot load a rebuilt assembly.

function Get-ShellCommand {
    <# The program and first arguments that start this same PowerShell. As a .NET tool it has no program of its own. #>
    [OutputType([string[]])]
    param()

    [string] $program = [Environment]::ProcessPath
    [string[]] $start = [IO.Path]::GetFileNameWithoutExtension($program) -eq 'dotnet' ? @($program, (Join-Path $PSHOME pwsh.dll)) : @($program)
    $start + '-NoProfile', '-NonInteractive'
}

function Invoke-Shell {
    <# Runs a script file, followed by its arguments, in a new shell. #>
    [string] $program, [string[]] $options = Get-ShellCommand
    & $program @options -File @args
}
