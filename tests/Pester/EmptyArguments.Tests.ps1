BeforeAll {
    . $PSScriptRoot/Support.ps1
    $image = Join-Path $Samples hole.png
    $csv = Join-Path $TestDrive empty.csv
    Set-Content $csv 'CenterX,CenterY'
}

Describe 'An option that comes to nothing' {
    It 'gives a warning for <Name>, and the command goes on' -ForEach @(
        @{ Name = 'InitialEllipse'; Command = { Invoke-EllipseFit $image -InitialEllipse (Import-Csv $csv) } }
        @{ Name = 'InitialEllipse'; Command = { Invoke-EllipseFit $image -InitialEllipse @(Import-Csv $csv) } }
        @{ Name = 'Camera'; Command = { Find-Ellipse $image -Camera (Import-Csv $csv) -Mask $null } }
        @{ Name = 'Camera'; Command = { Import-EllipseImage $image -Camera ('Gain,Offset', ',' | ConvertFrom-Csv) } }
        @{ Name = 'Camera'; Command = { Invoke-EllipseBatch $image $TestDrive/out.csv -Camera @(Import-Csv $csv) -PassThru } }
        @{ Name = 'Region'; Command = { Invoke-EllipseFit $image -Region (Import-Csv $csv) } }
        @{ Name = 'Ellipse'; Command = { New-EllipseImage -Ellipse (Import-Csv $csv) } }
    ) {
        $warning, $result = & $Command 3>&1
        $warning.Message | Should -BeLike "-$Name is empty*"
        $result | Should -HaveCount 1
    }

    It "is not made of a spreadsheet's blank rows around one with values" {
        (Import-EllipseImage $image -Camera ('Gain,Offset', ',', '2.5,7', ',' | ConvertFrom-Csv)).Camera.Gain | Should -Be 2.5
        { Import-EllipseImage $image -Camera ('Gain', '2', '3' | ConvertFrom-Csv) } | Should -Throw '*list of several*'
    }

    It 'is none, with no warning, where $null is written' {
        (Invoke-EllipseFit $image -Camera $null -Initial:$null 3>&1).CenterX | Should -Be (Invoke-EllipseFit $image).CenterX
    }
}
