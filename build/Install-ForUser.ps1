# Installs the built module for the current user, in place of any copy of the same version.
[string] $root = Split-Path $PSScriptRoot
[string] $version = (Import-PowerShellDataFile -LiteralPath (Join-Path $root EllipseFit.psd1)).ModuleVersion
[string] $target = Join-Path ([Management.Automation.ModuleIntrinsics]::GetPSModulePath('User')) EllipseFit $version

# The old copy stays whole until the new one is. PowerShell ignores folders that are not named as a version.
& $PSScriptRoot/Copy-Module.ps1 "$target.new"
if ([IO.Directory]::Exists("$target.old")) {
    [IO.Directory]::Delete("$target.old", $true)
}

if ([IO.Directory]::Exists($target)) {
    [IO.Directory]::Move($target, "$target.old")
}

[IO.Directory]::Move("$target.new", $target)
Remove-Item -LiteralPath "$target.old" -Recurse -Force -ErrorAction Ignore
"Installed in $target"
