BeforeAll {
    . $PSScriptRoot/Support.ps1
    . $PSScriptRoot/BatchSupport.ps1
}

Describe 'Invoke-EllipseBatch' {
    BeforeEach {
        Push-Location -LiteralPath (New-ScratchFolder)
        Copy-Item -LiteralPath (Join-Path $Samples parts), (Join-Path $Samples camera.json) . -Recurse
    }

    AfterEach {
        Pop-Location
    }

    It 'writes the very columns and numbers of Invoke-EllipseFit, and nothing to the pipeline' {
        $pixels = [double[]] (@(0) * 48 + @(1) * (47 * 48))
        $options = @{ Camera = @{ Gain = 40; Gamma = 1 }; Unit = 'um'; PixelSize = 0.3; PixelSizeError = 1e-4; Region = 1, 0, 46, 47; Polarity = 'Dark'; Blur = 1 }
        $options += @{ Shape = 'Circle'; Mask = ConvertTo-EllipseImage $pixels -Width 48 }
        Invoke-EllipseBatch parts @options | Should -BeNullOrEmpty
        $rows, $fits = (Import-Csv results.csv), (Invoke-EllipseFit parts/*.png @options)
        $rows[0].psobject.Properties.Name | Should -Be $fits[0].psobject.Properties.Name.ForEach{ $_; if ($_ -eq 'Iterations') { 'ErrorId', 'ErrorMessage' } }
        foreach ($column in $fits[0].psobject.Properties.Name) {
            $rows.$column | Should -BeExactly $fits.ForEach{ [Convert]::ToString($_.$column, [cultureinfo]::InvariantCulture) }
        }
    }

    It 'fits only what is new, and passes its CSV on' {
        (Invoke-EllipseBatch parts -PassThru).FittedCount | Should -Be 5
        Copy-Item parts/part-1.png parts/part-6.png
        $summary = Invoke-EllipseBatch parts -PassThru
        $summary.FittedCount, $summary.FileCount | Should -Be 1, 6
        ($summary | Import-Csv | Test-EllipseTolerance @{ Diameter = 19.9, 20.1 } -Detailed).Verdict | Should -Be Pass, Pass, Pass, Fail, Pass, Pass
    }

    It 'records bad files, finishes even under -ErrorAction Stop, and picks them up once they are whole' {
        $stack = [IO.File]::ReadAllBytes((Join-Path $Samples stack.tif))
        [IO.File]::WriteAllBytes("$PWD/parts/a.tif", $stack[0..($stack.Length / 2)])
        $null = New-Item parts/b.png
        Set-Content parts/c.png '=1+1'
        Get-ErrorId { Invoke-EllipseBatch parts -ErrorAction Stop } | Should -Be FileTruncated
        $rows = Import-Csv results.csv
        $rows.Where{ $_.ErrorId }.ErrorId | Should -Be FileTruncated, FileEmpty, UnsupportedFormat
        $cut = $rows.Where{ $_.Source -like '*a.tif' }
        $cut.Count | Should -BeGreaterThan 2
        $cut.Frame | Should -Be (0..($cut.Count - 1))
        $rows | Test-EllipseTolerance @{ Diameter = 0, $null } | Should -BeFalse

        [IO.File]::WriteAllBytes("$PWD/parts/a.tif", $stack)
        $summary = Invoke-EllipseBatch parts -PassThru -ErrorAction Stop
        $summary.FittedCount, $summary.ErrorCount, $summary.RowCount | Should -Be 1, 2, 17
    }

    It 'takes images by content, and leaves out other files, its mask and its own output' {
        Copy-Item parts/part-1.png parts/renamed.dat
        Copy-Item camera.json parts
        Set-Content parts/notes.txt 'P2 is the second part'
        ConvertTo-EllipseImage ([double[]] (@(1) * (48 * 48))) -Width 48 | Export-EllipseImage parts/mask.png
        1..2 | ForEach-Object { (Invoke-EllipseBatch parts parts/out.csv -Recurse -Mask parts/mask.png -PassThru -ErrorAction Stop).FileCount } | Should -Be 6, 6
    }

    It 'takes wildcards, filters, piped files and folders with brackets' {
        Copy-Item parts 'run [1]' -Recurse
        (Invoke-EllipseBatch 'run [1]' a.csv -PassThru).FileCount | Should -Be 5
        (Invoke-EllipseBatch r*, p* b.csv -Filter *-1.png, *-2.png -PassThru).FileCount | Should -Be 4
        (Get-ChildItem parts | Select-Object -First 2 | Invoke-EllipseBatch -Destination c.csv -PassThru).FileCount | Should -Be 2
        (Invoke-EllipseBatch . d.csv -Recurse -PassThru).FileCount | Should -Be 10
    }

    It 'gives a stack the same bytes on any number of threads, in the order of its frames' {
        New-EllipseImage -Count 300 -Seed 1 | Export-EllipseImage stack.tif
        1, 3 | ForEach-Object { Invoke-EllipseBatch stack.tif "$_.csv" -ThrottleLimit $_ -Frame (299..10) }
        Get-Digest "$PWD/1.csv" | Should -Be (Get-Digest "$PWD/3.csv")
        (Import-Csv 3.csv).Frame | Should -Be (10..299)
    }

    It 'gives a row to a frame in which -Find finds nothing' {
        ConvertTo-EllipseImage ([double[]]::new(1024)) -Width 32 | Export-EllipseImage blank.png
        Invoke-EllipseBatch blank.png, (Join-Path $Samples board.png) -Find -ErrorAction Stop
        $rows = Import-Csv results.csv
        $rows.Where{ $_.Source -like '*board.png' }.Id | Should -Be (0..34)
        $rows.Where{ $_.Source -like '*blank.png' }.ForEach{ $_.Flags, $_.IsUsable, $_.ErrorId } | Should -Be NoContrast, 'False', ''
    }

    It 'follows through a stack as Invoke-EllipseFit does, and takes diameters without -Find' {
        $stack = Join-Path $Samples stack.tif
        Invoke-EllipseBatch $stack -Follow -MinimumDiameter 5 -ThrottleLimit 4 -ErrorAction Stop
        (Import-Csv results.csv).CenterX.ForEach([double]) | Should -Be (Invoke-EllipseFit $stack -Follow -MinimumDiameter 5).CenterX
        Get-ErrorId { Invoke-EllipseBatch $stack other.csv -Follow -Find } | Should -Be InvalidOption
    }

    It 'records a frame without its board' {
        Get-ErrorId { Invoke-EllipseBatch parts/part-1.png, (Join-Path $Samples board.png) -Find -Grid 7, 5 } | Should -Be BoardNotFound
        (Import-Csv results.csv).Where{ $_.GridRow }.Count | Should -Be 35
    }

    It 'judges a camera and a mask by what they hold' {
        $pixels = [double[]] (@(1) * (48 * 48))
        ConvertTo-EllipseImage $pixels -Width 48 | Export-EllipseImage mask.png
        Set-Content camera.json '{ "Gain": 40 }'
        Invoke-EllipseBatch parts -Camera camera.json -Mask mask.png
        (Invoke-EllipseBatch parts -Camera @{ gain = '40' } -Mask (Import-EllipseImage mask.png) -Shape ellipse -ThrottleLimit 1 -PassThru).FittedCount | Should -Be 0

        Set-Content camera.json '{ "Gain": 41 }'
        { Invoke-EllipseBatch parts -Camera camera.json -Mask mask.png } | Should -Throw '*Camera was*40*41*' -ErrorId SettingsChanged*
        $pixels[7] = 0
        ConvertTo-EllipseImage $pixels -Width 48 | Export-EllipseImage mask.png -Force
        Get-ErrorId { Invoke-EllipseBatch parts -Camera @{ Gain = 40 } -Mask mask.png } | Should -Be SettingsChanged
        (Invoke-EllipseBatch parts -Force -PassThru).FittedCount | Should -Be 5
    }

    It 'ends with <Id>, and writes nothing' -ForEach @(
        @{ Id = 'FileNotFound'; Command = { Invoke-EllipseBatch nowhere -Force } }
        @{ Id = 'MissingInput'; Command = { Invoke-EllipseBatch } }
        @{ Id = 'InvalidOption'; Command = { Invoke-EllipseBatch parts -Grid 7, 5 } }
        @{ Id = 'DestinationExists'; Command = { Invoke-EllipseBatch parts camera.json } }
        @{ Id = 'DestinationExists'; Command = { Invoke-EllipseBatch parts parts -Force } }
        @{ Id = 'WriteFailed'; Command = { Invoke-EllipseBatch parts camera.json/results.csv } }
    ) {
        Get-ErrorId $Command | Should -Be $Id
        (Get-ChildItem -Force).Name | Should -Be parts, camera.json
    }

    It 'writes nothing under -WhatIf' {
        Invoke-EllipseBatch parts -WhatIf
        (Get-ChildItem -Force).Name | Should -Be parts, camera.json
    }

    It 'refuses a second run while one is at work, and lets go when that is stopped' {
        New-EllipseImage -Count 500 -Seed 1 | Export-EllipseImage stack.tif
        1..60 | ForEach-Object { Copy-Item stack.tif parts/stack-$_.tif }
        # One statement: stopping and disposing a batch of several can crash PowerShell itself.
        $shell = [powershell]::Create().AddScript({ Import-Module $args[0]; Invoke-EllipseBatch $args[1] -Destination $args[2] -ThrottleLimit 1 })
        $running = $shell.AddArgument($Manifest).AddArgument("$PWD/parts").AddArgument("$PWD/results.csv").BeginInvoke()
        while ((Get-Length "$PWD/results.csv.batch/journal") -lt 2000 -and -not $running.IsCompleted) { Start-Sleep -Milliseconds 1 }
        Get-ErrorId { Invoke-EllipseBatch parts -Force } | Should -Be DestinationInUse
        $shell.Stop()
        $shell.Dispose()
        (Invoke-EllipseBatch parts/*.png -PassThru -ErrorAction Stop).ErrorCount | Should -Be 0
    }
}
