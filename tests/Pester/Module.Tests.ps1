BeforeAll {
    . $PSScriptRoot/Support.ps1
    $sample = Join-Path $Samples ellipse.png
    $expected = (Invoke-EllipseFit $sample).CenterX
}

Describe 'The module' {
    It 'has every cmdlet that its manifest lists, and lists every one' {
        $built = [EllipseFit.PowerShell.Hosting.EllipseCmdlet].Assembly.GetExportedTypes().GetCustomAttributes([Management.Automation.CmdletAttribute], $false)
        $built | ForEach-Object { "$($_.VerbName)-$($_.NounName)" } | Sort-Object | Should -Be ((Import-PowerShellDataFile $Manifest).CmdletsToExport | Sort-Object)
    }

    It 'refuses Windows PowerShell, and has the version of its assemblies' {
        $module = Get-Module EllipseFit
        $module.PowerShellVersion | Should -Be '7.4'
        $module.CompatiblePSEditions | Should -Be Core
        $module.Version | Should -Be ([EllipseFit.Geometry.Ellipse].Assembly.GetName().Version.ToString(3))
    }

    It 'keeps its dependencies out of the shared load context' {
        $null = New-EllipseImage | Export-EllipseImage (Join-Path $TestDrive a.png)
        [Runtime.Loader.AssemblyLoadContext]::Default.Assemblies.FullName -match '^(MathNet|SixLabors|BitMiracle|PureHDF|YamlDotNet|ZstdSharp)' | Should -BeNullOrEmpty
    }

    It 'has types that scripts can name, after a second import too' {
        Import-Module $Manifest -Force
        Invoke-EllipseFit $sample | Should -BeOfType ([EllipseFit.Estimation.FitResult])
        & ([scriptblock]::Create('using namespace EllipseFit.Estimation; [int] [FitFlags]::PoorFit')) | Should -Be 4
    }

    It 'works in ForEach-Object -Parallel, whose results are still alive' {
        $fits = 1..3 | ForEach-Object -Parallel { Import-Module $using:Manifest; [EllipseFit.Estimation.FitResult] (Invoke-EllipseFit $using:sample) }
        $fits.CenterX | Should -Be (, $expected * 3)
        $fits[0].GetCovariance() | Should -HaveCount 5
    }

    It 'works in a job, whose results still pipe in' {
        $fit = Start-Job { Import-Module $using:Manifest; [EllipseFit.Estimation.FitResult] (Invoke-EllipseFit $using:sample) } | Receive-Job -Wait -AutoRemoveJob
        ($fit | New-EllipseImage).Truth.CenterX | Should -Be $expected
        $fit | Out-String -Width 100 | Should -Match 'ellipse\.png .*\(\d\d\)'
    }

    It 'has a topic about itself' {
        Get-Help about_EllipseFit | Should -Match 'Invoke-EllipseFit'
    }
}
