# The cmdlets against OpenCV, and against another build of the module, on images in memory and with no camera or options.
# Each contestant has a process of its own, and they take turns, so that a busy machine slows all alike.
param(
    # One with OpenCV's contrib modules, such as conda-forge's py-opencv.
    [string] $Python = $env:ELLIPSEFIT_PYTHON ?? 'python3',

    # The manifest of another build, such as the last release.
    [string] $Baseline = $env:ELLIPSEFIT_BASELINE,

    # Makes this process a contestant, with that manifest.
    [string] $Serve
)

$ErrorActionPreference = 'Stop'
$ProgressPreference = 'Ignore'
[string] $root = Split-Path (Split-Path $PSScriptRoot)
[string] $manifest = Join-Path $root EllipseFit.psd1
Import-Module ($Serve ? $Serve : $manifest)
. (Join-Path $root build Shell.ps1)
. (Join-Path $PSScriptRoot DotField.ps1)

function Receive-Work {
    [string[]] $paths = @()
    while ($line = [Console]::ReadLine()) {
        [psobject] $job = $line | ConvertFrom-Json
        if ("$($job.Paths)" -ne "$paths") {
            [string[]] $paths = $job.Paths
            [EllipseFit.Sensing.EllipseImage[]] $images = Import-EllipseImage -LiteralPath $paths -WarningAction Ignore
        }

        [timespan] $time = Measure-Command { $null = $images | & $job.Command -ThrottleLimit $job.Threads }
        [Console]::WriteLine(($time.TotalMilliseconds / $images.Count).ToString([cultureinfo]::InvariantCulture))
    }
}

function Start-Contestant([string[]] $Command) {
    [Diagnostics.ProcessStartInfo] $start = [Diagnostics.ProcessStartInfo]::new($Command[0], [string[]] ($Command | Select-Object -Skip 1))
    $start.RedirectStandardInput = $start.RedirectStandardOutput = $true
    [Diagnostics.Process]::Start($start)
}

function Measure-Turn([Diagnostics.Process] $Contestant, [hashtable] $Job) {
    $Contestant.StandardInput.WriteLine(($Job | ConvertTo-Json -Compress))
    [double] ($Contestant.StandardOutput.ReadLine() ?? $(throw 'A contestant has ended. Python needs OpenCV with ximgproc; set ELLIPSEFIT_PYTHON.'))
}

function Format-Time([double] $Milliseconds) {
    $Milliseconds -lt 1 ? ('{0:F0} us' -f (1000 * $Milliseconds)) : ('{0:F1} ms' -f $Milliseconds)
}

function Measure-Row([string] $Work, [string] $Command, [string] $Rival, [string[]] $Paths) {
    [hashtable] $job = @{ Command = $Command; Rival = $Rival; Paths = $Paths; Threads = 1 }
    [hashtable] $times = @{ Ours = @(); Theirs = @(); Base = @(); BaseTheirs = @() }
    [bool] $isOfThreads = $Rival -eq 'one thread'
    [hashtable] $own = $job.Clone()
    $own.Threads = $isOfThreads ? 2 : 1

    # The first half of the rounds is for the runtime's tiers.
    for ([Diagnostics.Stopwatch] $watch = [Diagnostics.Stopwatch]::StartNew(); $times.Ours.Count -lt 4 -or $watch.Elapsed.TotalSeconds -lt 8; ) {
        $times.Ours += Measure-Turn $ours $own
        $times.Theirs += Measure-Turn ($isOfThreads ? $ours : $opencv) $job
        $times.Base += $base ? (Measure-Turn $base $own) : [double]::NaN
        $times.BaseTheirs += $base -and $isOfThreads ? (Measure-Turn $base $job) : $times.Theirs[-1]
    }

    [double] $time, [double] $theirs, [double] $baseTime, [double] $baseTheirs = foreach ($name in 'Ours', 'Theirs', 'Base', 'BaseTheirs') {
        [double[]] $late = $times[$name] | Select-Object -Skip ($times.Ours.Count -shr 1) | Sort-Object
        $late[($late.Count - 1) -shr 1]
    }
    [pscustomobject]@{ Work = $Work; Ours = Format-Time $time; Against = $Rival; Theirs = Format-Time $theirs; Ratio = '{0:F2}' -f ($time / $theirs); Baseline = '{0:F2}' -f ($baseTime / $baseTheirs) }
}

function New-BareStack([string] $Path, [hashtable] $Scene) {
    # A simulated image brings its camera and its levels, which a user's file does not.
    (New-EllipseImage @Scene -Seed 1 -Foreground 200 -Background 20 -Blur 1.2 |
        ForEach-Object { [EllipseFit.Sensing.EllipseImage]::new($_.Width, $_.Height, $_.GetPixels()) } |
        Export-EllipseImage $Path -PassThru).FullName
}

function Measure-Simulated([string] $Folder) {
    [string] $small = New-BareStack (Join-Path $Folder small.tif) @{ Width = 32; Height = 32; CenterX = 15.3; CenterY = 16.6; SemiMajorAxis = 8; SemiMinorAxis = 4; AngleDegrees = -55; Count = 2000 }
    [string] $large = New-BareStack (Join-Path $Folder large.tif) @{ Width = 1000; Height = 1000; CenterX = 499.3; CenterY = 501.6; SemiMajorAxis = 400; SemiMinorAxis = 300; AngleDegrees = 20; Count = 8 }
    Measure-Row 'One 32x32 fit' Invoke-EllipseFit fitEllipseDirect $small
    Measure-Row '800 px across' Invoke-EllipseFit fitEllipseDirect $large
    Measure-Row 'A stack on two threads' Invoke-EllipseFit 'one thread' $small
    [string] $field = Join-Path $Folder field.tif
    $null = New-DotField $field
    Measure-Row '20,000 drawn dots on two threads' Find-Ellipse 'one thread' $field
}

function Measure-Photograph([string] $Data) {
    foreach ($set in 'boofcv-regular', 'boofcv-hexagonal', 'ros') {
        Measure-Row "Board, $set" Find-Ellipse SimpleBlobDetector (Get-ChildItem -LiteralPath (Join-Path $Data dot-grids $set)).FullName
    }

    Measure-Row 'Boards among clutter' Find-Ellipse EdgeDrawing (Get-ChildItem -LiteralPath (Join-Path $Data benchmarks boards) -Filter *.jpg).FullName
    Measure-Row 'Coins' Find-Ellipse EdgeDrawing (Get-ChildItem -LiteralPath (Join-Path $Data coins) -Filter *.jpg).FullName
    Measure-Row '4,500 dots on two threads' Find-Ellipse 'one thread' (Join-Path $Data x-ray-dots.jpg)
}

if ($Serve) {
    return Receive-Work
}

[string[]] $serving = (Get-ShellCommand) + '-File', $PSCommandPath, '-Serve'
[Diagnostics.Process] $ours = Start-Contestant ($serving + $manifest)
[Diagnostics.Process] $opencv = Start-Contestant $Python, (Join-Path $PSScriptRoot opencv_worker.py)
[Diagnostics.Process] $base = $Baseline ? (Start-Contestant ($serving + $Baseline)) : $null
[IO.DirectoryInfo] $folder = [IO.Directory]::CreateTempSubdirectory('ellipsefit-')
try {
    [string] $data = Join-Path (Split-Path $root) shared data
    & {
        Measure-Simulated $folder.FullName
        if (Test-Path -LiteralPath $data) { Measure-Photograph $data } else { Write-Warning 'The photographs are skipped: the folder ../shared is absent.' }
    } | Format-Table -AutoSize | Out-String -Width 120
}
finally {
    ($ours, $opencv, $base).Where{ $_ }.ForEach{ $_.Kill() }
    $folder.Delete($true)
}
