<#
.SYNOPSIS
Measures the tables of docs/paper.md, and prints them as Markdown. Build the module first.

.PARAMETER Table
The tables to measure. Regions takes several minutes, nearly all of it in the bootstrap.

.PARAMETER StillFrames
Repeated frames of a still ellipse, for the table Real.
#>
param(
    [ValidateSet('Estimators', 'Published', 'Regions', 'Real')]
    [string[]] $Table = @('Estimators', 'Published', 'Regions'),

    [string] $StillFrames
)

$ErrorActionPreference = 'Stop'
[cultureinfo]::CurrentCulture = [cultureinfo]::InvariantCulture
Import-Module (Join-Path (Split-Path $PSScriptRoot) EllipseFit.psd1)

function Write-Row([string[]] $Cells) { "| $($Cells -join ' | ') |" }

function Write-Head([string[]] $Cells) { ''; Write-Row $Cells; '|' + '---|' * $Cells.Count }

function Split-Condition([object[]] $Summary) {
    # Group-Object would sort them.
    $Summary | ForEach-Object { "$($_.Experiment) $($_.Condition)" } | Select-Object -Unique | ForEach-Object {
        [string] $name = $_
        , $Summary.Where{ "$($_.Experiment) $($_.Condition)" -eq $name }
    }
}

function Format-Axes([object[]] $Rows, [string] $Estimator, [string] $Column) {
    $Rows.Where{ $_.Estimator -eq $Estimator -and $_.Parameter -like 'Semi*' }.ForEach{ '{0:0.00}' -f $_.$Column } -join ', '
}

function Format-Coverage([object[]] $Rows) {
    [double] $usable = ($Rows.ForEach{ $_.Trials - $_.Failures } | Measure-Object -Sum).Sum
    [double] $covered = ($Rows.ForEach{ $_.RegionCoverage * ($_.Trials - $_.Failures) } | Measure-Object -Sum).Sum
    '{0:0.0} ({1:0})' -f (100 * $covered / $usable), (100 * ($Rows.RegionCoverage | Measure-Object -Minimum).Minimum)
}

switch ($Table) {
    'Estimators' {
        Write-Head Experiment, Condition, SNR, Bound, MaximumLikelihood, DirectPoints, DirectGradient, Failures
        foreach ($rows in Split-Condition (Invoke-EllipseExperiment -Seed 1 -Summary)) {
            Write-Row @(
                $rows[0].Experiment; $rows[0].Condition; '{0:0.0}' -f $rows[0].Snr; Format-Axes $rows MaximumLikelihood Bound
                'MaximumLikelihood', 'DirectPoints', 'DirectGradient' | ForEach-Object { Format-Axes $rows $_ RmsError }
                $rows.Where{ $_.Parameter -eq 'CenterX' }.Failures -join ', '
            )
        }
    }
    'Published' {
        Write-Head Images, Condition, Bias, 'RMS error', Coverage, Failures
        foreach ($model in 'Exact', 'Published') {
            foreach ($rows in Split-Condition (Invoke-EllipseExperiment -Name Snr -Seed 1 -Estimator Published -ImageModel $model -Summary)) {
                Write-Row @($model; $rows[0].Condition; 'Bias', 'RmsError', 'Coverage' | ForEach-Object { Format-Axes $rows Published $_ }; $rows[0].Failures)
            }
        }
    }
    'Regions' {
        [hashtable[]] $regions = @{ Trials = 400 }, @{ Trials = 400; ConfidenceLevel = 0.5 }, @{ Trials = 400; RegionMethod = 'Algebraic' },
        @{ Trials = 100; RegionMethod = 'Bootstrap'; Resamples = 99 }
        [object[]] $runs = $regions | ForEach-Object { , (Invoke-EllipseExperiment @_ -Seed 1 -Estimator MaximumLikelihood -Summary).Where{ $_.Parameter -eq 'CenterX' } }
        Write-Head Experiment, Geometric, 'Geometric at 0.5', Algebraic, Bootstrap
        foreach ($name in [enum]::GetNames([EllipseFit.Experiments.ExperimentName]) + 'All') {
            Write-Row @($name; $runs | ForEach-Object { Format-Coverage $_.Where{ $name -in $_.Experiment, 'All' } })
        }
    }
    'Real' {
        [string[]] $estimators = 'MaximumLikelihood', 'DirectPoints', 'DirectGradient', 'Published'
        Write-Head (@('Condition') + $estimators)
        foreach ($rows in Split-Condition (Invoke-EllipseExperiment -Path $StillFrames -Binning 4, 8, 16 -Bits 8, 5 -Estimator $estimators -Summary)) {
            Write-Row @($rows[0].Condition; $rows.Where{ $_.Parameter -eq 'CenterX' }.ForEach{ '{0:0.0000}' -f $_.MedianAlgebraicError })
        }
    }
}
