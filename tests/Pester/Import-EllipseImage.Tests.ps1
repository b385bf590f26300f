BeforeAll {
    . $PSScriptRoot/Support.ps1
    $folder = New-ScratchFolder
    $names = 'plate1.png', 'plate[1].png', 'Größe 测试.png'
    $names | ForEach-Object { [IO.File]::Copy((Join-Path $Samples ellipse.png), (Join-Path $folder $_)) }
    $stack = Join-Path $Samples stack.tif
    Push-Location -LiteralPath $folder
}

AfterAll {
    Pop-Location
}

# Import-EllipseImage reads on the pipeline's thread and Invoke-EllipseFit on several, and both must take the same input.
Describe 'The input of <Cmdlet>' -ForEach @{ Cmdlet = 'Import-EllipseImage' }, @{ Cmdlet = 'Invoke-EllipseFit' } {
    It "is relative to PowerShell's location, whatever its letters: <_>" -ForEach 'plate[1].png', 'Größe 测试.png' {
        (& $Cmdlet $_).Source | Should -BeExactly (Join-Path $folder $_)
        (& $Cmdlet -LiteralPath $_).Source | Should -BeExactly (Join-Path $folder $_)
        (Get-Item -LiteralPath $_ | & $Cmdlet).Source | Should -BeExactly (Join-Path $folder $_)
    }

    It 'expands wildcards, but not in a literal path' {
        (& $Cmdlet plate*.png).Count | Should -Be 2
        (& $Cmdlet 'plate[0-9].png').Source | Should -Be (Join-Path $folder plate1.png)
        Get-ErrorId { & $Cmdlet -LiteralPath 'plate[0-9].png' } | Should -Be FileNotFound
    }

    It 'expands wildcards in a folder whose name has brackets' {
        $inner = [IO.Directory]::CreateDirectory((Join-Path (New-ScratchFolder) 'run [2]')).FullName
        [IO.File]::Copy((Join-Path $Samples hole.png), (Join-Path $inner a.png))
        (& $Cmdlet (Join-Path $inner *.png)).Source | Should -Be (Join-Path $inner a.png)
        Push-Location -LiteralPath $inner
        try { (& $Cmdlet *.png).Source | Should -Be (Join-Path $inner a.png) } finally { Pop-Location }
    }

    It 'may be on a PSDrive' {
        $null = New-PSDrive Plates FileSystem $folder
        (& $Cmdlet Plates:/plate1.png).Source | Should -Be (Join-Path $folder plate1.png)
    }

    It 'binds PSPath by name, and no other property' {
        ([pscustomobject]@{ PSPath = 'plate1.png' } | & $Cmdlet).Frame | Should -Be 0
        Get-ErrorId { [pscustomobject]@{ Path = 'plate1.png'; Source = 'plate1.png' } | & $Cmdlet } | Should -Be InvalidInput
    }

    It 'may be the lines of a list' {
        Set-Content list.txt plate1.png
        (Get-Content list.txt | & $Cmdlet).Source | Should -Be (Join-Path $folder plate1.png)
    }

    It 'keeps the numbers of the frames that it picks, from files and from images' {
        (& $Cmdlet $stack -Frame 2, 7).Frame | Should -Be 2, 7
        (& $Cmdlet $stack -Frame '2,7').Frame | Should -Be 2, 7
        (Import-EllipseImage $stack | & $Cmdlet -Frame 3).Frame | Should -Be 3
        Get-ErrorId { & $Cmdlet $stack -Frame 10 } | Should -Be FrameNotFound
        Get-ErrorId { & $Cmdlet $stack -Channel 2 } | Should -Be ChannelNotFound
    }

    It 'gives each bad file an error in its turn, and goes on' {
        [IO.File]::WriteAllBytes((Join-Path $folder empty.dat), @())
        [IO.File]::WriteAllBytes((Join-Path $folder cut.dat), [IO.File]::ReadAllBytes((Join-Path $Samples ellipse.png))[0..500])
        Set-Content text.dat 'not an image at all'
        $output = 'missing.dat', 'plate1.png', 'empty.dat', 'cut.dat', 'text.dat', '*.none', $folder, 'Env:/PATH', 'plate1.png' | & $Cmdlet 2>&1
        $output | ForEach-Object { $_.FullyQualifiedErrorId ? $_.FullyQualifiedErrorId.Split(',')[0] : 'ok' } |
            Should -Be FileNotFound, ok, FileEmpty, FileTruncated, UnsupportedFormat, FileNotFound, NotAFile, FileNotFound, ok
        $output[3].TargetObject | Should -Be (Join-Path $folder cut.dat)
        "$($output[3])" | Should -BeLike '*cut.dat*'
    }

    It 'delivers the whole frames of a stack that was cut short, and then the error' {
        $bytes = [IO.File]::ReadAllBytes($stack)
        [IO.File]::WriteAllBytes((Join-Path $folder cut.tif), $bytes[0..($bytes.Length * 0.55)])
        $output = & $Cmdlet cut.tif 2>&1
        $output[0..4].Frame | Should -Be (0..4)
        $output[5].FullyQualifiedErrorId | Should -BeLike 'FileTruncated,*'
    }

    It 'says what an image lost by being serialised' {
        $copy = [Management.Automation.PSSerializer]::Deserialize([Management.Automation.PSSerializer]::Serialize((New-EllipseImage)))
        { $copy | & $Cmdlet -ErrorAction Stop } | Should -Throw '*leave out its pixels*'
    }

    It 'is needed' {
        Get-ErrorId { & $Cmdlet } | Should -Be MissingInput
        @() | & $Cmdlet | Should -BeNullOrEmpty
    }
}

Describe 'Import-EllipseImage' {
    It 'attaches a camera' {
        (Import-EllipseImage plate1.png -Camera @{ gain = '0,5' }).Camera.Gain | Should -Be 0.5
    }
}
