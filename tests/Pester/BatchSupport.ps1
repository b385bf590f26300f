# What the batch tests and the batch benchmark share.

function New-PartFolder([string] $Folder, [int] $Count, [int] $First = 0) {
    # Small simulated images, named by number. Past a hundred they repeat, since copying is quicker than simulating.
    $null = [IO.Directory]::CreateDirectory($Folder)
    $seeds = [IO.Directory]::CreateTempSubdirectory('ellipsefit-parts-').FullName
    New-EllipseImage -Seed ($First + 1) -Count ([Math]::Min($Count, 100)) | Export-EllipseImage "$seeds/all.tif"
    $images = @(Import-EllipseImage "$seeds/all.tif" | ForEach-Object {
            $_ | Export-EllipseImage "$seeds/one.tif" -Force
            , [IO.File]::ReadAllBytes("$seeds/one.tif")
        })
    [IO.Directory]::Delete($seeds, $true)
    for ($i = 0; $i -lt $Count; $i++) {
        [IO.File]::WriteAllBytes([IO.Path]::Combine($Folder, ('part-{0:d6}.tif' -f ($First + $i))), $images[$i % $images.Count])
    }
}

function Start-Shell([string] $Script, [hashtable] $Variables, [string[]] $Through = @()) {
    # Starts a new PowerShell that has the module, and the variables in its environment.
    $program, $arguments = $Through + (Get-ShellCommand) + '-Command', "`$ErrorActionPreference = 'Stop'; Import-Module `$env:Manifest; $Script"
    $start = [Diagnostics.ProcessStartInfo]::new($program, [string[]] $arguments)
    $start.RedirectStandardOutput = $true
    $start.Environment['Manifest'] = $Manifest
    $Variables.GetEnumerator().ForEach{ $start.Environment[$_.Key] = $_.Value }
    [Diagnostics.Process]::Start($start)
}

function Get-Digest([string] $Path) {
    [Convert]::ToHexString([Security.Cryptography.SHA256]::HashData([IO.File]::ReadAllBytes($Path)))
}

function Get-Length([string] $Path) {
    $file = [IO.FileInfo]::new($Path)
    $file.Exists ? $file.Length : 0
}
