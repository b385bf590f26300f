BeforeDiscovery {
    . $PSScriptRoot/Support.ps1
    [bool] $hasFfmpeg = $null -ne (Get-Command ffmpeg -CommandType Application -ErrorAction Ignore)
    [object[]] $cases = @(if ($HasShared) { Import-Csv (Join-Path $Shared data file-cases cases.csv) | Where-Object { $hasFfmpeg -or $_.Shows -notmatch 'ffmpeg' } })
}

BeforeAll {
    . $PSScriptRoot/Support.ps1

    function Set-FirstTag([string] $Path, [uint16] $From, [uint16] $To, [byte] $Value) {
        # Turns a tag that is not needed, on the first page of one of our TIFFs, into another.
        [byte[]] $bytes = [IO.File]::ReadAllBytes($Path)
        [int] $at = 0..13 | ForEach-Object { 10 + 12 * $_ } | Where-Object { [BitConverter]::ToUInt16($bytes, $_) -eq $From }
        [BitConverter]::GetBytes($To).CopyTo($bytes, $at)
        $bytes[$at + 8] = $Value
        [IO.File]::WriteAllBytes($Path, $bytes)
    }

    function Get-BatchRow([string] $Path, [hashtable] $Options = @{}) {
        [string] $csv = Join-Path (New-ScratchFolder) rows.csv
        $null = Invoke-EllipseBatch $Path $csv @Options
        Import-Csv -LiteralPath $csv
    }

    [object] $image = New-EllipseImage -Width 40 -Height 30 -CenterX 12 -CenterY 17 -SemiMajorAxis 7 -SemiMinorAxis 5 -Seed 1
}

Describe 'One disc, stored as' -Skip:(-not $HasShared) {
    It '<_.File>' -ForEach $cases {
        [object[]] $fits = & ([scriptblock]::Create("Invoke-EllipseFit `$args[0] $($_.Options) -ErrorAction Stop")) (Join-Path $Shared data file-cases $_.File)
        $fits.Count | Should -Be $_.Rows
        foreach ($fit in $fits) {
            $fit.IsUsable | Should -BeTrue
            [math]::Abs([math]::Sqrt($fit.SemiMajorAxis * $fit.SemiMinorAxis) - $_.Radius) | Should -BeLessThan ([double] $_.Tolerance)
        }
    }
}

Describe 'A file that should be shown turned' {
    BeforeAll {
        [string] $folder = New-ScratchFolder
        [string] $turned = Join-Path $folder turned.tif
        $image, $image | Export-EllipseImage $turned
        Set-FirstTag $turned -From 296 -To 274 -Value 6
    }

    It 'warns once, and keeps its stored coordinates' {
        (Invoke-EllipseFit $turned -WarningVariable warnings -WarningAction SilentlyContinue)[0].CenterY | Should -BeGreaterThan 16.5
        $warnings | Should -HaveCount 1
        "$warnings" | Should -BeLike '*turned.tif*-Upright*'
    }

    It 'is turned by -Upright: <Way>' -ForEach @(
        @{ Way = 'from its path'; Fit = { Invoke-EllipseFit $turned -Upright -WarningAction Stop } }
        @{ Way = 'once imported'; Fit = { Import-EllipseImage $turned -WarningAction Ignore | Find-Ellipse -Upright } }
        @{ Way = 'only once'; Fit = { Import-EllipseImage $turned -Upright | Invoke-EllipseFit -Upright } }
        @{ Way = 'in a batch'; Fit = { Get-BatchRow $folder @{ Upright = $true; WarningAction = 'Stop' } } }
    ) {
        [object] $row = (& $Fit)[0]
        [math]::Round([double] $row.CenterX), [math]::Round([double] $row.CenterY) | Should -Be 12, 12
    }

    It 'is turned again to draw its fit' {
        Invoke-EllipseFit $turned -Frame 0 -Upright | Export-EllipsePlot (Join-Path (New-ScratchFolder) fit.png) -Overlay -PassThru -ErrorAction Stop | Should -Exist
    }
}

Describe 'A thumbnail' {
    It 'is imported, and gets no row' {
        [string] $file = Join-Path (New-ScratchFolder) pages.tif
        $image, $image | Export-EllipseImage $file
        Set-FirstTag $file -From 296 -To 254 -Value 1
        (Import-EllipseImage $file).Frame | Should -Be 0, 1
        (Invoke-EllipseFit $file).Frame | Should -Be 1
        (Import-EllipseImage $file | Invoke-EllipseFit).Frame | Should -Be 1
        (Import-EllipseImage $file -Frame 0 | Invoke-EllipseFit).Frame | Should -Be 0
        (Get-BatchRow $file).Frame | Should -Be 1
    }
}

Describe 'A video without ffmpeg' {
    It 'says how to install it' {
        [string] $file = Join-Path (New-ScratchFolder) movie.mkv
        [IO.File]::WriteAllBytes($file, [byte[]] (0x1A, 0x45, 0xDF, 0xA3, 0))
        [string] $path = $env:PATH
        try {
            $env:PATH = Split-Path $file
            { Import-EllipseImage $file -ErrorAction Stop } | Should -Throw '*movie.mkv*winget install*' -ErrorId 'UnsupportedFormat,*'
        } finally {
            $env:PATH = $path
        }
    }
}
