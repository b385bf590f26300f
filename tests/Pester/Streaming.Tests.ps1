BeforeAll {
    . $PSScriptRoot/Support.ps1
    $images = New-EllipseImage -Seed 1 -Count 200
    $stack = Join-Path $Samples stack.tif
    $sample = Join-Path $Samples ellipse.png
}

Describe 'The stream of fits' {
    It 'is the same at any -ThrottleLimit, for any mixture of inputs' {
        $inputs = $images[0..70] + $stack + $sample + 'missing.png' + $images[71..90] + $stack + $stack + $sample
        $alone, $together = 1, 5 | ForEach-Object { $inputs | Invoke-EllipseFit -ThrottleLimit $_ 2>&1 | Select-Object Source, Frame, CenterX, TargetObject | ConvertTo-Csv | Out-String }
        $together | Should -BeExactly $alone
        ($alone | ConvertFrom-Csv).Frame | Should -Be ((0..70) + (0..9) + 0 + '' + (71..90) + (0..9) + (0..9) + 0)
    }

    It 'reads only a little ahead, and stops with the pipeline' {
        $taken = [Collections.Generic.List[int]]::new()
        ($images | ForEach-Object { $taken.Add($_.Frame); $_ } | Invoke-EllipseFit -ThrottleLimit 2 | Select-Object -First 3).Frame | Should -Be 0, 1, 2
        $taken.Count | Should -BeLessThan 80
    }

    It 'lets go of its files when the pipeline stops' {
        $copy = Copy-Item -LiteralPath $stack (New-ScratchFolder) -PassThru
        Invoke-EllipseFit $copy | Select-Object -First 2 | Should -HaveCount 2
        { [IO.File]::Open($copy.FullName, 'Open', 'ReadWrite', 'None').Dispose() } | Should -Not -Throw
    }

    It 'stops at the first error under -ErrorAction Stop, after all that came before it' {
        $seen = [Collections.Generic.List[int]]::new()
        { $images[0..19] + 'missing.png' + $images | Invoke-EllipseFit -ErrorAction Stop | ForEach-Object { $seen.Add($_.Frame) } } | Should -Throw '*missing.png*'
        $seen | Should -Be (0..19)
    }

    It "gives a live camera each result before it asks for the next image" {
        $events = [Collections.Generic.List[string]]::new()
        0..2 | ForEach-Object { Start-Sleep -Milliseconds 300; $events.Add("take $_"); $images[$_] } |
            Invoke-EllipseFit -ThrottleLimit 4 | ForEach-Object { $events.Add("fit $($_.Frame)") }
        $events | Should -Be 'take 0', 'fit 0', 'take 1', 'fit 1', 'take 2', 'fit 2'
    }

    It 'gives the first result at once' {
        $events = [Collections.Generic.List[string]]::new()
        & { $images[0]; $events.Add('pause'); $images[1] } | Invoke-EllipseFit -ThrottleLimit 4 | ForEach-Object { $events.Add("fit $($_.Frame)") }
        $events | Should -Be 'fit 0', 'pause', 'fit 1'
    }

    It 'shows progress, and ends at Ctrl+C in the middle of one long record' {
        $shell = [powershell]::Create().AddScript({
                Import-Module $args[0]
                Invoke-EllipseFit (, (New-EllipseImage -Width 200 -Height 200) * 1000000) | Out-Null
            }).AddArgument($Manifest)
        try {
            $running = $shell.BeginInvoke()
            while (-not $running.IsCompleted -and -not $shell.Streams.Progress.Count) { Start-Sleep -Milliseconds 20 }
            $shell.Streams.Progress[0].Activity | Should -Be Invoke-EllipseFit
            $shell.Stop()
            $shell.InvocationStateInfo.State | Should -Be Stopped
            $shell.Streams.Error | Should -BeNullOrEmpty
        }
        finally {
            $shell.Dispose()
        }
    }
}
