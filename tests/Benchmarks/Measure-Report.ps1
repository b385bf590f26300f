# The D50s and the report of real micrographs; a report's size for 30 large, noisy ones; how 20,000 rows open and scroll; and how the
# cost of a distribution grows in the shell.
$ErrorActionPreference = 'Stop'
$ProgressPreference = $WarningPreference = 'Ignore'
. $PSScriptRoot/../Pester/Support.ps1

function Measure-Cpu([scriptblock] $Work) {
    [timespan] $before = (Get-Process -Id $PID).TotalProcessorTime
    $null = & $Work
    ((Get-Process -Id $PID).TotalProcessorTime - $before).TotalSeconds
}

[string] $folder = [IO.Directory]::CreateTempSubdirectory('ellipsefit-benchmark-').FullName
try {
    if ($HasShared) {
        [object[]] $fits = Get-ChildItem -LiteralPath (Join-Path $Shared data particles) -Filter *.png | Find-Ellipse
        [hashtable] $labels = Import-Csv -LiteralPath (Join-Path $Shared data particles expected.csv) | Group-Object File -AsHashTable
        [object[]] $misses = $fits | Measure-EllipseDistribution -GroupBy Source |
            Select-Object @{ n = 'File'; e = { Split-Path $_.Group -Leaf } }, Count, D50, @{ n = 'Label'; e = { [double] $labels[(Split-Path $_.Group -Leaf)][0].D50 } } |
            Where-Object { [Math]::Min([Math]::Abs($_.D50 / $_.Label - 1), [Math]::Abs($_.D50 / ($_.Label - 2) - 1)) -gt 0.1 }
        $misses | Format-Table
        [int] $found = @($fits.Source | Select-Object -Unique).Count
        'D50 is within 10% of the labels, or of 2 px less, on {0} of {1} micrographs (target 88%).' -f ($found - $misses.Count), $labels.Count
        [double] $seconds = Measure-Cpu { $fits | Export-EllipseReport $folder/real.html }
        'Their report of {0} rows: {1:F1} MB (limit 20), written in {2:F0} s of CPU.' -f $fits.Count, ((Get-Item $folder/real.html).Length / 1e6), $seconds
    }

    [object[]] $particles = Find-Ellipse (Join-Path $Samples particles.tif)

    # Noise is what packs worst, so the sample's rows are laid over frames of it.
    New-EllipseImage -Width 2048 -Height 1536 -Foreground 200 -Background 100 -Blur 1 -Seed 1 | Export-EllipseImage $folder/0.tif
    1..29 | ForEach-Object { Copy-Item $folder/0.tif $folder/$_.tif }
    [double] $seconds = Measure-Cpu {
        0..29 | ForEach-Object { [string] $source = "$folder/$_.tif"; $particles | Select-Object @{ n = 'Source'; e = { $source } }, * -ExcludeProperty Source } |
            Export-EllipseReport $folder/micrographs.html
    }
    '30 micrographs of 3 megapixels: {0:F1} MB (limit 20), written in {1:F0} s of CPU.' -f ((Get-Item $folder/micrographs.html).Length / 1e6), $seconds

    [int] $copies = [Math]::Ceiling(20000 / $particles.Count)
    $seconds = Measure-Cpu { 1..$copies | ForEach-Object { $particles } | Export-EllipseReport $folder/rows.html }
    '{0} rows on one frame: {1:F1} MB, written in {2:F0} s of CPU.' -f ($copies * $particles.Count), ((Get-Item $folder/rows.html).Length / 1e6), $seconds
    if ($env:CHROMIUM = & (Join-Path $Root build Find-Browser.ps1)) {
        node (Join-Path $Root tests Browser measure.js) $folder/rows.html
    }

    foreach ($count in 1e5, 1e6) {
        $seconds = Measure-Cpu { 1..($count / $particles.Count) | ForEach-Object { , $particles } | Measure-EllipseDistribution }
        'A distribution of {0} fits: {1:F1} s of CPU.' -f $count, $seconds
    }
}
finally {
    [IO.Directory]::Delete($folder, $true)
}
