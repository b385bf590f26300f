# Compiles the libraries ahead for this platform and .NET 10 (ReadyToRun), which spares each new shell most of its first fit.
# The loader takes them where they suit, and the portable ones anywhere else, so a failure here is only a warning.
param([switch] $Quick)

[string] $lib = Join-Path (Split-Path $PSScriptRoot) module lib
[string] $native = Join-Path $lib native
[string] $target = Join-Path $native "$([Runtime.InteropServices.RuntimeInformation]::RuntimeIdentifier)-net10"
[IO.FileInfo[]] $libraries = ('Core', 'Imaging').ForEach{ Join-Path $lib private "EllipseFit.$_.dll" }
[int] $aggressive = [int] [Reflection.MethodImplAttributes]::AggressiveOptimization -shr 8

function Get-FlagOffset([byte[]] $Bytes) {
    <# Where each method's two bytes of implementation flags lie. They follow four of its address (ECMA-335, II.22.26). #>
    [Reflection.PortableExecutable.PEReader] $image = [Reflection.PortableExecutable.PEReader]::new([IO.MemoryStream]::new($Bytes))
    [Reflection.Metadata.MetadataReader] $metadata = [Reflection.Metadata.PEReaderExtensions]::GetMetadataReader($image)
    [int] $table = $image.PEHeaders.MetadataStartOffset + [Reflection.Metadata.Ecma335.MetadataReaderExtensions]::GetTableMetadataOffset($metadata, 'MethodDef')
    [int] $size = [Reflection.Metadata.Ecma335.MetadataReaderExtensions]::GetTableRowSize($metadata, 'MethodDef')
    for ([int] $row = 0; $row -lt $metadata.MethodDefinitions.Count; $row++) {
        $table + $row * $size + 4
    }
}

function Copy-ForCompiler([IO.FileInfo] $Library, [string] $Folder) {
    # The compiler passes over methods marked AggressiveOptimization, which are the slowest to compile at run time.
    [byte[]] $bytes = [IO.File]::ReadAllBytes($Library.FullName)
    foreach ($at in Get-FlagOffset $bytes) {
        $bytes[$at + 1] = $bytes[$at + 1] -band -bnot $aggressive
    }

    [IO.File]::WriteAllBytes((Join-Path $Folder $Library.Name), $bytes)
}

function Restore-HotMark([IO.FileInfo] $Library, [string] $Compiled) {
    # With its mark back, a hot loop keeps its native code. The runtime would otherwise profile it, at half speed for a shell's first seconds.
    [byte[]] $source = [IO.File]::ReadAllBytes($Library.FullName)
    [byte[]] $bytes = [IO.File]::ReadAllBytes($Compiled)
    [int[]] $from = Get-FlagOffset $source
    [int[]] $to = Get-FlagOffset $bytes
    for ([int] $row = 0; $row -lt $from.Count; $row++) {
        if ($source[$from[$row]] -band [int] [Reflection.MethodImplAttributes]::NoInlining) {
            $bytes[$to[$row] + 1] = $source[$from[$row] + 1]
        }
    }

    [IO.File]::WriteAllBytes($Compiled, $bytes)
}

function Get-Compiler {
    [string] $answer = dotnet msbuild (Join-Path $PSScriptRoot Precompiler) -restore -t:ResolveFrameworkReferences -getItem:ResolvedCrossgen2Pack 2>&1
    [string] $package = $LASTEXITCODE -eq 0 ? (ConvertFrom-Json $answer).Items.ResolvedCrossgen2Pack.PackageDirectory : $null
    $package ? (Join-Path $package tools ($IsWindows ? 'crossgen2.exe' : 'crossgen2')) : $(throw 'NuGet did not give the package Microsoft.NETCore.App.Crossgen2.')
}

function Invoke-Compiler([string] $Scratch) {
    if ([Environment]::Version.Major -ne 10) {
        throw 'That needs a PowerShell on .NET 10, such as 7.6.'
    }

    [string] $compiler = Get-Compiler
    $libraries.ForEach{ Copy-ForCompiler $_ $Scratch }

    # Vector code needs a fixed width, and the runtime's small methods inlined. The runtime checks both before it uses any.
    [string[]] $options = @(
        '--optimize', '--opt-cross-module:*', '--non-local-generics-module:*'
        ($Scratch, (Join-Path $lib private), [Runtime.InteropServices.RuntimeEnvironment]::GetRuntimeDirectory()).ForEach{ "--reference:$(Join-Path $_ *.dll)" }
        if ([Runtime.InteropServices.RuntimeInformation]::ProcessArchitecture -eq 'X64') { '--instruction-set:x86-64-v3' }
    )
    [string] $compiled = [IO.Directory]::CreateDirectory((Join-Path $Scratch compiled)).FullName
    foreach ($library in $libraries) {
        [string] $said = & $compiler (Join-Path $Scratch $library.Name) --out (Join-Path $compiled $library.Name) $options 2>&1
        if ($LASTEXITCODE -ne 0) {
            throw $said
        }

        Restore-HotMark $library (Join-Path $compiled $library.Name)
        [IO.File]::SetLastWriteTimeUtc((Join-Path $compiled $library.Name), $library.LastWriteTimeUtc)
    }

    $null = [IO.Directory]::CreateDirectory($native)
    [IO.Directory]::Move($compiled, $target)
}

if (-not $libraries.Where{ [IO.File]::GetLastWriteTimeUtc((Join-Path $target $_.Name)) -ne $_.LastWriteTimeUtc }) {
    return
}

if ([IO.Directory]::Exists($native)) {
    [IO.Directory]::Delete($native, $true)
}

if (-not $Quick) {
    $PSNativeCommandUseErrorActionPreference = $false
    [IO.DirectoryInfo] $scratch = [IO.Directory]::CreateDirectory((Join-Path $lib compiling))
    try {
        Invoke-Compiler $scratch.FullName
    }
    catch {
        Write-Warning "The libraries were not compiled ahead, so a new shell's first fit will take half a second longer. $_"
    }
    finally {
        $scratch.Delete($true)
    }
}
