# Copies what a user needs of the built module into a new folder.
param([Parameter(Mandatory)] [string] $Destination)

[string] $root = Split-Path $PSScriptRoot
foreach ($library in Get-ChildItem -LiteralPath (Join-Path $root module lib private) | Where-Object Name -NotLike EllipseFit.*) {
    if (-not [IO.File]::Exists((Join-Path $root licenses "$($library.BaseName).txt"))) {
        throw "$($library.Name) would ship without its licence. Add licenses/$($library.BaseName).txt."
    }
}

if ([IO.Directory]::Exists($Destination)) {
    [IO.Directory]::Delete($Destination, $true)
}

foreach ($part in 'EllipseFit.psd1', 'en-US', 'module/lib', 'module/samples', 'licenses', 'docs') {
    [string] $source = Join-Path $root $part
    foreach ($file in [IO.File]::Exists($source) ? $source : [IO.Directory]::GetFiles($source, '*', 'AllDirectories')) {
        [IO.FileInfo] $copy = Join-Path $Destination ([IO.Path]::GetRelativePath($root, $file))
        $copy.Directory.Create()
        [IO.File]::Copy($file, $copy.FullName)
    }
}
