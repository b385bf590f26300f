BeforeAll {
    . $PSScriptRoot/Support.ps1
    $images = New-EllipseImage -Seed 1 -Count 3
}

Describe 'Export-EllipseImage' {
    BeforeEach { Push-Location -LiteralPath (New-ScratchFolder) }
    AfterEach { Pop-Location }

    It 'makes a stack that fits as the simulated images did' {
        ($images | Export-EllipseImage 'a [1].tif' -PassThru).Name | Should -Be 'a [1].tif'
        (Import-EllipseImage 'a [1].tif').Truth | Should -Be $images.Truth
        (Invoke-EllipseFit 'a [1].tif').SemiMinorAxisError | Should -Be ($images | Invoke-EllipseFit).SemiMinorAxisError
    }

    It 'keeps the values in a PNG' {
        Export-EllipseImage a.png $images[0] | Should -BeNullOrEmpty
        (Import-EllipseImage a.png).GetPixels() -join ' ' | Should -Be ($images[0].GetPixels() -join ' ')
    }

    It 'gives each image its own file in a folder, even where their names agree' {
        ($images[0], $images[1], $images[0] | Export-EllipseImage out/ -Format Png -PassThru).Name | Should -Be image-0000.png, image-0001.png, image-0000-2.png
    }

    It 'writes nothing for <_>' -ForEach @(
        { New-EllipseImage -Stage Blurred | Export-EllipseImage a.png }
        { $images | Export-EllipseImage a.png }
        { $images | Export-EllipseImage a.jpg }
        { $images | Export-EllipseImage missing/a.tif }
        { @() | Export-EllipseImage a.tif -ErrorAction Stop }
        { & { $images; throw 'The camera broke.' } | Export-EllipseImage a.tif }
    ) {
        $_ | Should -Throw
        Get-ChildItem -Force | Should -BeNullOrEmpty
    }

    It 'writes nothing under -WhatIf' {
        $images | Export-EllipseImage a.tif -WhatIf -PassThru | Should -BeNullOrEmpty
        $images[0] | Export-EllipseImage out/ -WhatIf
        Get-ChildItem -Force | Should -BeNullOrEmpty
    }

    It 'replaces a file only with -Force, and only by a whole one' {
        $images | Export-EllipseImage a.tif
        Get-ErrorId { $images[0] | Export-EllipseImage a.tif } | Should -Be FileExists
        { & { $images[0]; throw 'The camera broke.' } | Export-EllipseImage a.tif -Force } | Should -Throw
        (Import-EllipseImage a.tif).Count | Should -Be 3
        Import-EllipseImage a.tif -Frame 0, 1 | Export-EllipseImage a.tif -Force
        (Import-EllipseImage a.tif).Count | Should -Be 2
    }
}
