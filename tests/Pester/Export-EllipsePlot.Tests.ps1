BeforeAll {
    . $PSScriptRoot/Support.ps1
    $images = New-EllipseImage -Seed 1 -Count 2
    $fit = $images[0] | Invoke-EllipseFit

    function Get-PlotText([string] $Name) {
        ([xml] (Get-Content -LiteralPath $Name -Raw)).GetElementsByTagName('text').InnerText
    }

    function Copy-Serialized([Parameter(ValueFromPipeline)] $Item) {
        process { [Management.Automation.PSSerializer]::Deserialize([Management.Automation.PSSerializer]::Serialize($Item)) }
    }
}

Describe 'Export-EllipsePlot' {
    BeforeEach { Push-Location -LiteralPath (New-ScratchFolder) }
    AfterEach { Pop-Location }

    It 'draws a fit beside its model and residual' {
        $fit | Get-EllipseConfidenceRegion -Method Algebraic -ConfidenceLevel 0.9 | Export-EllipsePlot fit.svg | Should -BeNullOrEmpty
        'Model', 'Residual', 'x (px)', '90% confidence region (algebraic)', 'Truth' | Should -BeIn (Get-PlotText fit.svg)
    }

    It 'keeps a file name as text' -Skip:$IsWindows {
        $name = '<b>a & "b" ''c''.tif'
        $images[0] | Export-EllipseImage $name
        Invoke-EllipseFit -LiteralPath $name | Export-EllipsePlot fit.svg
        Get-PlotText fit.svg | Should -Contain $name
    }

    It 'writes an overlay as a PNG, and nothing else' {
        $fit | Export-EllipsePlot fit.png
        (Import-EllipseImage fit.png).Width | Should -Be 640
        Get-ErrorId { $images | Export-EllipsePlot images.png } | Should -Be InvalidOption
        Get-ErrorId { $fit | Export-EllipsePlot fit.pdf } | Should -Be InvalidOption
        (Get-ChildItem -Force).Name | Should -Be fit.png
    }

    It 'needs a folder for several pictures' {
        $fits = $images | Invoke-EllipseFit
        Get-ErrorId { $fits | Export-EllipsePlot both.svg } | Should -Be CannotStore
        Get-ChildItem -Force | Should -BeNullOrEmpty
        ($fits | Export-EllipsePlot plots/ -PassThru).Name | Should -Be image-0000.svg, image-0001.svg
    }

    It 'replaces a file only with -Force, and writes nothing under -WhatIf' {
        $fit | Export-EllipsePlot plots/ -WhatIf
        Get-ChildItem -Force | Should -BeNullOrEmpty
        Set-Content fit.svg old
        Get-ErrorId { $fit | Export-EllipsePlot fit.svg } | Should -Be FileExists
        Get-Content fit.svg | Should -Be old
        $fit | Export-EllipsePlot fit.svg -Force
        Get-PlotText fit.svg | Should -Contain Model
    }

    It 'makes a montage with captions' {
        $images | Export-EllipsePlot images.svg -Label first, second
        'first', 'second' | Should -BeIn (Get-PlotText images.svg)
    }

    It 'draws saved fits on their file, or on the image given' {
        $images[0] | Export-EllipseImage dot.tif
        Invoke-EllipseFit dot.tif -Unit um -PixelSize 2 | Export-Csv fits.csv -UseCulture
        Import-Csv fits.csv -UseCulture | Export-EllipsePlot first.svg
        Get-PlotText first.svg | Should -Contain '1 usable'
        Rename-Item dot.tif moved.tif
        Get-ErrorId { Import-Csv fits.csv -UseCulture | Export-EllipsePlot second.svg } | Should -Be FileNotFound
        Import-Csv fits.csv -UseCulture | Export-EllipsePlot second.svg -Image moved.tif
        Get-PlotText second.svg | Should -Contain moved.tif
    }

    It 'draws the same experiment from live, serialised and CSV rows' {
        $rows = Invoke-EllipseExperiment Snr -Trials 3 -Seed 1
        $rows | Export-EllipsePlot live.svg
        $rows | Copy-Serialized | Export-EllipsePlot copied.svg
        $rows | ConvertTo-Csv -UseCulture | ConvertFrom-Csv -UseCulture | Export-EllipsePlot csv.svg
        foreach ($name in 'copied.svg', 'csv.svg') {
            Get-PlotText $name | Should -Be (Get-PlotText live.svg)
            ([xml] (Get-Content $name -Raw)).GetElementsByTagName('image').href | Should -Be ([xml] (Get-Content live.svg -Raw)).GetElementsByTagName('image').href
        }
    }

    It 'says what is missing from <Name>' -ForEach @(
        @{ Name = 'a saved region'; Message = '*covariance*'; Make = { $fit | Get-EllipseConfidenceRegion | Copy-Serialized } }
        @{ Name = 'a saved image'; Message = '*pixels*'; Make = { $images[0] | Copy-Serialized } }
        @{ Name = 'a saved fit without a source'; Message = '*-Image*'; Make = { $fit | Copy-Serialized } }
        @{ Name = 'a summary'; Message = '*-Summary*'; Make = { Invoke-EllipseExperiment Snr -Trials 1 -Summary } }
        @{ Name = 'a row without axes'; Message = '*SemiMajorAxis*'; Make = { $fit | Select-Object CenterX, CenterY } }
    ) {
        { & $Make | Export-EllipsePlot plot.svg -ErrorAction Stop } | Should -Throw $Message
        Get-ChildItem -Force | Should -BeNullOrEmpty
    }

    It 'says only once what every row lacks' {
        $errors = Invoke-EllipseExperiment Snr -Trials 1 -Summary | Export-EllipsePlot plot.svg -ErrorAction Continue 2>&1
        @($errors | Where-Object FullyQualifiedErrorId -like 'InvalidRow*').Count | Should -Be 1
    }

    It 'draws the probability mass function' {
        Export-EllipsePlot law.svg -MeanCount 10 -BinHalfWidth 0, 4
        'b = 0', 'b = 4', 'Probability' | Should -BeIn (Get-PlotText law.svg)
    }
}
