BeforeDiscovery {
    . $PSScriptRoot/Support.ps1
    $cmdlets = (Get-Module EllipseFit).ExportedCmdlets.Keys
}

BeforeAll {
    . $PSScriptRoot/Support.ps1
}

Describe 'The help of <_>' -ForEach $cmdlets {
    BeforeAll {
        $command = Get-Command $_
        $help = Get-Help $_ -Full
    }

    It 'has a synopsis and a description' {
        $help.details.description.Text | Should -Not -BeNullOrEmpty
        $help.description.Text | Should -Not -BeNullOrEmpty
    }

    It 'describes every parameter' {
        $described = $help.parameters.parameter | Where-Object { $_.description.Text } | ForEach-Object name
        $command.Parameters.Keys | Where-Object { $_ -notin $described + [Management.Automation.PSCmdlet]::CommonParameters } | Should -BeNullOrEmpty
    }

    It 'has an example that uses it' {
        $help.examples.example.code -join "`n" | Should -Match $command.Name
    }
}
