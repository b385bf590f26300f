function New-DotField([string] $Path) {
    <# Writes 20,000 dots in 20 megapixels, and gives the number of pixels. #>
    [int] $side, [int] $columns, [int] $rows = 32, 160, 125
    [double[]] $band = [double[]]::new($columns * $side * $side)
    [int] $column = 0
    foreach ($dot in New-EllipseImage -Width $side -Height $side -CenterX 15.3 -CenterY 16.6 -SemiMajorAxis 7 -SemiMinorAxis 5 -Foreground 200 -Background 20 -Blur 0.8 -Seed 1 -Count $columns) {
        [double[]] $pixels = $dot.GetPixels()
        (0..($side - 1)).ForEach{ [Array]::Copy($pixels, $_ * $side, $band, ($_ * $columns + $column) * $side, $side) }
        $column++
    }

    [double[]] $field = [double[]]::new($rows * $band.Length)
    (0..($rows - 1)).ForEach{ $band.CopyTo($field, $_ * $band.Length) }
    [EllipseFit.Sensing.EllipseImage]::new($columns * $side, $rows * $side, $field) | Export-EllipseImage $Path
    $field.Length
}
