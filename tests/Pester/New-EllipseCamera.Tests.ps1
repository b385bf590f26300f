BeforeAll {
    . $PSScriptRoot/Support.ps1
    $camera = New-EllipseCamera -Gain 0.46 -Offset 100 -ReadNoise '1,6' -Gamma srgb -PixelSize 0.5 -PixelSizeError 0.001 -Unit µm
    Push-Location -LiteralPath (New-ScratchFolder)
}

AfterAll {
    Pop-Location
}

Describe 'New-EllipseCamera' {
    It 'keeps what it is given, and leaves the rest unknown' {
        $camera.Gain, $camera.ReadNoise, $camera.Gamma, $camera.Unit | Should -BeExactly 0.46, 1.6, 'sRGB', 'um'
        $camera.Step | Should -BeNullOrEmpty
        (New-EllipseCamera -Offset '').Offset | Should -BeNullOrEmpty
        (New-EllipseCamera).Gamma | Should -Be 1
        (New-EllipseCamera -Gamma 2.2).Gamma | Should -Be 2.2
    }

    It 'reads a camera back from <_>' -ForEach @(
        { $camera | Export-EllipseCamera 'c [1].json'; 'c [1].json' }
        { $camera | ConvertTo-Json | Set-Content utf16.json -Encoding unicode; Get-Item utf16.json }
        { $camera | ConvertTo-Csv -UseCulture | ConvertFrom-Csv -UseCulture }
        { $camera | Export-Clixml camera.xml; Import-Clixml camera.xml }
    ) {
        & $_ | New-EllipseCamera | Should -Be $camera
    }

    It 'converts the pixel size to a new unit, and drops the error of one that is replaced' {
        (New-EllipseCamera -Camera $camera -Unit nm).PixelSize | Should -Be 500
        (New-EllipseCamera -Camera $camera -PixelSize 2).PixelSizeError | Should -BeNullOrEmpty
    }

    It 'says <Cause>' -ForEach @(
        @{ Cause = '*needs a Unit*'; Arguments = @{ PixelSize = 1 } }
        @{ Cause = '*above 0*'; Arguments = @{ Gain = 0 } }
        @{ Cause = '*sRGB or a number*'; Arguments = @{ Gamma = 'rec709' } }
        @{ Cause = "*no field 'Noise'*"; Arguments = @{ Camera = @{ Noise = 1 } } }
        @{ Cause = '*missing.json*does not exist*'; Arguments = @{ Camera = 'missing.json' } }
    ) {
        { New-EllipseCamera @Arguments -ErrorAction Stop } | Should -Throw $Cause
    }
}

Describe 'Export-EllipseCamera' {
    It 'writes a version and invariant numbers' {
        $json = $camera | Export-EllipseCamera plain.json -PassThru | Get-Content -Raw | ConvertFrom-Json
        $json.Version, $json.Gain | Should -Be 1, 0.46
    }

    It 'replaces a file only with -Force' {
        Export-EllipseCamera twice.json @{ Gain = 1 }
        Get-ErrorId { Export-EllipseCamera twice.json @{ Gain = 2 } } | Should -Be FileExists
        Export-EllipseCamera twice.json @{ Gain = 3 } -Force
        (New-EllipseCamera -Camera twice.json).Gain | Should -Be 3
    }

    It 'writes nothing under -WhatIf, or for two cameras' {
        $camera | Export-EllipseCamera none.json -WhatIf
        Get-ErrorId { $camera, $camera | Export-EllipseCamera none.json } | Should -Be InvalidInput
        'none.json' | Should -Not -Exist
    }
}
