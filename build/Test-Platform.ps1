# Runs the tests as Windows x64 under Wine, and as Linux Arm64 under qemu. It needs root on Debian x64, with mmdebstrap,
# bubblewrap and qemu-user. Wine and Arm's libraries are unpacked into artifacts/platforms once, and nothing is installed.
param([ValidateSet('Windows', 'Arm')] [AllowEmptyCollection()] [string[]] $Name)

[string] $root = Split-Path $PSScriptRoot
[string] $folder = Join-Path $root artifacts platforms
[string] $project = Join-Path $root tests EllipseFit.Tests

function Get-Debian([string] $Part, [string[]] $Options) {
    # Debian 12's Wine 8 dies at nested .NET exceptions, so this is Debian 13.
    [string] $target = Join-Path $folder $Part
    if (-not [IO.Directory]::Exists($target)) {
        [string] $mirror = @(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian')[0]
        [string] $draft = "$target-$PID"
        mmdebstrap --quiet @Options trixie $draft $mirror | Out-Host
        [IO.Directory]::Move($draft, $target)
    }

    $target
}

function Publish-Host([string] $Runtime) {
    [string] $target = [IO.Directory]::CreateDirectory((Join-Path $folder $Runtime)).FullName
    cp -r (Join-Path $project bin Release net10.0 .) $target
    dotnet publish (Join-Path $root tests Fixtures PlatformHost) --runtime $Runtime --output $target --verbosity quiet | Out-Host
    $target
}

function Invoke-Test([string] $Platform, [string] $Tests, [string[]] $Start, [string[][]] $Selections, [string[]] $PesterFiles) {
    $PSNativeCommandUseErrorActionPreference = $false
    [string] $program, [string[]] $options = $Start
    foreach ($selection in $Selections) {
        Write-Host "xunit, as $Platform"
        & $program @options xunit ([IO.Path]::GetRelativePath($root, (Join-Path $Tests EllipseFit.Tests.dll))) -nologo @selection
        $script:failed += [int] ($LASTEXITCODE -ne 0)
    }

    Write-Host "Pester, as $Platform"
    & $program @options pwsh "./build/Invoke-PesterSuite.ps1 -SkipSlow $PesterFiles"
    $script:failed += [int] ($LASTEXITCODE -ne 0)
}

function Test-Windows {
    [string] $wine = Get-Debian wine '--variant=essential', '--include=wine,wine64'
    [string] $loader = '/usr/lib/wine/wine64'
    [string] $tests = Publish-Host win-x64
    [string] $packages = (dotnet nuget locals global-packages --list) -replace '^global-packages: '
    [string[]] $start = @(
        'bwrap', '--bind', $wine, '/', '--dev', '/dev', '--proc', '/proc'
        foreach ($visible in $root, (Join-Path (Split-Path $root) shared), $packages) { '--bind-try', $visible, $visible }
        'env', "WINEPREFIX=$folder/prefix", 'WINEDEBUG=-all', 'XDG_RUNTIME_DIR=/tmp', 'LANG=C.UTF-8'

        # With AVX-512, even a dictionary's lookup fails now and then under Wine.
        'DOTNET_EnableAVX512=0'
    )
    [string] $program, [string[]] $options = $start

    # Wine would otherwise offer to download Mono and Gecko.
    & $program @options 'WINEDLLOVERRIDES=mscoree,mshtml=' $loader wineboot --init

    # The tests of the module's loading start a second shell, which this host is not.
    [string[]] $files = (Get-ChildItem -LiteralPath (Join-Path $root tests Pester) -Filter *.Tests.ps1).Name -notlike 'Module.*'
    Invoke-Test Windows $tests ($start + $loader + "$tests/PlatformHost.exe") @(, @()) $files
}

function Test-Arm {
    [string] $libraries = Get-Debian arm '--variant=extract', '--architectures=arm64', '--include=libicu76,libssl3t64,libstdc++6'
    [string] $tests = Publish-Host linux-arm64
    if (-not [IO.Path]::Exists("$libraries/lib")) {
        $null = [IO.Directory]::CreateSymbolicLink("$libraries/lib", 'usr/lib')
    }

    # Emulation is too slow for the statistical tests. These cover the vector code, and all that reads and writes.
    [string[]] $quick = 'Batch', 'Geometry', 'Measuring', 'Plots', 'Reading', 'Text', 'Tolerances', 'Writing' | ForEach-Object { '-namespace', "EllipseFit.Tests.$_" }
    [string[]] $start = 'env', 'DOTNET_EnableWriteXorExecute=0', 'qemu-aarch64', '-L', $libraries, "$tests/PlatformHost"
    Invoke-Test Arm $tests $start @(@('-trait', 'Category=Vectors'), $quick) Paths, Invoke-EllipseFit, Find-Ellipse, Export-EllipseImage
}

[string[]] $missing = 'apt-get', 'mmdebstrap', 'bwrap', 'qemu-aarch64' | Where-Object { -not (Get-Command $_ -ErrorAction Ignore) }
if ($missing -or -not [Environment]::IsPrivilegedProcess) {
    throw 'TestPlatforms needs root on Debian, after: apt-get install mmdebstrap bubblewrap qemu-user'
}

[int] $failed = 0
$null = [IO.Directory]::CreateDirectory($folder)
dotnet build $project -c Release --verbosity quiet -p:RunAnalyzers=false | Out-Host
Push-Location -LiteralPath $root
try {
    foreach ($platform in $Name ? $Name : @('Windows', 'Arm')) {
        & "Test-$platform"
    }
}
finally {
    Pop-Location
}

"$failed of the runs failed"
exit [int] ($failed -gt 0)
