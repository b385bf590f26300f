# Readies tests/Browser and gives the path of a Chromium, Chrome or Edge. Where something is missing it says what, and gives nothing.
[OutputType([string])]
param()

$PSNativeCommandUseErrorActionPreference = $false
[string[]] $places = $env:CHROMIUM, 'chromium', 'google-chrome', "${env:ProgramFiles(x86)}/Microsoft/Edge/Application/msedge.exe", '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome'
[string] $browser = $places.Where{ $_ }.ForEach{ Get-Command $_ -CommandType Application -ErrorAction Ignore } | Select-Object -First 1 -ExpandProperty Source
[bool] $hasNode = (Get-Command npm -ErrorAction Ignore) -and (Get-Command node -ErrorAction Ignore) -and [version] (node --version).Trim('v') -ge '20.19'
if (-not ($browser -and $hasNode)) {
    Write-Host "The report is not linted or tested in a browser: that needs Node.js 20.19 or later, and Chromium on PATH or in the variable CHROMIUM."
    return
}

npm ci --prefix (Join-Path (Split-Path $PSScriptRoot) tests Browser) --ignore-scripts --no-audit --no-fund --loglevel error | Out-Host
if ($LASTEXITCODE -ne 0) {
    Write-Host 'The report is not linted or tested in a browser: npm could not install the tools.'
    $global:LASTEXITCODE = 0
    return
}

$browser
