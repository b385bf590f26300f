@{
    ModuleVersion        = '1.1.0'
    GUID                 = '4b8f9206-1f2b-4f63-a9f7-964a6edd49f0'
    Author               = 'The EllipseFit project'
    Description          = 'Measures ellipses in images, with error bars that can be trusted.'

    # Windows PowerShell 5.1 stops here, with a message that names the version it would need.
    PowerShellVersion    = '7.4'
    CompatiblePSEditions = @('Core')

    # ./build.ps1 makes module/lib. The loader comes first, and keeps the dependencies apart from other modules'.
    NestedModules        = @('module/lib/EllipseFit.Loader.dll')
    RootModule           = 'module/lib/EllipseFit.PowerShell.dll'
    FormatsToProcess     = @('module/lib/EllipseFit.Format.ps1xml')

    CmdletsToExport      = @(
        'Compare-EllipseBaseline'
        'ConvertTo-EllipseImage'
        'ConvertTo-EllipsePlane'
        'Export-EllipseCamera'
        'Export-EllipseImage'
        'Export-EllipseLens'
        'Export-EllipsePlot'
        'Export-EllipseReport'
        'Find-Ellipse'
        'Get-EllipseConfidenceRegion'
        'Import-EllipseImage'
        'Import-EllipseLens'
        'Invoke-EllipseBatch'
        'Invoke-EllipseExperiment'
        'Invoke-EllipseFit'
        'Invoke-EllipsePointFit'
        'Join-EllipseTrack'
        'Measure-EllipseCamera'
        'Measure-EllipseDistance'
        'Measure-EllipseDistribution'
        'Measure-EllipseLens'
        'New-EllipseCamera'
        'New-EllipseImage'
        'Receive-EllipseBatch'
        'Submit-EllipseBatch'
        'Test-EllipseTolerance'
    )
    FunctionsToExport    = @()
    AliasesToExport      = @()
    VariablesToExport    = @()

    PrivateData          = @{
        PSData = @{
            Tags = @('Ellipse', 'Image', 'Measurement', 'Metrology', 'Microscopy', 'Calibration', 'PSEdition_Core')
        }
    }
}
