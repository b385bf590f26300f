BeforeAll {
    . $PSScriptRoot/Support.ps1
    function Get-Text { ($input | ForEach-Object GetPixels) -join ' ' }
}

Describe 'New-EllipseImage' {
    It "makes the paper's first experiment by default" {
        $image = New-EllipseImage
        $image.Width, $image.Height, $image.Truth.CenterX, $image.Truth.SemiMajorAxis, $image.Foreground, $image.Camera.Gain |
            Should -Be 32, 32, 15.5, 7.75, 256, 1
    }

    It 'scales the default ellipse, and keeps it in the middle' {
        $truth = (New-EllipseImage -Width 201 -Height 63).Truth
        $truth.CenterX, $truth.CenterY, $truth.SemiMajorAxis, $truth.Blur | Should -Be 100, 31, 15.5, 3.1
    }

    It 'reads the unit box, with y upwards' {
        $truth = (New-EllipseImage -UnitBox -Width 101 -Height 101 -CenterX 0.25 -CenterY 0.25 -SemiMajorAxis 0.2 -SemiMinorAxis 0.1 -AngleDegrees 30 -Blur 0.01).Truth
        $truth.CenterX, $truth.CenterY, $truth.SemiMajorAxis, $truth.AngleDegrees, $truth.Blur | Should -Be 25, 75, 20, -30, 1
    }

    It 'repeats itself for a seed, and gives each frame its own noise' {
        $frames = New-EllipseImage -Seed 5 -Count 2
        $frames.Frame | Should -Be 0, 1
        $frames[0] | Get-Text | Should -Be (New-EllipseImage -Seed 5 | Get-Text)
        $frames[0] | Get-Text | Should -Not -Be ($frames[1] | Get-Text)
        New-EllipseImage | Get-Text | Should -Not -Be (New-EllipseImage | Get-Text)
    }

    It 'holds the light of the whole <Interior> circle in the expected image' -ForEach @{ Interior = 'Flat'; Share = 1 }, @{ Interior = 'dome'; Share = 2 / 3 } {
        $pixels = (New-EllipseImage -Shape circle -SemiMajorAxis 6 -Interior $Interior -Foreground 1 -Stage Blurred).GetPixels()
        [Math]::Abs(($pixels | Measure-Object -Sum).Sum / ([Math]::PI * 36 * $Share) - 1) | Should -BeLessThan 0.002
    }

    It 'draws a <Interior> that the fit measures, with its flux' -ForEach @{ Interior = 'Ring'; Extra = @{ WallWidth = 4; Blur = 0.8 } }, @{ Interior = 'Spot'; Extra = @{} }, @{ Interior = 'Textured'; Extra = @{ Texture = 0.1; Blur = 0.8 } } {
        $scene = @{ Width = 64; Height = 64; SemiMajorAxis = 14; SemiMinorAxis = 10; Foreground = 900; Background = 100; Interior = $Interior } + $Extra
        $fit = New-EllipseImage @scene -Seed 3 | Invoke-EllipseFit -Interior $Interior
        $light = ((New-EllipseImage @scene -Stage Blurred).GetPixels() | Measure-Object -Sum).Sum - 100 * 64 * 64
        $fit.IsUsable, $fit.Interior | Should -Be $true, $Interior
        [Math]::Abs($fit.SemiMajorAxis - 14) | Should -BeLessThan (4 * $fit.SemiMajorAxisError)
        [Math]::Abs($fit.Flux / $light - 1) | Should -BeLessThan 0.05
    }

    It 'draws <Name> that changes the pixels and not the answer' -ForEach @(
        @{ Name = 'an Airy pattern'; Extra = @{ Optics = 'Airy' } }
        @{ Name = 'defocus'; Extra = @{ Optics = 'Defocus' } }
        @{ Name = 'a halo'; Extra = @{ Optics = 'Halo' } }
        @{ Name = 'sharpening'; Extra = @{ Optics = 'Sharpened' } }
        @{ Name = 'motion'; Extra = @{ Motion = 3, 2 } }
        @{ Name = 'shading'; Extra = @{ Shading = 0.004, -0.002 } }
        @{ Name = 'stray light'; Extra = @{ StrayLight = 3, 1 } }
    ) {
        $scene = @{ Width = 56; Height = 56; CenterX = 27.3; SemiMajorAxis = 14; SemiMinorAxis = 10; Blur = 1; Foreground = 3000; Background = 500; Seed = 3 }
        $image = New-EllipseImage @scene @Extra
        $image | Get-Text | Should -Not -Be (New-EllipseImage @scene | Get-Text)
        $fit = $image | Invoke-EllipseFit
        $fit.IsUsable | Should -BeTrue
        [Math]::Abs($fit.CenterX - 27.3) | Should -BeLessThan (4 * $fit.CenterXError)
        [Math]::Abs($fit.SemiMinorAxis - 10) | Should -BeLessThan (4 * $fit.SemiMinorAxisError)
    }

    It "warns that -Blur does not widen a spot" {
        $null = New-EllipseImage -Interior Spot -Blur 2 -WarningVariable warnings -WarningAction SilentlyContinue
        "$warnings" | Should -BeLike '*does not widen*'
    }

    It "starts from a camera's own dark level" {
        $image = New-EllipseImage -Camera @{ Gain = 0.5; Offset = 100 }
        $image.Background, $image.Foreground | Should -Be 100, 612
    }

    It 'takes CSV rows with decimal commas and empty cells, and goes on after a bad one' {
        $rows = 'centerx; CenterY ;SemiMajorAxis;SemiMinorAxis;AngleDegrees;Blur', '12,5;14;7,125;3;10;', '1;;3;2;0;1', ';;;;;', '9;9;4;2;0;0,5' | ConvertFrom-Csv -Delimiter ';'
        $images = $rows | New-EllipseImage -ErrorVariable problems -ErrorAction SilentlyContinue
        $images.Truth.CenterX | Should -Be 12.5, 9
        $images.Truth.SemiMajorAxis | Should -Be 7.125, 4
        $images.Truth.Blur | Should -Be 1.55, 0.5
        "$problems" | Should -Be 'There is no value for CenterY.'
    }

    It 'refuses <Cause>' -ForEach @(
        @{ Cause = '*cannot go with a camera*'; Arguments = @{ BinHalfWidth = 1; Camera = @{ Gain = 1 } } }
        @{ Cause = '*Background cannot be above*'; Arguments = @{ BinHalfWidth = 1; Foreground = 10; Background = 20 } }
        @{ Cause = '*from 1 to*pixels*'; Arguments = @{ Width = 100000; Height = 100000 } }
        @{ Cause = '*whole number*'; Arguments = @{ Width = 10.5 } }
        @{ Cause = '*value is empty*'; Arguments = @{ Seed = $null } }
        @{ Cause = '*ambiguous*'; Arguments = @{ Foreground = '1,234' } }
        @{ Cause = '*decimal point*'; Arguments = @{ Blur = 1, 5 } }
        @{ Cause = '*finite*'; Arguments = @{ CenterX = [double]::NaN } }
        @{ Cause = '*one radius*'; Arguments = @{ Shape = 'Circle'; SemiMajorAxis = 5; SemiMinorAxis = 4 } }
        @{ Cause = '*no interior that can be drawn*'; Arguments = @{ Interior = 'Auto' } }
        @{ Cause = '*below the minor axis*'; Arguments = @{ Interior = 'Ring'; WallWidth = 30 } }
        @{ Cause = '*Airy*'; Arguments = @{ Optics = 'Coma' } }
        @{ Cause = '*Ellipse, Circle*'; Arguments = @{ Shape = 'Square' } }
    ) {
        { New-EllipseImage @Arguments } | Should -Throw $Cause
    }

    It 'completes the names of shapes' {
        $line = 'New-EllipseImage -Shape c'
        (TabExpansion2 $line $line.Length).CompletionMatches.CompletionText | Should -Be Circle
    }
}
