# A batch of many small files: the time and peak memory of a first run, and of a second with nothing new.
param([int] $Count = 100000)

$ErrorActionPreference = 'Stop'
. $PSScriptRoot/../Pester/Support.ps1
. $PSScriptRoot/../Pester/BatchSupport.ps1

# Each run gets a new shell, as it would from a scheduler.
[string] $run = {
    [timespan] $before = (Get-Process -Id $PID).TotalProcessorTime
    [timespan] $time = Measure-Command { $summary = Invoke-EllipseBatch $env:Folder/parts $env:Folder/results.csv -PassThru }
    [Diagnostics.Process] $shell = Get-Process -Id $PID
    [ordered]@{
        Fitted     = $summary.FittedCount
        Seconds    = [Math]::Round($time.TotalSeconds, 2)
        CpuSeconds = [Math]::Round(($shell.TotalProcessorTime - $before).TotalSeconds, 2)
        PeakMB     = [int] ($shell.PeakWorkingSet64 / 1e6)
    } | ConvertTo-Json
}

[string] $folder = [IO.Directory]::CreateTempSubdirectory('ellipsefit-benchmark-').FullName
try {
    New-PartFolder $folder/parts $Count
    [psobject[]] $runs = 1..2 | ForEach-Object { (Start-Shell "`$ProgressPreference = 'Ignore'; $run" @{ Folder = $folder }).StandardOutput.ReadToEnd() | ConvertFrom-Json }
    $runs | Format-Table
    'Batch of {0} files: at most {1} MB (limit 500); the second run takes {2:0.000} of the first (limit 0.1).' -f
        $Count, ($runs.PeakMB | Measure-Object -Maximum).Maximum, ($runs[1].Seconds / $runs[0].Seconds)
}
finally {
    [IO.Directory]::Delete($folder, $true)
}
