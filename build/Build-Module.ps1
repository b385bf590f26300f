# Compiles the module and lays it out as the manifest expects: module/lib, and the help in en-US.
param([switch] $Quick)

. $PSScriptRoot/Shell.ps1
[string] $root = Split-Path $PSScriptRoot
[string] $project = Join-Path $root src EllipseFit.PowerShell
[string] $lib = Join-Path $root module lib

function Copy-Changed([IO.FileInfo] $File, [string] $Folder) {
    [IO.FileInfo] $target = Join-Path $Folder $File.Name
    if ($target.LastWriteTimeUtc -ne $File.LastWriteTimeUtc) {
        # A shell that has the old file loaded survives its deletion, but not a write into it.
        $target.Delete()
        $null = $File.CopyTo($target.FullName)
    }
}

function Merge-FormatView([string] $Destination) {
    # One file loads faster than several, and PowerShell visits every run of white space in it.
    [xml] $merged = '<Configuration><ViewDefinitions /></Configuration>'
    foreach ($file in Get-ChildItem -LiteralPath (Join-Path $root module formats) -Filter *.ps1xml | Sort-Object Name) {
        foreach ($view in ([xml] (Get-Content -LiteralPath $file.FullName -Raw)).SelectNodes('/Configuration/ViewDefinitions/View')) {
            $null = $merged.DocumentElement.FirstChild.AppendChild($merged.ImportNode($view, $true))
        }
    }

    [IO.File]::WriteAllText($Destination, $merged.OuterXml)
}

[string[]] $options = $Quick ? @('-p:RunAnalyzers=false') : @()
dotnet build $project -c Release --verbosity quiet @options | Out-Host

[string] $private = [IO.Directory]::CreateDirectory((Join-Path $lib private)).FullName
foreach ($file in Get-ChildItem -LiteralPath (Join-Path $project bin Release net8.0) -Filter *.dll) {
    Copy-Changed $file ($file.BaseName -in 'EllipseFit.PowerShell', 'EllipseFit.Loader' ? $lib : $private)
}

& $PSScriptRoot/Build-NativeCode.ps1 -Quick:$Quick
Merge-FormatView (Join-Path $lib EllipseFit.Format.ps1xml)
Invoke-Shell $PSScriptRoot/Build-Help.ps1
