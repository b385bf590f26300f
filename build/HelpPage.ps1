# Reads the Markdown of docs/cmdlets. A page is laid out like this:
#
#   # Verb-Noun
#   The synopsis.
#   ## Description
#   ## Parameters     one "### -Name" for each; "### -A, -B" describes two at once
#   ## Examples       one "### Title" for each, with a powershell block and then any remarks
#   ## Outputs, ## Notes, ## See also     all optional
#
# A parameter that a page leaves out takes its text from docs/cmdlets/shared-parameters.md.

function Split-Markdown {
    <# The text under each heading of one level, by title. What comes before the first is under ''. #>
    [OutputType([Collections.Specialized.OrderedDictionary])]
    param([string] $Text, [int] $Level)

    [Collections.Specialized.OrderedDictionary] $parts = [ordered]@{ '' = '' }
    [string] $title = ''
    [bool] $inCode = $false
    foreach ($line in $Text -split '\r?\n') {
        $inCode = $inCode -xor $line.StartsWith('```')
        if (-not $inCode -and $line -match "^#{$Level} (.+)") {
            $title = $Matches[1].Trim()
            $parts[$title] = ''
        }
        else {
            $parts[$title] += "$line`n"
        }
    }

    $parts
}

function ConvertTo-PlainParagraph {
    <# Markdown as paragraphs for a console. Code, lists and tables keep their lines. #>
    [OutputType([string])]
    param([string] $Text)

    foreach ($match in [regex]::Matches($Text, '(?ms)^```\w*\n(?<code>.*?)\n```|(?:^(?!```)[^\n]*\S[^\n]*\n?)+')) {
        if ($match.Groups['code'].Success) {
            $match.Groups['code'].Value -replace '(?m)^', '    '
            continue
        }

        [string] $plain = $match.Value.Trim() -replace '\[([^\]]+)\]\([^)]+\)', '$1' -replace '`|\*\*', '' -replace '^#+ '
        if ($plain.StartsWith('|')) {
            [string[]] $rows = $plain -split '\n' | Select-Object -Skip 2
            $rows.ForEach{ '- ' + (($_.Trim('| ') -split '\s*(?<!\\)\|\s*') -join ': ').Replace('\|', '|') } -join "`n"
        }
        else {
            $plain -replace '\n(?!- |\d+\. ) *', ' '
        }
    }
}

function Get-ParameterText {
    <# The Markdown of each "### -Name" heading, by name. #>
    [OutputType([hashtable])]
    param([string] $Text)

    [hashtable] $texts = @{}
    foreach ($part in (Split-Markdown ($Text -replace '(?m)^## .*', '### other') 3).GetEnumerator()) {
        foreach ($match in [regex]::Matches($part.Key, '(?<!\w)-(\w+)')) {
            $texts[$match.Groups[1].Value] = $part.Value
        }
    }

    $texts
}

function Get-CodeBlock {
    <# The contents of each powershell block. #>
    [OutputType([string])]
    param([string] $Text)

    [regex]::Matches($Text, '(?ms)^ *```powershell\r?\n(.*?)\r?\n *```').ForEach{ $_.Groups[1].Value }
}
