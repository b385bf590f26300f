BeforeAll {
    . $PSScriptRoot/Support.ps1
    $speck = New-EllipseImage -SemiMajorAxis 0.7 -SemiMinorAxis 0.6 -Blur 1.6 -Foreground 6000 -Background 50 -Seed 1
}

Describe 'Saying why' {
    It 'gives a good fit no reason and no diagnosis' {
        $fit = Invoke-EllipseFit (Join-Path $Samples ellipse.png)
        $fit.IsUsable, $fit.HasCenter, $fit.HasSize, $fit.GetDiagnosis().Count | Should -Be $true, $true, $true, 0
        $fit.Reason | Should -BeNullOrEmpty
    }

    It 'gives a speck a centre, a reason in the table, and advice' {
        $fit = $speck | Invoke-EllipseFit -FitLevels
        $fit.IsUsable, $fit.HasCenter, $fit.HasSize, $fit.Reason | Should -Be $false, $true, $false, 'Unresolved'
        $fit | Out-String -Width 200 | Should -BeLike '*Unresolved*'
        $fit.GetDiagnosis()[0].Advice | Should -Not -BeNullOrEmpty
    }

    It 'says in the manual what to do about every reason' {
        $manual = Get-Content -Raw (Join-Path $Root docs results.md)
        $reasons = [EllipseFit.Estimation.FitResult].Assembly.GetTypes().GetProperties([Reflection.BindingFlags] 'Static, Public, NonPublic') |
            Where-Object { $_.PropertyType.Name -eq 'Check' } | ForEach-Object { $_.GetValue($null).Reason }
        $reasons.Count | Should -BeGreaterThan 10
        $reasons | Where-Object { -not $manual.Contains("``$_``") } | Should -BeNullOrEmpty
    }
}
