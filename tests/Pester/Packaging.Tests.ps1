BeforeDiscovery {
    . $PSScriptRoot/Support.ps1
    $isCheckout = (Get-Command git -ErrorAction Ignore) -and (Test-Path -LiteralPath (Join-Path $Root .git))
}

BeforeAll {
    . $PSScriptRoot/Support.ps1
    $fixtures = Join-Path $Root tests Fixtures
    $sample = Join-Path $Samples ellipse.png
    $expected = [Math]::Round((Invoke-EllipseFit $sample).Area)

    function Invoke-Checked([string] $Program) {
        $output = & $Program @args 2>&1
        $LASTEXITCODE | Should -Be 0 -Because ($output | Out-String)
        $output
    }

    function Invoke-AsUser([string] $UserHome, [scriptblock] $Script, [string[]] $Arguments, [string[]] $Shell = (Get-ShellCommand)) {
        # A new shell that sees no home and no module but that user's. NuGet and dotnet keep their caches.
        $start = [Diagnostics.ProcessStartInfo]::new($Shell[0])
        $file = Join-Path (New-ScratchFolder) script.ps1
        Set-Content -LiteralPath $file "`$ErrorActionPreference = 'Stop'; `$ProgressPreference = 'SilentlyContinue'; $Script"
        (@($Shell | Select-Object -Skip 1) + '-File' + $file + $Arguments).ForEach{ $start.ArgumentList.Add($_) }
        $start.WorkingDirectory = $start.Environment['HOME'] = $UserHome
        $start.Environment['DOTNET_CLI_HOME'] = $env:DOTNET_CLI_HOME ?? $HOME
        $start.Environment['MSBUILDDISABLENODEREUSE'] = '1'
        $start.Environment['UseSharedCompilation'] = 'false'
        ('PSModulePath', 'XDG_DATA_HOME', 'XDG_CONFIG_HOME', 'XDG_CACHE_HOME').ForEach{ $null = $start.Environment.Remove($_) }
        $start.RedirectStandardOutput = $start.RedirectStandardError = $true

        $process = [Diagnostics.Process]::Start($start)
        $errors = $process.StandardError.ReadToEndAsync()
        $output = $process.StandardOutput.ReadToEnd()
        $process.WaitForExit()
        $process.ExitCode | Should -Be 0 -Because "$output$($errors.Result)"
        $output.Trim() -split '\r?\n'
    }

    function Assert-Installed([string] $UserHome) {
        # No Import-Module: the first command must find the module by itself.
        $area, $base, $synopsis, $topic, $licences = Invoke-AsUser $UserHome -Arguments $sample {
            Copy-Item -LiteralPath $args[0] photo.png
            [Math]::Round((Invoke-EllipseFit photo.png).Area)
            ($base = (Get-Module EllipseFit).ModuleBase)
            (Get-Help Invoke-EllipseFit).details.description.Text
            (Get-Help about_EllipseFit).Name
            (Get-ChildItem -LiteralPath $base/licenses -Filter *.txt).BaseName -join ' '
        }
        $area | Should -Be $expected
        $base | Should -BeLike "$UserHome*"
        $synopsis | Should -BeLike '*ellipse*'
        $topic | Should -Be about_EllipseFit
        $licences | Should -Be 'BitMiracle.LibTiff.NET MathNet.Numerics PureHDF SixLabors.ImageSharp YamlDotNet ZstdSharp'
    }
}

# Windows takes the user's folders from its registry, so there a test would install over the user's own copy.
Describe 'In an empty home, the module works' -Tag Packaging -Skip:$IsWindows {
    It 'from the package' {
        $user = New-ScratchFolder
        $null = Invoke-AsUser $user -Arguments $Root {
            & "$($args[0])/build/New-Package.ps1"
            Register-PSResourceRepository EllipseFitLocal -Uri "$($args[0])/artifacts/package" -Trusted
            Install-PSResource EllipseFit -Repository EllipseFitLocal
        }
        Assert-Installed $user
    }

    It 'from a clone, which may be installed twice and then deleted' -Skip:(-not $isCheckout) {
        $user, $clone = (New-ScratchFolder), (Join-Path (New-ScratchFolder) 'my clone')
        $null = Invoke-Checked git clone --quiet --depth 1 ([uri]::new($Root, 'Absolute').AbsoluteUri) $clone
        $null = Invoke-AsUser $user -Arguments $clone { & "$($args[0])/build.ps1" Install -Quick; & "$($args[0])/build/Install-ForUser.ps1" }
        Remove-Item -LiteralPath $clone -Recurse -Force
        Assert-Installed $user
    }
}

Describe 'Native code' -Tag Packaging {
    BeforeAll {
        $portable = Join-Path (New-ScratchFolder) EllipseFit
        & (Join-Path $Root build Copy-Module.ps1) $portable
        Remove-Item -LiteralPath (Join-Path $portable module lib native) -Recurse -ErrorAction Ignore
    }

    It 'gives the results of the portable libraries, to the last digit' -Skip:(-not (Test-Path -LiteralPath (Join-Path $Root module lib native))) {
        $native, $plain = foreach ($module in $Manifest, (Join-Path $portable EllipseFit.psd1)) {
            , (Invoke-AsUser (New-ScratchFolder) -Arguments $module, $Samples {
                Import-Module $args[0]
                [EllipseFit.Geometry.Ellipse].Assembly.Location
                Set-Location -LiteralPath $args[1]
                Invoke-EllipseFit ellipse.png, hole.png, washer.png, stack.tif | ConvertTo-Csv
                Find-Ellipse board.png, beads.tif, particles.tif, flange.png | ConvertTo-Csv
                Find-Ellipse stars.tif -Interior Spot | ConvertTo-Csv
                New-EllipseImage -Seed 1 -Count 20 | Invoke-EllipseFit | ConvertTo-Csv
            })
        }
        $native[0] | Should -BeLike '*native*-net10*'
        $plain[0] | Should -BeLike '*private*'
        $native.Count | Should -BeGreaterThan 100
        $native | Select-Object -Skip 1 | Should -BeExactly ($plain | Select-Object -Skip 1)
    }

    It 'keeps the marks of the hot loops, and only those' -Skip:(-not (Test-Path -LiteralPath (Join-Path $Root module lib native))) {
        $marks = Invoke-AsUser (New-ScratchFolder) -Arguments $Manifest {
            Import-Module $args[0]
            $type = [EllipseFit.Geometry.Ellipse].Assembly.GetType('EllipseFit.Numerics.Cholesky')
            ('Factor', 'FactorSingular').ForEach{ $type.GetMethod($_).MethodImplementationFlags.HasFlag([Reflection.MethodImplAttributes]::AggressiveOptimization) }
        }
        $marks | Should -Be 'True', 'False'
    }

    It 'has its compiler fetched on a machine that lacks it' {
        $wanted = Invoke-Checked dotnet msbuild (Join-Path $Root build Precompiler) '-t:CollectPackageDownloads' '-getItem:PackageDownload' "-p:NuGetPackageRoot=$(New-ScratchFolder)"
        @(("$wanted" | ConvertFrom-Json).Items.PackageDownload.Identity) | Should -BeLike 'Microsoft.NETCore.App.Crossgen2.*'
    }

    It 'is left out, with a warning, where NuGet has no compiler' {
        $null = New-Item (Join-Path $portable build Precompiler) -ItemType Directory
        ('Build-NativeCode.ps1', 'Precompiler/Precompiler.csproj').ForEach{ Copy-Item -LiteralPath (Join-Path $Root build $_) (Join-Path $portable build $_) }
        $said = Invoke-AsUser (New-ScratchFolder) -Arguments $portable, (New-ScratchFolder) {
            $env:RestoreSources = $env:NUGET_PACKAGES = $args[1]
            $PSNativeCommandUseErrorActionPreference = $true
            & "$($args[0])/build/Build-NativeCode.ps1" 3>&1
        }
        "$said" | Should -BeLike '*not compiled ahead*'
        (Get-ChildItem -LiteralPath (Join-Path $portable module lib) -Directory).Name | Should -Be private
    }
}

Describe 'In PowerShell 7.4, the module' -Tag Packaging {
    It 'simulates, writes, reads, fits and shows' {
        $null = Invoke-Checked dotnet build (Join-Path $fixtures PowerShell74) --configuration Release '-p:RunAnalyzers=false'
        $shell = (Join-Path $fixtures PowerShell74 bin Release net8.0 PowerShell74), '-NoProfile', '-NonInteractive'
        $version, $area, $count, $table = Invoke-AsUser (New-ScratchFolder) -Shell $shell -Arguments $Manifest, $Samples {
            Import-Module $args[0]
            "$($PSVersionTable.PSVersion) on .NET $([Environment]::Version)"
            [Math]::Round(([EllipseFit.Estimation.FitResult] (Invoke-EllipseFit "$($args[1])/ellipse.png")).Area)
            (Find-Ellipse "$($args[1])/board.png" -Grid 7, 5).Count
            New-EllipseImage -Seed 1 | Export-EllipseImage new.tif -PassThru | Invoke-EllipseFit | Out-String -Width 100
        }
        $version | Should -BeLike '7.4.* on .NET 8.*'
        $area, $count | Should -Be $expected, 35
        $table -match 'new\.tif .*\(\d\d\)' | Should -HaveCount 1
    }
}

Describe "Beside another module's <Age> MathNet and ImageSharp, the module" -Tag Packaging -ForEach @{ Age = 'older' }, @{ Age = 'newer' } {
    BeforeAll {
        $other = New-ScratchFolder
        if ($Age -eq 'older') {
            $null = Invoke-Checked dotnet restore (Join-Path $fixtures OtherVersions) --packages $other
            $libraries = "$other/mathnet.numerics/4.15.0/lib/netstandard2.0/MathNet.Numerics.dll", "$other/sixlabors.imagesharp/1.0.3/lib/netcoreapp3.1/SixLabors.ImageSharp.dll"
        }
        else {
            # The worst of later versions: the same name, and none of the types that we use.
            $libraries = 'MathNet.Numerics', 'SixLabors.ImageSharp' | ForEach-Object {
                $null = Invoke-Checked dotnet build (Join-Path $fixtures NewerVersion) "-p:AssemblyName=$_" --artifacts-path $other/$_ --output $other/$_/lib
                "$other/$_/lib/$_.dll"
            }
        }
    }

    It 'works when it is loaded <_>, and leaves theirs alone' -ForEach 'first', 'last' {
        $area, $theirs = Invoke-AsUser (New-ScratchFolder) -Arguments (@($_, $Manifest, $sample) + $libraries) {
            $order, $manifest, $sample, $libraries = $args
            if ($order -eq 'last') { Import-Module $libraries }
            Import-Module $manifest
            $null = New-EllipseImage | Export-EllipseImage new.png -PassThru | Compare-EllipseBaseline
            Import-Module $libraries
            [Math]::Round((Invoke-EllipseFit $sample).Area)
            [Runtime.Loader.AssemblyLoadContext]::Default.Assemblies.Where{ $_.FullName -match '^(MathNet|SixLabors)' }.Location | Sort-Object
        }
        $area | Should -Be $expected
        $theirs | Should -Be $libraries.ForEach{ [IO.Path]::GetFullPath($_) }
    }
}
