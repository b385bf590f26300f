BeforeAll {
    . $PSScriptRoot/Support.ps1
    . $PSScriptRoot/BatchSupport.ps1
}

Describe 'Many threads under a cap on memory' -Tag Slow {
    It 'fit every large frame, in a folder after small ones and in a stack' {
        $folder = New-ScratchFolder
        New-PartFolder $folder/parts 3
        $large = New-EllipseImage -Width 1000 -Height 1000 -CenterX 700 -CenterY 700 -SemiMajorAxis 30 -SemiMinorAxis 20 -Seed 1
        , $large * 16 | Export-EllipseImage $folder/stack.tif
        $large | Export-EllipseImage $folder/one.tif
        1..16 | ForEach-Object { Copy-Item $folder/one.tif $folder/parts/z-$_.tif }

        $run = Start-Shell -Variables @{ Folder = $folder; DOTNET_GCHeapHardLimit = '{0:x}' -f 150MB } -Script {
            Set-Location $env:Folder
            foreach ($path in 'parts/*', 'stack.tif') {
                (Find-Ellipse $path -ThrottleLimit 16).Where{ $_.IsUsable }.Count
                (Invoke-EllipseBatch $path -Find -ThrottleLimit 16 -Force -PassThru | Import-Csv).Where{ $_.IsUsable -eq 'True' }.Count
            }
        }
        -split $run.StandardOutput.ReadToEnd() | Should -Be 19, 19, 16, 16
    }
}
