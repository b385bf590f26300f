BeforeAll {
    . $PSScriptRoot/Support.ps1
    $boards = Join-Path $Samples lens board-*.png
    $table = Join-Path $Samples lens table.png
    $fits = Find-Ellipse $boards -Grid 6, 4
    $lens = $fits | Measure-EllipseLens -Spacing 20 -Unit mm -WarningAction Stop
}

Describe 'Measure-EllipseLens' {
    It 'finds the lens that the samples were drawn through' {
        $truth = @{ FocalLengthX = 200; FocalLengthY = 200; PrincipalPointX = 121; PrincipalPointY = 88; K1 = -0.25; K2 = 0.08; DotDiameter = 11 }
        $truth.Keys | Where-Object { [Math]::Abs($lens.$_ - $truth.$_) -gt 4 * $lens."${_}Error" -or $lens."${_}Error" -gt 0.03 } | Should -BeNullOrEmpty
        $lens.Model, $lens.Width, $lens.Height, $lens.ViewCount, $lens.K4 | Should -Be Brown, 240, 180, 6, $null
        $lens.GetViews()[0].TiltDegrees - 30 | ForEach-Object { [Math]::Abs($_) } | Should -BeLessThan 0.02
    }

    It 'gives the same lens from <Kind>' -ForEach @(
        @{ Kind = 'images'; Command = { Get-ChildItem $boards | Measure-EllipseLens -Grid 6, 4 -ThrottleLimit 3 } }
        @{ Kind = 'fits without numbers'; Command = { Find-Ellipse $boards | Measure-EllipseLens -Grid 6, 4 } }
        @{ Kind = 'saved rows in a unit'; Command = { Find-Ellipse $boards -Grid 6, 4 -Unit um -PixelSize 3 | ConvertTo-Csv -UseCulture | ConvertFrom-Csv -UseCulture | Measure-EllipseLens } }
        @{ Kind = 'rows of version 1.0.0'; Command = { $fits | Select-Object * -ExcludeProperty Has* | Measure-EllipseLens } }
    ) {
        [Math]::Abs((& $Command).FocalLengthX - $lens.FocalLengthX) | Should -BeLessThan ($lens.FocalLengthXError / 2)
    }

    It 'covers more of the image with partial boards' {
        $fuller = Measure-EllipseLens $boards, (Join-Path $Samples lens corner-*.png) -Grid 6, 4 -Partial -WarningAction Stop
        $fuller.ViewCount | Should -Be 8
        $fuller.Coverage | Should -BeGreaterThan $lens.Coverage
    }

    It 'holds a lens, and measures only the plane' {
        $held = Measure-EllipseLens -Lens $lens -PlanePath $table -Grid 6, 4 -Spacing 20 -Unit mm
        $held.K1, $held.K1Error, $held.HasPlane, $held.ViewCount | Should -Be $lens.K1, $lens.K1Error, $true, 1
    }

    It 'leaves out an image of another size or without the board, and goes on' {
        $other = Find-Ellipse (Join-Path $Samples board.png) -Grid 7, 5
        $output = $other + $fits | Measure-EllipseLens 2>&1
        $output[0].FullyQualifiedErrorId | Should -BeLike 'ImageSizeMismatch,*'
        $output[1].ViewCount | Should -Be 6
        Get-ErrorId { Measure-EllipseLens $boards, (Join-Path $Samples hole.png) -Grid 6, 4 } | Should -Be BoardNotFound
    }

    It 'needs the size of images that are gone' {
        $rows = $fits | Select-Object @{ Name = 'Source'; Expression = { "$($_.Source).gone" } }, Grid*, Center*, Semi*, Angle*
        Get-ErrorId { $rows | Measure-EllipseLens } | Should -Be InvalidOption
        ($rows | Measure-EllipseLens -ImageSize 240, 180).Width | Should -Be 240
    }

    It 'warns of too few views' {
        $few = $fits[0..71] | Measure-EllipseLens -WarningVariable warnings -WarningAction SilentlyContinue
        $warnings[0].Message | Should -BeLike '3 views are too few*'
        $few.GetAdvice() | Should -Be $warnings.Message
    }

    It 'ends with <Id> for <Command>' -ForEach @(
        @{ Id = 'TooFewViews'; Command = { $fits[0..23] | Measure-EllipseLens } }
        @{ Id = 'TooFewViews'; Command = { @() | Measure-EllipseLens -Grid 6, 4 } }
        @{ Id = 'BoardMismatch'; Command = { $fits | Measure-EllipseLens -Staggered } }
        @{ Id = 'InvalidOption'; Command = { Measure-EllipseLens $boards } }
        @{ Id = 'InvalidOption'; Command = { $fits | Measure-EllipseLens -PlanePath $table -Grid 6, 4 } }
        @{ Id = 'NoPlane'; Command = { $fits | Measure-EllipseLens -PlanePath $boards -Grid 6, 4 -Spacing 20 } }
        @{ Id = 'InvalidLens'; Command = { $fits | Measure-EllipseLens -Lens $table } }
    ) {
        Get-ErrorId $Command | Should -Be $Id
    }

    It 'is drawn with each dot and each view' {
        $lens | Export-EllipsePlot $TestDrive/lens.svg
        ([xml] (Get-Content $TestDrive/lens.svg -Raw)).GetElementsByTagName('circle') | Should -HaveCount (2 * $lens.DotCount)
        Get-ErrorId { $lens | ConvertTo-Csv | ConvertFrom-Csv | Export-EllipsePlot $TestDrive/saved.svg } | Should -Contain InvalidRow
    }
}

Describe 'Export-EllipseLens and Import-EllipseLens' {
    It 'keep the numbers in <File>' -ForEach @(
        @{ File = 'a.json'; Options = @{}; Start = '{' }
        @{ File = 'a.yml'; Options = @{}; Start = '%YAML:1.0' }
        @{ File = 'a[1].yaml'; Options = @{ Format = 'ros' }; Start = 'image_width: 240' }
    ) {
        $saved = $lens | Export-EllipseLens (Join-Path $TestDrive $File) -PassThru @Options
        Get-Content -LiteralPath $saved -First 1 | Should -Be $Start
        ($saved | Import-EllipseLens).Project(0.3, -0.2, 1) | Should -Be $lens.Project(0.3, -0.2, 1)
    }

    It 'take a CSV row, and a file in UTF-16' {
        $lens | ConvertTo-Csv -UseCulture | ConvertFrom-Csv -UseCulture | Export-EllipseLens $TestDrive/row.json
        Get-Content $TestDrive/row.json | Set-Content $TestDrive/wide.json -Encoding unicode
        (Import-EllipseLens $TestDrive/wide.json).K1Error / $lens.K1Error - 1 | ForEach-Object { [Math]::Abs($_) } | Should -BeLessThan 1e-12
    }

    It 'end with <Id> for <Command>' -ForEach @(
        @{ Id = 'FileExists'; Command = { 1, 2 | ForEach-Object { $lens | Export-EllipseLens $TestDrive/twice.json } } }
        @{ Id = 'InvalidOption'; Command = { $lens | Export-EllipseLens $TestDrive/b.json -Format Ros } }
        @{ Id = 'InvalidOption'; Command = { $lens | Export-EllipseLens $TestDrive/b.txt } }
        @{ Id = 'InvalidInput'; Command = { $lens, $lens | Export-EllipseLens $TestDrive/b.json } }
        @{ Id = 'InvalidLens'; Command = { Import-EllipseLens (Join-Path $Samples camera.json) } }
        @{ Id = 'FileNotFound'; Command = { Import-EllipseLens $TestDrive/none.json } }
    ) {
        Get-ErrorId $Command | Should -Be $Id
    }
}
