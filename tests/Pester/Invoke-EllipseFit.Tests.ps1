BeforeAll {
    . $PSScriptRoot/Support.ps1
    $sample = Join-Path $Samples ellipse.png
    $stack = Join-Path $Samples stack.tif
    $fit = Invoke-EllipseFit $sample

    function Assert-Near($Fit, [hashtable] $Truth) {
        foreach ($column in $Truth.Keys) {
            [Math]::Abs($Fit.$column - $Truth[$column]) | Should -BeLessThan (5 * $Fit."${column}Error") -Because $column
        }
    }
}

Describe 'Invoke-EllipseFit' {
    It 'measures a file with no other argument' {
        $fit.IsUsable | Should -BeTrue
        Assert-Near $fit @{ CenterX = 30.4; CenterY = 22.7; SemiMajorAxis = 18; SemiMinorAxis = 10.5; AngleDegrees = 25; Blur = 1.2 }
    }

    It 'keeps to one dot among many with -Follow, on <_> threads' -ForEach 1, 4 {
        $board = Import-EllipseImage (Join-Path $Samples board.png)
        $dot = (Find-Ellipse $board)[17]
        $pixels = $board.GetPixels()
        $frames = 0..7 | ForEach-Object { ConvertTo-EllipseImage $pixels[(-3 * $_)..($pixels.Count - 3 * $_ - 1)] -Width $board.Width }
        $rows = $frames | Invoke-EllipseFit -Follow -InitialEllipse $dot -ThrottleLimit $_
        $rows.ForEach{ [Math]::Round($_.CenterX - $dot.CenterX) } | Should -Be (0..7).ForEach{ 3 * $_ }
    }

    It 'refuses <Name>' -ForEach @(
        @{ Name = '-Follow with the published model'; Arguments = @{ Follow = $true; Model = 'Published' } }
        @{ Name = 'a diameter with the published model'; Arguments = @{ MinimumDiameter = 3; Model = 'Published' } }
        @{ Name = 'diameters in the wrong order'; Arguments = @{ MinimumDiameter = 9; MaximumDiameter = 3 } }
    ) {
        Get-ErrorId { Invoke-EllipseFit $sample @Arguments } | Should -Be InvalidOption
    }

    It 'gives one row of NaNs for an image with nothing in it' {
        $blank = ConvertTo-EllipseImage (, 7 * 64) -Width 8 | Invoke-EllipseFit -ErrorAction Stop
        $blank.Flags | Should -Be NoContrast
        [double]::IsNaN($blank.CenterX) | Should -BeTrue
    }

    It 'reports a region in the coordinates of the whole image, given as <_>' -ForEach @(
        { 36, 8, 22, 24 }
        { '36,8,22,24' }
        { @{ x = 36; y = 8; width = 22; height = 24 } }
    ) {
        Assert-Near (Invoke-EllipseFit (Join-Path $Samples board.png) -Region (& $_)) @{ CenterX = 48; CenterY = 21.1 }
    }

    It 'holds fixed what it is given' {
        $fixed = Invoke-EllipseFit $sample -Blur '1,2' -Foreground 200 -Background 40
        $fixed.Blur, $fixed.BlurError, $fixed.Foreground, $fixed.Background | Should -Be 1.2, 0, 200, 40
    }

    It "takes a simulated image's levels as known, unless told not to" {
        $image = New-EllipseImage -Seed 1 -SemiMinorAxis 5
        (Invoke-EllipseFit $image).ForegroundError | Should -Be 0
        (Invoke-EllipseFit $image -FitLevels).ForegroundError | Should -BeGreaterThan 0
    }

    It 'fits the shape and the interior that it is given' {
        $bead = New-EllipseImage -Seed 1 -Shape Circle -DomeFraction 0.8 -Foreground 2000 | Invoke-EllipseFit -Shape Circle -Interior Dome
        $bead.SemiMinorAxis | Should -Be $bead.SemiMajorAxis
        Assert-Near $bead @{ Diameter = 15.5; DomeFraction = 0.8 }
    }

    It 'leaves out what a mask says, from an image, a file or rows' {
        $pixels = (Import-EllipseImage $sample).GetPixels()
        $spoilt = 0..($pixels.Count - 1) | ForEach-Object { $_ % 64 -in 28..31 }
        $image = 0..($pixels.Count - 1) | ForEach-Object { $spoilt[$_] ? 0 : $pixels[$_] } | ConvertTo-EllipseImage -Width 64
        $file = ConvertTo-EllipseImage $spoilt -Width 64 | Export-EllipseImage (Join-Path $TestDrive mask.png) -PassThru
        $rows = , (0..63 | ForEach-Object { $_ -notin 28..31 }) * 48
        $masked = Invoke-EllipseFit $image -ExcludeMask $file
        Assert-Near $masked @{ CenterX = 30.4; SemiMinorAxis = 10.5 }
        (Invoke-EllipseFit $image -Mask $rows).CenterX | Should -Be $masked.CenterX
    }

    It 'names the image that does not suit the options, and goes on' {
        $output = (Join-Path $Samples hole.png), $sample | Invoke-EllipseFit -Mask (New-EllipseImage -Width 64 -Height 48 -Background 100) 2>&1
        $output[0].FullyQualifiedErrorId | Should -BeLike 'InvalidOption,*'
        $output[0].Exception.Message | Should -BeLike '*hole.png*'
        $output[1].Source | Should -Be $sample
    }

    It 'refuses <Cause>' -ForEach @(
        @{ Cause = '*four whole numbers*'; Arguments = @{ Region = 1, 2, 3 } }
        @{ Cause = '*no value for SemiMajorAxis*'; Arguments = @{ InitialEllipse = @{ CenterX = 1; CenterY = 1 } } }
        @{ Cause = '*need a -Unit*'; Arguments = @{ PixelSize = 2 } }
        @{ Cause = '*needs a pixel size*'; Arguments = @{ Unit = 'mm' } }
        @{ Cause = '*published model does not*'; Arguments = @{ Model = 'Published'; Robust = $true } }
        @{ Cause = '*1 or more*'; Arguments = @{ ThrottleLimit = 0 } }
    ) {
        { Invoke-EllipseFit $sample @Arguments -ErrorAction Stop } | Should -Throw $Cause
    }

    It 'keeps only the pixels near the ellipse of a large file' {
        $image = New-EllipseImage -Width 300 -Height 300 -SemiMajorAxis 9 -SemiMinorAxis 6 -Blur 1 -Seed 1
        (Invoke-EllipseFit $image).GetImageRegion().Width | Should -Be 300
        ($image | Export-EllipseImage (Join-Path $TestDrive large.tif) -PassThru | Invoke-EllipseFit).GetImageRegion().Width | Should -BeLessThan 100
    }
}

Describe 'Units' {
    It "come from the file's calibration" {
        $pixels = Invoke-EllipseFit $stack -Frame 0
        $real = Invoke-EllipseFit $stack -Frame 0 -Unit nm
        $pixels.Unit, $real.Unit | Should -Be px, nm
        [Math]::Round($real.Diameter / $pixels.Diameter, 6) | Should -Be 108
    }

    It 'add the error of the pixel size to sizes' {
        $real = Invoke-EllipseFit $sample -Unit mm -PixelSize 2 -PixelSizeError 0.2
        [Math]::Round($real.DiameterError / $real.Diameter, 3) | Should -Be 0.1
    }

    It 'bring one warning for a stack whose camera disagrees' {
        $fits = Invoke-EllipseFit $stack -Unit um -Camera @{ PixelSize = 0.2; Unit = 'um' } -WarningVariable warnings -WarningAction SilentlyContinue
        $warnings.Count | Should -Be 1
        [Math]::Round($fits[9].PixelWidth, 9) | Should -Be 0.108
    }

    It 'make -Shape Circle a circle on the object where pixels are not square' {
        $image = New-EllipseImage -SemiMajorAxis 10 -SemiMinorAxis 5 -AngleDegrees 0 -Seed 1
        $image.Calibration = [EllipseFit.Geometry.PixelScale]::new(1, 2, 'um', 0)
        $round = Invoke-EllipseFit $image -Shape Circle -Unit um
        $round.IsUsable | Should -BeTrue
        Assert-Near $round @{ SemiMajorAxis = 10; SemiMinorAxis = 10 }
    }
}

Describe 'A result' {
    It 'has a plain value in every column of a CSV' {
        $row = $fit | ConvertTo-Csv | ConvertFrom-Csv
        $row.psobject.Properties.Name[0..9] | Should -Be Source, Frame, Channel, Slice, TimePoint, Id, GridRow, GridColumn, CenterX, CenterXError
        $row.psobject.Properties.Value -match '^(System|EllipseFit)\.' | Should -BeNullOrEmpty
    }

    It 'shows in 100 columns, rounded to its errors' {
        $lines = ($fit, (Invoke-EllipseFit (Join-Path $Samples hole.png)) | Out-String -Width 100) -split '\r?\n'
        $lines -match '^ellipse\.png +0 +0 +30[.,]\d{2,4}\(\d\d\) +22[.,]\d{2,4}\(\d\d\) .* None\s*$' | Should -HaveCount 1
        $lines -match '^hole\.png .* NearlyCircular\s*$' | Should -HaveCount 1
        $fit | Format-Table -View Size | Out-String -Width 100 | Should -Match 'Diameter'
    }

    It 'marks a fit that is not usable, even in a window too narrow for its flags' {
        $blank = ConvertTo-EllipseImage ([double[]]::new(64)) -Width 8 | Invoke-EllipseFit
        ($fit, $blank | Out-String -Width 80) -split '\r?\n' -match '^!' | Should -HaveCount 1
    }

    It 'points to its ellipse again, in any unit, after <_>' -ForEach @(
        { $real }
        { $real | Export-Csv $file -UseCulture; Import-Csv $file -UseCulture }
        { $real | Export-Csv $file; Import-Csv $file }
        { $real | Export-Clixml $file; Import-Clixml $file }
        { $real | ConvertTo-Json | ConvertFrom-Json -AsHashtable }
    ) {
        $board = Join-Path $Samples board.png
        $file = Join-Path $TestDrive fit.txt
        $real = Invoke-EllipseFit $board -Region 80, 50, 20, 20 -Unit mm -PixelSize 0.25
        $start = & $_
        Assert-Near (Invoke-EllipseFit $board -InitialEllipse $start) @{ CenterX = 86.8; CenterY = 64.1 }
        [Math]::Round(($start | New-EllipseImage).Truth.Blur * 0.25 / $real.Blur, 9) | Should -Be 1
    }
}
