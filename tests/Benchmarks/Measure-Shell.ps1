# What PowerShell adds to the library: the pipeline, threads, a new shell, a long stack and a large frame. Each time is a
# median, and the things compared take turns, so that a busy machine slows both alike.
param(
    [ValidateSet('pipeline', 'startup', 'stack', 'frame')]
    [Parameter(ValueFromRemainingArguments)]
    [string[]] $Name = @('pipeline', 'startup', 'stack', 'frame')
)

$ErrorActionPreference = 'Stop'
$PSNativeCommandUseErrorActionPreference = $true
$ProgressPreference = 'SilentlyContinue'
[string] $root = Split-Path (Split-Path $PSScriptRoot)
[string] $manifest = Join-Path $root EllipseFit.psd1
. (Join-Path $root build Shell.ps1)
. (Join-Path $PSScriptRoot DotField.ps1)
Import-Module $manifest

function Get-Median([double[]] $Values) {
    ($Values | Sort-Object)[[int] [Math]::Floor($Values.Count / 2)]
}

function Measure-InTurn([scriptblock[]] $Work, [int] $WarmUps, [int] $Rounds) {
    [double[][]] $times = foreach ($round in 1..($WarmUps + $Rounds)) {
        , @(foreach ($one in $Work) { (Measure-Command $one).TotalMilliseconds })
    }

    foreach ($index in 0..($Work.Count - 1)) {
        Get-Median ($times | Select-Object -Skip $WarmUps | ForEach-Object { $_[$index] })
    }
}

function New-Row([string] $Work, [string] $Against, [double] $Ours, [double] $Theirs, [string] $Unit, [Nullable[double]] $Must, [Nullable[double]] $Goal) {
    [pscustomobject]@{
        Work = $Work; Ours = '{0:F1} {1}' -f $Ours, $Unit; Against = $Against; Theirs = '{0:F1} {1}' -f $Theirs, $Unit
        Ratio = $Ours / $Theirs; Must = $Must; Goal = $Goal
    }
}

function Invoke-InNewShell([string] $Text) {
    [string] $program, [string[]] $options = Get-ShellCommand
    & $program @options -Command $Text
}

function Format-Quoted([string] $Text) {
    "'$([Management.Automation.Language.CodeGeneration]::EscapeSingleQuotedStringContent($Text))'"
}

function Measure-Pipeline {
    # The direct calls are compiled, since a loop in PowerShell would flatter the cmdlet.
    Add-Type -ReferencedAssemblies ([EllipseFit.Sensing.EllipseImage].Assembly.Location), System.Threading.Tasks.Parallel -CompilerOptions /nowarn:1701 @'
using EllipseFit.Detection;
using EllipseFit.Estimation;
using EllipseFit.Sensing;
using System.Threading.Tasks;

public static class Direct
{
    public static void Fit(EllipseImage[] images, int threads)
    {
        FitOptions options = new();
        Parallel.For(0, images.Length, new ParallelOptions { MaxDegreeOfParallelism = threads }, index => EllipseFitter.Fit(images[index], options));
    }
}
'@
    [EllipseFit.Sensing.EllipseImage[]] $images = New-EllipseImage -Seed 1 -Count 10000
    [double] $direct, [double] $one, [double] $two, [double] $directTwo = Measure-InTurn -WarmUps 2 -Rounds 7 -Work @(
        { [Direct]::Fit($images, 1) }
        { $images | Invoke-EllipseFit -ThrottleLimit 1 | Out-Null }
        { $images | Invoke-EllipseFit -ThrottleLimit 2 | Out-Null }
        { [Direct]::Fit($images, 2) }
    )
    New-Row '10,000 images piped' 'the library' $one $direct ms 1.5 1.1
    New-Row 'The same on two threads' 'one thread' $two $one ms 0.6 0.53
    New-Row 'The library on two threads' 'one thread' $directTwo $direct ms
}

function Measure-Startup {
    [string] $fit = "Import-Module $(Format-Quoted $manifest); `$fit = Invoke-EllipseFit $(Format-Quoted (Join-Path $root module samples ellipse.png))"
    [double] $empty, [double] $fitting, [double] $showing = Measure-InTurn -WarmUps 2 -Rounds 11 -Work @(
        { Invoke-InNewShell 'exit' }
        { Invoke-InNewShell $fit }
        { Invoke-InNewShell "$fit; `$fit" }
    )
    New-Row 'A new shell that fits a file' 'an empty shell' $fitting $empty ms 1.35 1.2
    New-Row 'The same, showing the table' 'an empty shell' $showing $empty ms
}

function Measure-Stack {
    [IO.DirectoryInfo] $folder = [IO.Directory]::CreateTempSubdirectory('ellipsefit-')
    try {
        [psobject] $short, [psobject] $long = foreach ($frames in 2000, 20000) {
            [string] $stack = (New-EllipseImage -Seed 1 -Count $frames | Export-EllipseImage (Join-Path $folder "$frames.tif") -PassThru).FullName
            [psobject[]] $runs = foreach ($round in 1..3) {
                Invoke-InNewShell "Import-Module $(Format-Quoted $manifest); `$ProgressPreference = 'SilentlyContinue'
                    `$time = Measure-Command { Invoke-EllipseFit $(Format-Quoted $stack) | Export-Csv -LiteralPath $(Format-Quoted "$stack.csv") }
                    ConvertTo-Json @{ Time = `$time.TotalMilliseconds; Memory = (Get-Process -Id `$PID).PeakWorkingSet64 / 1MB }" | ConvertFrom-Json
            }
            [pscustomobject]@{ Time = Get-Median $runs.Time; Memory = Get-Median $runs.Memory }
        }
        New-Row '20,000 frames to CSV: peak memory' '2,000 frames' $long.Memory $short.Memory MB 1.3
        New-Row '20,000 frames to CSV: time' '2,000 frames' $long.Time $short.Time ms 11
    }
    finally {
        $folder.Delete($true)
    }
}

function Measure-Frame {
    [IO.DirectoryInfo] $folder = [IO.Directory]::CreateTempSubdirectory('ellipsefit-')
    try {
        [string] $path = Join-Path $folder field.tif
        [int] $pixels = New-DotField $path
        [string] $peak = '(Get-Process -Id $PID).PeakWorkingSet64'
        [double] $empty = Invoke-InNewShell $peak
        [double] $full = Invoke-InNewShell "Import-Module $(Format-Quoted $manifest); `$ProgressPreference = 'Ignore'; `$null = Find-Ellipse $(Format-Quoted $path); $peak"
        New-Row '20,000 dots: peak above an empty shell' 'a byte a pixel' (($full - $empty) / 1e6) ($pixels / 1e6) MB 20
    }
    finally {
        $folder.Delete($true)
    }
}

"PowerShell $($PSVersionTable.PSVersion), $([Environment]::ProcessorCount) cores"
$Name.ForEach{ & "Measure-$_" } | Format-Table Work, Ours, Against, Theirs, @{ Expression = 'Ratio'; FormatString = 'F2' }, Must, Goal | Out-String -Width 120
