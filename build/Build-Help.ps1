# Writes what Get-Help reads, from docs/cmdlets and the cmdlets' own metadata. HelpPage.ps1 describes a page.
using namespace System.Management.Automation

$ErrorActionPreference = 'Stop'
. $PSScriptRoot/HelpPage.ps1
[string] $root = Split-Path $PSScriptRoot
[string] $pages = Join-Path $root docs cmdlets
[string] $output = [IO.Directory]::CreateDirectory((Join-Path $root en-US)).FullName
[string[]] $common = [PSCmdlet]::CommonParameters

function Format-Text([string] $Element, [string] $Text) {
    "<$Element>$([Security.SecurityElement]::Escape($Text))</$Element>"
}

function Format-Paragraph([string] $Element, [string] $Markdown) {
    "<$Element>$(foreach ($text in ConvertTo-PlainParagraph $Markdown) { Format-Text maml:para $text })</$Element>"
}

function Format-Parameter([CommandParameterInfo] $Parameter, [string] $Markdown) {
    [type] $type = [Nullable]::GetUnderlyingType($Parameter.ParameterType) ?? $Parameter.ParameterType
    [string] $position = $Parameter.Position -ge 0 ? $Parameter.Position : 'named'
    [string[]] $binding = @(if ($Parameter.ValueFromPipeline) { 'ByValue' }; if ($Parameter.ValueFromPipelineByPropertyName) { 'ByPropertyName' })
    [string] $pipeline = $binding ? "True ($($binding -join ', '))" : 'False'
    [bool] $wildcards = $Parameter.Attributes.Where{ $_ -is [SupportsWildcardsAttribute] }
    [string[]] $choices = $type.IsEnum ? $type.GetEnumNames() : $Parameter.Attributes.Where{ $_ -is [ValidateSet] }.ValidValues

    "<command:parameter required='$($Parameter.IsMandatory)' globbing='$wildcards' position='$position'".ToLowerInvariant()
    " pipelineInput='$pipeline' aliases='$($Parameter.Aliases -join ', ')'>"
    Format-Text maml:name $Parameter.Name
    Format-Paragraph maml:description $Markdown
    if ($choices) {
        "<command:parameterValueGroup>$($choices.ForEach{ Format-Text command:parameterValue $_ })</command:parameterValueGroup>"
    }

    if ($type -ne [switch]) {
        "<command:parameterValue required='true'>$([Security.SecurityElement]::Escape($type.Name))</command:parameterValue>"
    }

    "<dev:type>$(Format-Text maml:name $type.Name)</dev:type></command:parameter>"
}

function Format-Example([string] $Markdown) {
    [int] $number = 0
    foreach ($example in (Split-Markdown $Markdown 3).GetEnumerator().Where{ $_.Key }) {
        # An example that needs a cluster, say, stands in a text block, which the tests do not run.
        [Text.RegularExpressions.Match] $code = [regex]::Match($example.Value, '(?ms)^```\w*\n(.*?)\n```')
        '<command:example>'
        Format-Text maml:title "Example $((++$number)): $($example.Key)"
        Format-Text dev:code $code.Groups[1].Value
        Format-Paragraph dev:remarks $example.Value.Remove($code.Index, $code.Length)
        '</command:example>'
    }
}

function Format-Command([CmdletInfo] $Command, [string] $Markdown, [hashtable] $Shared) {
    [Collections.IDictionary] $sections = Split-Markdown $Markdown 2
    [hashtable] $own = Get-ParameterText $sections['Parameters']

    "<command:command><command:details>$(Format-Text command:name $Command.Name)"
    Format-Paragraph maml:description ($sections[''] -replace '^# .*')
    "$(Format-Text command:verb $Command.Verb)$(Format-Text command:noun $Command.Noun)</command:details>"

    # Get-Help shows the shared parameters in place, so it needs no pointer to them.
    Format-Paragraph maml:description ($sections['Description'] -replace '(?m)^\[Shared parameters\].*')
    '<command:syntax>'
    [Collections.IDictionary] $described = [ordered]@{}
    foreach ($set in $Command.ParameterSets) {
        "<command:syntaxItem>$(Format-Text maml:name $Command.Name)"
        foreach ($parameter in $set.Parameters.Where{ $_.Name -notin $common } | Sort-Object -Stable { $_.Position -lt 0 ? [int]::MaxValue : $_.Position }) {
            ($described[$parameter.Name] = Format-Parameter $parameter ($own[$parameter.Name] ?? $Shared[$parameter.Name]))
        }

        '</command:syntaxItem>'
    }

    "</command:syntax><command:parameters>$($described.Values.ForEach{ $_ })</command:parameters><command:returnValues><command:returnValue>"
    "<dev:type>$(Format-Text maml:name ($Command.OutputType.Name -join ', '))</dev:type>$(Format-Paragraph maml:description $sections['Outputs'])"
    "</command:returnValue></command:returnValues><maml:alertSet>$(Format-Paragraph maml:alert $sections['Notes'])</maml:alertSet>"
    "<command:examples>$(Format-Example $sections['Examples'])</command:examples><command:relatedLinks>"
    foreach ($link in [regex]::Matches("$($sections['See also'])", '\[`?([^\]`]+)`?\]')) {
        "<maml:navigationLink>$(Format-Text maml:linkText $link.Groups[1].Value)<maml:uri /></maml:navigationLink>"
    }

    '</command:relatedLinks></command:command>'
}

function Format-Topic([string] $Markdown) {
    foreach ($section in (Split-Markdown ($Markdown -replace '^# (.*)', "## Topic`n`$1`n## Short description") 2).GetEnumerator().Where{ $_.Key }) {
        $section.Key.ToUpperInvariant()
        foreach ($paragraph in ConvertTo-PlainParagraph $section.Value) {
            [string] $wrapped = $paragraph.StartsWith(' ') ? $paragraph : $paragraph -replace '(?m)(.{1,92})(?: +|$\n?)', "`$1`n"
            ($wrapped.TrimEnd() -replace '(?m)^', '    ') + "`n"
        }
    }
}

[hashtable] $shared = Get-ParameterText ([IO.File]::ReadAllText((Join-Path $pages shared-parameters.md)))
[string[]] $commands = foreach ($command in (Import-Module (Join-Path $root EllipseFit.psd1) -PassThru).ExportedCmdlets.Values) {
    [string] $page = Join-Path $pages "$($command.Name).md"
    if ([IO.File]::Exists($page)) {
        Format-Command $command ([IO.File]::ReadAllText($page)) $shared
    }
}

[string] $schemas = 'http://schemas.microsoft.com/maml'
[xml] $help = "<helpItems schema='maml' xmlns='http://msh' xmlns:maml='$schemas/2004/10' xmlns:command='$schemas/dev/command/2004/10' " +
    "xmlns:dev='$schemas/dev/2004/10'>$(-join $commands)</helpItems>"
$help.Save((Join-Path $output EllipseFit.PowerShell.dll-Help.xml))

foreach ($topic in Get-ChildItem -LiteralPath $pages -Filter about_*.md) {
    [IO.File]::WriteAllLines((Join-Path $output "$($topic.BaseName).help.txt"), [string[]] (Format-Topic ([IO.File]::ReadAllText($topic.FullName))))
}
