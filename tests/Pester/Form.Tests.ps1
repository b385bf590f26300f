BeforeDiscovery {
    . $PSScriptRoot/Support.ps1
}

BeforeAll {
    . $PSScriptRoot/Support.ps1
    [string] $fillet = Join-Path $Samples fillet.png
    [object[]] $washer = Find-Ellipse (Join-Path $Samples washer.png) -Shape Circle
}

Describe 'Form' {
    It 'fails the rim with a burr, and passes the bore' {
        ($washer | Test-EllipseTolerance @{ FormDeviation = $null, 1 } -Detailed).Verdict | Should -Be Fail, Pass
    }

    It 'passes only the good one of the workshop''s parts' -Skip:(-not $HasShared) {
        [string[]] $files = 'good', 'lobed', 'burr', 'chip' | ForEach-Object { Join-Path $Shared data workshop "part-$_.png" }
        (Invoke-EllipseFit $files -Shape Circle | Test-EllipseTolerance @{ FormDeviation = $null, 1 } -Detailed).Verdict | Should -Be Pass, Fail, Fail, Fail
    }

    It 'draws a chart for each profile, saved or not' {
        [string] $folder = New-ScratchFolder
        $washer.GetEdgeProfile() | Export-EllipsePlot "$folder/"
        $washer[0].GetEdgeProfile() | ConvertTo-Csv | ConvertFrom-Csv | Export-EllipsePlot (Join-Path $TestDrive saved.svg)
        (Get-ChildItem -LiteralPath $folder).Name | Should -Be washer-0000-roundness-0.svg, washer-0000-roundness-1.svg
        Get-Content -LiteralPath (Join-Path $TestDrive saved.svg) -Raw | Should -Be (Get-Content -LiteralPath (Join-Path $folder washer-0000-roundness-0.svg) -Raw)
    }
}

Describe '-Arc' {
    It 'measures a fillet, in a batch too' {
        [object] $fit = Invoke-EllipseFit $fillet -Arc -Shape Circle
        $fit.IsUsable, [Math]::Round($fit.Diameter), [Math]::Round($fit.VisibleFraction * 4) | Should -Be $true, 80, 1
        $null = Invoke-EllipseBatch $fillet (Join-Path $TestDrive arcs.csv) -Arc -Shape Circle
        [object] $row = Import-Csv -LiteralPath (Join-Path $TestDrive arcs.csv)
        [double] $row.Diameter, [double] $row.FormDeviation | Should -Be $fit.Diameter, $fit.FormDeviation
    }

    It 'does not go with <Case>' -ForEach @(
        @{ Case = '-Follow'; Command = { Invoke-EllipseFit $fillet -Arc -Follow } }
        @{ Case = 'the published model'; Command = { Invoke-EllipseFit $fillet -Arc -Model Published } }
        @{ Case = 'a spot'; Command = { Invoke-EllipseFit $fillet -Arc -Interior Spot } }
        @{ Case = '-Find'; Command = { Invoke-EllipseBatch $fillet (Join-Path $TestDrive no.csv) -Arc -Find } }
    ) {
        Get-ErrorId $Command | Should -Be InvalidOption
    }
}
