# Each page gets a scratch folder, and its blocks run there in order, so a later one may use what an earlier one made.
BeforeDiscovery {
    . $PSScriptRoot/Support.ps1
    . (Join-Path $Root build HelpPage.ps1)
    $pages = @(Get-ChildItem -LiteralPath $Root -Filter README.md) + (Get-ChildItem -LiteralPath (Join-Path $Root docs) -Recurse -Filter *.md) |
        ForEach-Object {
            $number = 0
            $blocks = Get-CodeBlock (Get-Content -LiteralPath $_.FullName -Raw) | ForEach-Object { @{ Number = ++$number; Code = $_ } }
            if ($blocks) { @{ Page = [IO.Path]::GetRelativePath($Root, $_.FullName); Blocks = @($blocks) } }
        }
}

BeforeAll {
    . $PSScriptRoot/Support.ps1
}

Describe 'The examples of <Page>' -ForEach $pages {
    BeforeAll {
        # The samples are there by their bare names, and as module/samples as in a checkout.
        $folder = New-ScratchFolder
        Get-ChildItem -LiteralPath $Samples | Copy-Item -Destination $folder -Recurse
        Copy-Item -LiteralPath $Samples -Destination (New-Item -ItemType Directory (Join-Path $folder module)) -Recurse
        Push-Location -LiteralPath $folder
        $session = New-Module { $ErrorActionPreference = 'Stop'; $WarningPreference = 'SilentlyContinue' }
    }

    AfterAll {
        Pop-Location
    }

    It 'block <Number> runs, and its output can be shown' -ForEach $Blocks {
        $script = [scriptblock]::Create($Code.Replace('./EllipseFit.psd1', "'$($Manifest.Replace("'", "''"))'"))
        { . $session $script 6>$null | Out-String } | Should -Not -Throw
    }
}
