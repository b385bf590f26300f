BeforeAll {
    . $PSScriptRoot/Support.ps1

    function New-Picture([string[]] $Path) {
        foreach ($name in $Path) {
            [IO.FileInfo] $file = [IO.Path]::Combine($PWD.ProviderPath, $name)
            $file.Directory.Create()
            [IO.File]::Copy((Join-Path $Samples hole.png), $file.FullName)
        }
    }

    function Get-Source([psobject[]] $Row) {
        $Row.Source.ForEach{ [IO.Path]::GetRelativePath($PWD.ProviderPath, $_).Replace('\', '/') }
    }
}

Describe 'Paths' {
    BeforeEach {
        Push-Location -LiteralPath (New-ScratchFolder)
    }

    AfterEach {
        Pop-Location
    }

    It 'takes each part of <Pattern> as written where it exists' -ForEach @(
        @{ Pattern = 'run[1]/*.png'; Expected = 'run[1]/a.png', 'run[1]/B.png' }
        @{ Pattern = 'run[1]/*/c.png'; Expected = , 'run[1]/day[2]/c.png' }
        @{ Pattern = 'r*/day[2]/*.PNG'; Expected = , 'run[1]/day[2]/c.png' }
        @{ Pattern = 'run`[1`]/[a].png'; Expected = , 'run[1]/a.png' }
        @{ Pattern = 'run[12]/*.png'; Expected = , 'run1/x.png' }
        @{ Pattern = 'odd[`/?.png'; Expected = , 'odd[`/y.png' }
    ) {
        New-Picture 'run[1]/a.png', 'run[1]/B.png', 'run[1]/day[2]/c.png', 'run1/x.png', 'run1/day2/c.png', 'odd[`/y.png'
        Get-Source (Import-EllipseImage $Pattern) | Should -BeExactly $Expected
        Get-Source (Invoke-EllipseFit $Pattern) | Should -BeExactly $Expected
        Get-Source (Invoke-EllipseBatch $Pattern -PassThru | Import-Csv) | Sort-Object | Should -BeExactly $Expected
    }

    It 'never looks in run1 for what run[1] lacks' {
        New-Picture 'run[1]/a.png', 'run1/x.png', 'run1/sub/x.png'
        Get-ErrorId { Invoke-EllipseFit 'run[1]/x.png', 'run[1]/*/x.png', 'run[' } | Should -Be FileNotFound, FileNotFound, FileNotFound
        Get-ErrorId { Invoke-EllipseBatch 'run[1]/sub' } | Should -Be FileNotFound
        Set-Location -LiteralPath 'run[1]'
        Get-Source (Invoke-EllipseBatch * -PassThru | Import-Csv) | Should -Be a.png
    }

    It 'gives a row to a piped file that has gone' {
        New-Picture a.png, b.png
        $files = Get-ChildItem
        Remove-Item b.png
        Get-ErrorId { $files | Invoke-EllipseBatch } | Should -Be FileNotFound
        (Import-Csv results.csv).ErrorId | Should -Be '', FileNotFound
    }

    It 'keeps an image from <Name>' -ForEach @(
        @{ Name = 'a batch'; Id = 'DestinationExists'; Command = { Invoke-EllipseBatch parts hole.png -Force } }
        @{ Name = 'a batch, whatever its name'; Id = 'DestinationExists'; Command = { Invoke-EllipseBatch parts hole.svg -Force } }
        @{ Name = 'a batch, though it cannot be read'; Id = 'DestinationExists'; Command = { Invoke-EllipseBatch parts cells.czi -Force } }
        @{ Name = 'a camera'; Id = 'FileExists'; Command = { Export-EllipseCamera hole.png @{ Gain = 2 } -Force } }
        @{ Name = 'an SVG'; Id = 'FileExists'; Command = { Invoke-EllipseFit hole.png | Export-EllipsePlot hole.svg -Force } }
        @{ Name = 'the plot of another'; Id = 'FileExists'; Command = { Invoke-EllipseFit parts/a.png | Export-EllipsePlot hole.png -Force } }
        @{ Name = 'its own plot'; Id = 'FileExists'; Command = { Invoke-EllipseFit color.png | Export-EllipsePlot color.png -Force } }
    ) {
        New-Picture hole.png, hole.svg, parts/a.png
        [IO.File]::WriteAllText("$PWD/cells.czi", "ZISRAWFILE`0`0")
        Invoke-EllipseFit hole.png | Export-EllipsePlot color.png
        $before = (Get-ChildItem -Recurse -File | Get-FileHash).Hash
        Get-ErrorId $Command | Should -Be $Id
        (Get-ChildItem -Recurse -File | Get-FileHash).Hash | Should -Be $before
    }

    It 'keeps any input from its batch' {
        New-Picture parts/a.png
        Set-Content parts/b.png, parts/c.dat, camera.json '{ "Gain": 40 }'
        Get-ErrorId { Invoke-EllipseBatch parts parts/b.png -Force } | Should -Be DestinationExists
        Get-ErrorId { Invoke-EllipseBatch parts parts/c.dat -Filter *.dat -Force } | Should -Be DestinationExists
        Get-ErrorId { Invoke-EllipseBatch parts camera.json -Camera camera.json -Force } | Should -Be DestinationExists
    }

    It 'still replaces a file of the same kind' {
        New-Picture parts/a.png, copy.png
        Set-Content old.csv 'A,B'
        1..2 | ForEach-Object {
            Invoke-EllipseFit parts/a.png | Export-EllipsePlot plot.png -Force -PassThru
            Export-EllipseImage copy.png parts/a.png -Force -PassThru
            Invoke-EllipseBatch parts old.csv -Force -PassThru
            Invoke-EllipseBatch parts/* parts/own.csv -Force -PassThru
        } | Should -HaveCount 8
    }

    It 'gives a file one set of rows in any letter case, where the disk ignores case' {
        New-Picture parts/a.png, parts/mask.png
        if (-not (Test-Path PARTS)) {
            Set-ItResult -Skipped -Because 'this disk tells letter cases apart'
        }

        'parts', 'PARTS', 'Parts/A.PNG' | ForEach-Object { (Invoke-EllipseBatch $_ -Mask parts/MASK.png -PassThru).RowCount } | Should -Be 1, 1, 1
    }
}
