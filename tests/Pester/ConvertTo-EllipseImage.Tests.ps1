BeforeAll {
    . $PSScriptRoot/Support.ps1
    $rows = (1, 2, 3), (4, 5, 6)
    $grid = [int[, ]]::new(2, 3)
    0..5 | ForEach-Object { $grid[[Math]::Floor($_ / 3), ($_ % 3)] = $_ + 1 }
}

Describe 'ConvertTo-EllipseImage' {
    It 'reads <_>' -ForEach @(
        { ConvertTo-EllipseImage $rows }
        { ConvertTo-EllipseImage $grid }
        { ConvertTo-EllipseImage (1..6) -Width 3 }
        { $rows | ConvertTo-EllipseImage }
        { , $grid | ConvertTo-EllipseImage }
        { 1..6 | ConvertTo-EllipseImage -Width 3 }
        { , [byte[]] (1..6) | ConvertTo-EllipseImage -Width 3 }
    ) {
        $image = & $_
        $image.Width, $image.Height | Should -Be 3, 2
        $image.GetPixels() | Should -Be (1..6)
    }

    It 'copies the values, and reads text, Booleans and gaps' {
        $values = [double[]] (1, 2)
        $image = ConvertTo-EllipseImage $values -Width 2
        $values[0] = 9
        $image.GetPixels() | Should -Be 1, 2
        (ConvertTo-EllipseImage '1,5', $true, $null -Width 3).GetPixels().ForEach{ "$_" } | Should -Be '1.5', '1', 'NaN'
    }

    It 'says <Cause>' -ForEach @(
        @{ Cause = 'Row 1 has 1 values*'; Command = { ConvertTo-EllipseImage @((1, 2), @(3)) -ErrorAction Stop } }
        @{ Cause = '*needs -Width*'; Command = { $grid | ConvertTo-EllipseImage -ErrorAction Stop } }
        @{ Cause = '5 values do not fill*'; Command = { ConvertTo-EllipseImage (1..5) -Width 3 -ErrorAction Stop } }
        @{ Cause = 'Row 1, column 0*'; Command = { ConvertTo-EllipseImage 1, 'x' -Width 1 -ErrorAction Stop } }
        @{ Cause = '*empty*'; Command = { ConvertTo-EllipseImage @() -Width 1 -ErrorAction Stop } }
    ) {
        $Command | Should -Throw $Cause
    }
}
