# What the page does is tested in tests/Browser.
BeforeAll {
    . $PSScriptRoot/Support.ps1
    $beads = Find-Ellipse (Join-Path $Samples beads.tif) -Shape Circle -Interior Dome
    $saved = $beads | ConvertTo-Csv -UseCulture | ConvertFrom-Csv -UseCulture
    function Read-Report([string] $Path) {
        $null = [IO.File]::ReadAllText($Path) -match '(?s)<div id="summary">(.*)<noscript>.*id="data">(.*?)</script>'
        @{ Summary = $Matches[1] -replace '<[^>]*>', ' '; Data = ConvertFrom-Json $Matches[2] }
    }
}

Describe 'Export-EllipseReport' {
    BeforeEach { $file = Join-Path (New-ScratchFolder) report.html }

    It 'holds the same numbers for saved rows, in any culture, and models only for live ones' {
        $live, $read = $beads, $saved | ForEach-Object { $_ | Export-EllipseReport $file -Force; Read-Report $file }
        $read.Summary | Should -Be $live.Summary
        $read.Data.tables | ConvertTo-Json -Depth 9 | Should -Be ($live.Data.tables | ConvertTo-Json -Depth 9)
        $read.Data.frames[0].picture | Should -Be $live.Data.frames[0].picture
        @($live.Data.marks | Where-Object tile).Count, @($read.Data.marks | Where-Object tile).Count | Should -Be 12, 0
    }

    It 'draws the fits of live verdicts once, whether or not they are given too' {
        $verdicts = $beads | Test-EllipseTolerance @{ Diameter = 1, 100; Eccentricity = $null, 1 } -Detailed
        foreach ($rows in $verdicts, ($beads + $verdicts)) {
            $rows | Export-EllipseReport $file -Force
            $marks = (Read-Report $file).Data.marks
            $marks.Count, @($marks | Where-Object tile).Count | Should -Be 12, 12
        }
    }

    It 'minds -WhatIf, -Force and -PassThru' {
        $beads | Export-EllipseReport $file -WhatIf
        $file | Should -Not -Exist
        ($beads | Export-EllipseReport $file -PassThru).FullName | Should -Be $file
        Get-ErrorId { $beads | Export-EllipseReport $file } | Should -Be FileExists
    }

    It 'says that a source has moved, and takes -Image in its place' {
        $moved = $saved | Select-Object @{ n = 'Source'; e = { Join-Path $TestDrive gone beads.tif } }, * -ExcludeProperty Source
        Get-ErrorId { $moved | Export-EllipseReport $file } | Should -Be FileNotFound
        (Read-Report $file).Summary | Should -Match '1 of the image files could not be read'
        $moved | Export-EllipseReport $file -Force -Image (Join-Path $Samples beads.tif)
        (Read-Report $file).Data.frames[0].type | Should -Be image/png
    }

    It 'keeps units apart, and says so' {
        $warning = $beads, (Find-Ellipse (Join-Path $Samples beads.tif) -Unit um) | Export-EllipseReport $file 3>&1
        $warning.Message | Should -BeLike '*px and um*'
        (Read-Report $file).Summary | Should -Match '(?s)px\s+Diameter by number\s+12\s.*um\s+Diameter by number\s+12\s'
    }

    It 'says which column is missing, and keeps the rows' {
        $warning = $saved | Select-Object * -ExcludeProperty SemiMinorAxis | Export-EllipseReport $file 3>&1
        $warning.Message | Should -BeLike '12 of the rows have no outline*SemiMinorAxis*'
        (Read-Report $file).Data.tables[0].marks | Should -HaveCount 12
    }

    It "counts a batch's failed files" {
        $folder = New-ScratchFolder
        Copy-Item (Join-Path $Samples hole.png) $folder
        Set-Content $folder/broken.png 'no image'
        $null = Invoke-EllipseBatch $folder $folder/out.csv -ErrorAction SilentlyContinue
        Import-Csv $folder/out.csv | Export-EllipseReport $file
        (Read-Report $file).Summary | Should -Match 'UnsupportedFormat\s+1\s+50%'
    }

    It 'shows the distributions that it is given' {
        $beads | Measure-EllipseDistribution Area -Weight Volume | Export-EllipseReport $file
        (Read-Report $file).Summary | Should -Match 'Area by volume, of 12 rows'
    }

    It 'draws fits on a plane as a map, and never over their image' {
        $plane = $beads | ConvertTo-EllipsePlane -Reference $beads[5] -ReferenceDiameter 2 -Unit mm
        foreach ($rows in $plane, ($plane | ConvertTo-Csv | ConvertFrom-Csv)) {
            $rows | Export-EllipseReport $file -Force
            $data = (Read-Report $file).Data
            $data.frames[0].picture | Should -BeNullOrEmpty
            $data.frames[0].note | Should -BeLike '*They span x from * mm.'
            $data.marks | Where-Object { $_.ellipse[0] -gt 0 -and $_.ellipse[0] -lt $data.frames[0].width -and $_.ellipse[2] -gt 20 } | Should -HaveCount 12
        }
    }

    It 'shows the values of a saved lens' {
        "FocalLengthX;FocalLengthXError;FocalLengthY;PrincipalPointX;PrincipalPointY;K1`n812,345;0,25;810;320;240;-0,2" | ConvertFrom-Csv -Delimiter ';' | Export-EllipseReport $file
        [Net.WebUtility]::HtmlDecode((Read-Report $file).Summary) | Should -Match '(?s)FocalLengthX\s+812\.3\d ± 0\.25\s+px.*K1\s+-0\.2\s.*lost its views'
    }

    It 'writes nothing for <Name>' -ForEach @(
        @{ Name = 'no rows'; Rows = @(); Ids = 'MissingInput' }
        @{ Name = 'a path'; Rows = 'beads.tif'; Ids = 'InvalidInput', 'MissingInput' }
        @{ Name = 'other rows'; Rows = @{ Name = 'a' }; Ids = 'InvalidRow', 'MissingInput' }
    ) {
        Get-ErrorId { $Rows | Export-EllipseReport $file } | Should -Be $Ids
        $file | Should -Not -Exist
    }
}
