BeforeAll {
    . $PSScriptRoot/Support.ps1

    function New-Row([hashtable] $Changes = @{}) {
        $row = [ordered]@{ Source = 'a.png'; Frame = '0'; Diameter = '20.0'; DiameterError = '0.01'; Unit = 'px'; IsUsable = 'True'; Flags = 'None' }
        $Changes.GetEnumerator().ForEach{ $row[$_.Key] = $_.Value }
        [pscustomobject] $row
    }

    $limit = @{ Diameter = 19.9, 20.1 }
}

Describe 'Test-EllipseTolerance on rows' {
    It 'gives one Boolean for the whole input' {
        (New-Row), (New-Row) | Test-EllipseTolerance $limit | Should -BeExactly $true
        (New-Row), (New-Row @{ Diameter = '20.09' }), (New-Row) | Test-EllipseTolerance $limit | Should -BeExactly $false
        Test-EllipseTolerance $limit -InputObject (New-Row), (New-Row) -ExpectedCount 2 | Should -BeExactly $true
    }

    It 'gives <Verdict> for <Case>' -ForEach @(
        @{ Verdict = 'Pass'; Case = 'decimal commas'; Changes = @{ Diameter = '20,05'; DiameterError = '0,01' } }
        @{ Verdict = 'Pass'; Case = 'a spreadsheet''s TRUE'; Changes = @{ IsUsable = 'TRUE' } }
        @{ Verdict = 'Fail'; Case = 'a part that is too large'; Changes = @{ Diameter = '20.2' } }
        @{ Verdict = 'Inconclusive'; Case = 'False as text'; Changes = @{ IsUsable = 'False' } }
        @{ Verdict = 'Inconclusive'; Case = 'an empty error'; Changes = @{ DiameterError = '' } }
        @{ Verdict = 'Inconclusive'; Case = 'NaN'; Changes = @{ Diameter = 'NaN' } }
        @{ Verdict = 'Inconclusive'; Case = 'a tone curve'; Changes = @{ Flags = 'Saturated, NonLinear' } }
        @{ Verdict = 'Inconclusive'; Case = 'a tone curve, as JSON has it'; Changes = @{ Flags = 256L } }
        @{ Verdict = 'Inconclusive'; Case = 'a batch''s error'; Changes = @{ ErrorId = 'FileTruncated' } }
    ) {
        (New-Row $Changes | Test-EllipseTolerance $limit -Detailed -ErrorAction Stop).Verdict | Should -Be $Verdict
    }

    It 'never passes <Case>, and says why' -ForEach @(
        @{ Case = 'a word for a number'; Item = { New-Row @{ Diameter = 'big' } }; Words = '*Diameter*big*' }
        @{ Case = 'a row without the column'; Item = { New-Row | Select-Object * -ExcludeProperty Diameter }; Words = '*no Diameter*' }
        @{ Case = 'a row without its flags'; Item = { New-Row | Select-Object Diameter, DiameterError }; Words = '*IsUsable, Flags*' }
        @{ Case = 'a row that was not split'; Item = { 'Diameter;DiameterError', '20;1' | ConvertFrom-Csv }; Words = '*-Delimiter*' }
        @{ Case = 'a path'; Item = { 'results.csv' }; Words = '*results.csv*' }
        @{ Case = '$null'; Item = { $null }; Words = '*$null*' }
    ) {
        (New-Row), (& $Item) | Test-EllipseTolerance $limit -ErrorVariable errors -ErrorAction SilentlyContinue | Should -BeExactly $false
        "$errors" | Should -BeLike $Words
    }

    It 'does not pass empty input, and shows it in detail' {
        @() | Test-EllipseTolerance $limit | Should -BeExactly $false
        Test-EllipseTolerance $limit | Should -BeExactly $false
        $result = @() | Test-EllipseTolerance $limit -Detailed
        $result.Property, $result.Verdict | Should -Be 'Count', 'Inconclusive'
    }

    It 'fails a wrong count, not counting blank lines' {
        $blank = 'A,B', ',' | ConvertFrom-Csv
        ((New-Row), $blank | Test-EllipseTolerance $limit -ExpectedCount 2 -Detailed).Verdict | Should -Be 'Pass', 'Fail'
    }

    It 'refuses <Case> before it sees a row' -ForEach @(
        @{ Case = 'an unknown column'; Bad = @{ Diamter = 1, 2 } }
        @{ Case = 'no limits'; Bad = @{} }
        @{ Case = 'two nulls'; Bad = @{ Diameter = $null, $null } }
        @{ Case = 'an empty limit'; Bad = @{ Diameter = '', 21 } }
        @{ Case = 'one number'; Bad = @{ Diameter = 20 } }
        @{ Case = 'bare decimal commas'; Bad = @{ Diameter = 19, 9, 20, 1 } }
        @{ Case = 'reversed limits'; Bad = @{ Diameter = 21, 19 } }
    ) {
        Get-ErrorId { @() | Test-EllipseTolerance $Bad } | Should -Be InvalidOption
    }

    It 'takes limits as text, in any letter case, and one-sided' {
        New-Row | Test-EllipseTolerance @{ diameter = '19,9', $null } | Should -BeTrue
    }

    It 'widens the guard band by the coverage factor' {
        New-Row | Test-EllipseTolerance $limit -CoverageFactor 11 | Should -BeFalse
    }

    It 'needs only a size for a limit on form' {
        [hashtable] $rough = @{ IsUsable = 'False'; Flags = 'PoorFit'; HasSize = 'True'; FormDeviation = '2'; FormDeviationError = '0.1' }
        (New-Row $rough | Test-EllipseTolerance ($limit + @{ FormDeviation = $null, 3 }) -Detailed).Verdict | Should -Be Inconclusive, Pass
        $rough.HasSize = 'False'
        New-Row $rough | Test-EllipseTolerance @{ FormDeviation = $null, 3 } | Should -BeFalse
    }

    It 'judges a column with no error as it stands' {
        New-Row @{ VisibleFraction = '0.9' } | Test-EllipseTolerance @{ VisibleFraction = 0.9, $null; DiameterError = $null, 0.01 } | Should -BeTrue
        @{ RmsError = 0.3; K1 = -0.1; K1Error = 0.001 } | Test-EllipseTolerance @{ RmsError = $null, 0.2; K1 = -0.11, -0.09 } -Detailed | ForEach-Object Verdict | Should -Be Pass, Fail
    }

    It 'converts a distribution as it would the column that it is of' {
        @{ Property = 'Area'; Unit = 'mm'; D50 = 2; D50Error = 0.01 } | Test-EllipseTolerance @{ D50 = 1.9e6, 2.1e6 } -Unit um | Should -BeTrue
    }

    It 'takes every numeric column of the results of <_>' -ForEach 'Invoke-EllipseFit', 'Measure-EllipseDistance', 'Measure-EllipseDistribution', 'Measure-EllipseLens' {
        [string[]] $columns = (Get-Command $_).OutputType.Type.GetProperties().Where{ ([Nullable]::GetUnderlyingType($_.PropertyType) ?? $_.PropertyType) -in [double], [int] }.Name
        $columns.Count | Should -BeGreaterThan 8
        $columns | Where-Object { Get-ErrorId { @() | Test-EllipseTolerance @{ $_ = 0, 1 } } } | Should -BeNullOrEmpty
    }

    It 'has the promised columns' {
        (New-Row | Test-EllipseTolerance $limit -Detailed).psobject.Properties.Name -join ' ' |
            Should -Be 'Source Frame Channel Id Property Value Error Low High Unit Verdict Reason'
    }
}

Describe 'Test-EllipseTolerance on fits' {
    BeforeAll {
        $fit = Invoke-EllipseFit (Join-Path $Samples hole.png) -Unit mm -PixelSize 0.5
        $wanted = @{ Diameter = 9.95, 10.05 }
    }

    It 'judges a fit that has been through <Route>' -ForEach @(
        @{ Route = 'nothing'; Copy = { $fit } }
        @{ Route = 'a CSV'; Copy = { $fit | ConvertTo-Csv | ConvertFrom-Csv } }
        @{ Route = 'the culture''s CSV'; Copy = { $fit | ConvertTo-Csv -UseCulture | ConvertFrom-Csv -UseCulture } }
        @{ Route = 'JSON'; Copy = { $fit | ConvertTo-Json | ConvertFrom-Json } }
        @{ Route = 'Clixml'; Copy = { [Management.Automation.PSSerializer]::Deserialize([Management.Automation.PSSerializer]::Serialize($fit)) } }
    ) {
        $result = & $Copy | Test-EllipseTolerance $wanted -Detailed -ErrorAction Stop
        $result.Verdict, $result.Unit | Should -Be 'Pass', 'mm'
        $result.Value | Should -Be $fit.Diameter
    }

    It 'converts to the unit of the limits' {
        $fit | Test-EllipseTolerance @{ Diameter = 9950, 10050 } -Unit um | Should -BeTrue
        $fit | Test-EllipseTolerance $limit -Unit px | Should -BeTrue
        Invoke-EllipseFit (Join-Path $Samples hole.png) | Test-EllipseTolerance $limit -Unit mm | Should -BeFalse
    }

    It 'does not pass what a fit of a circle did not measure' {
        $circle = Invoke-EllipseFit (Join-Path $Samples hole.png) -Shape Circle
        ($circle | Test-EllipseTolerance @{ Eccentricity = $null, 0.5; AngleDegrees = -90, 90 } -Detailed).Verdict | Should -Be Inconclusive, Inconclusive
    }

    It 'passes at most 3.5% of 2,000 parts that lie exactly on the <Side> limit' -Tag Slow -ForEach @(
        @{ Side = 'low'; Limits = 20, $null; Seed = 1 }
        @{ Side = 'high'; Limits = $null, 20; Seed = 2 }
    ) {
        $verdicts = (New-EllipseImage -SemiMajorAxis 12.5 -SemiMinorAxis 8 -Width 40 -Height 40 -Background 30 -Count 2000 -Seed $Seed |
                Invoke-EllipseFit -FitLevels | Test-EllipseTolerance @{ Diameter = $Limits } -Detailed).Verdict
        $verdicts | Should -HaveCount 2000

        # 45 are expected, give or take 7. Far fewer would mean that the errors are padded.
        $verdicts.Where{ $_ -eq 'Pass' }.Count | Should -BeIn (15..70)
    }
}

Describe 'The gate in the quality-control guide' -Tag Slow {
    It 'fails on the samples, names the bad part, and passes once that is mended' {
        . $PSScriptRoot/BatchSupport.ps1
        . (Join-Path $Root build HelpPage.ps1)
        $folder = New-ScratchFolder
        Copy-Item -LiteralPath (Join-Path $Samples parts) $folder -Recurse
        $gate = Get-CodeBlock (Get-Content -LiteralPath (Join-Path $Root docs quality-control.md) -Raw) | Where-Object { $_ -like '*Describe*' }
        $run = Start-Shell -Variables @{ Folder = $folder; Gate = $gate; Pester = Join-Path (Get-Module Pester).ModuleBase Pester.psd1 } -Script {
            Import-Module $env:Pester
            Set-Location $env:Folder
            . ([scriptblock]::Create($env:Gate))
            (Invoke-Pester Parts.Tests.ps1 -PassThru -Output None).Failed.ErrorRecord.Exception.Message
            Copy-Item parts/part-1.png parts/part-4.png
            (Invoke-Pester Parts.Tests.ps1 -PassThru -Output None).Result
        }
        $run.StandardOutput.ReadToEnd().Trim() | Should -BeLike '*part-4.png: Fail*Passed'
    }
}
