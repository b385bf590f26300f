# Makes artifacts/package/EllipseFit.<version>.nupkg, for Install-PSResource.
$ErrorActionPreference = 'Stop'
[string] $root = Split-Path $PSScriptRoot
[string] $staged = Join-Path $root artifacts module EllipseFit
[string] $packages = [IO.Directory]::CreateDirectory((Join-Path $root artifacts package)).FullName
if (-not (Get-Command Compress-PSResource -ErrorAction Ignore)) {
    throw 'Packaging needs PSResourceGet 1.1, which came with PowerShell 7.5. Run: dotnet tool exec --yes PowerShell -- ./build.ps1 Package'
}

& $PSScriptRoot/Copy-Module.ps1 $staged
Get-ChildItem -LiteralPath $packages -Filter EllipseFit.*.nupkg | Remove-Item
"Packaged as $((Compress-PSResource -Path $staged -DestinationPath $packages -PassThru).FullName)"
