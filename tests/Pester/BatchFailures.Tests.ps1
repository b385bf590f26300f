BeforeDiscovery {
    $canMount = $IsLinux -and (Get-Command unshare -ErrorAction Ignore) -and
        $(unshare --map-root-user --mount mount -t tmpfs tmpfs $PSScriptRoot 2>$null; $LASTEXITCODE -eq 0)
}

BeforeAll {
    . $PSScriptRoot/Support.ps1
    . $PSScriptRoot/BatchSupport.ps1
}

Describe 'An unattended batch' -Tag Slow {
    It 'of 2,000 files, killed ten times, gives the bytes of an unbroken run' {
        $folder = New-ScratchFolder
        New-PartFolder $folder/parts 2000
        Set-Content $folder/parts/part-000999.tif 'not an image'
        Invoke-EllipseBatch $folder/parts $folder/unbroken.csv -ErrorAction Ignore
        $whole = Get-Length $folder/unbroken.csv.batch/journal

        # Kills go by how far the journal has got, so that they land in the work however slowly a shell starts.
        $random = [Random]::new(7)
        $interrupted = 0
        foreach ($mark in @(1) + (1..8 | ForEach-Object { $random.Next(0.8 * $whole) } | Sort-Object) + ($whole - 500)) {
            $run = Start-Shell 'Invoke-EllipseBatch $env:Folder/parts $env:Folder/killed.csv -ThrottleLimit 1 -ErrorAction Ignore' @{ Folder = $folder }
            $mark = [Math]::Max($mark, (Get-Length $folder/killed.csv.batch/journal) + 1)
            while (-not $run.WaitForExit(1) -and (Get-Length $folder/killed.csv.batch/journal) -lt $mark) { }
            $run.Kill()
            $run.WaitForExit()
            $interrupted += -not (Test-Path $folder/killed.csv)
        }

        $interrupted | Should -BeGreaterOrEqual 5
        (Invoke-EllipseBatch $folder/parts $folder/killed.csv -PassThru -ErrorAction Ignore).FittedCount | Should -BeLessThan 1500
        Get-Digest $folder/killed.csv | Should -Be (Get-Digest $folder/unbroken.csv)
        (Get-ChildItem $folder -Force -File).Name | Should -Be killed.csv, unbroken.csv
    }

    It 'on a full disk says so, keeps the earlier results and resumes (needs leave to mount a tmpfs)' -Skip:(-not $canMount) {
        $folder = New-ScratchFolder
        New-PartFolder $folder/first 10
        New-PartFolder $folder/second 200
        Invoke-EllipseBatch $folder/first, $folder/second $folder/expected.csv

        # With little room the journal fails; with more, the journal fits and the new CSV does not.
        $room = 20KB, ((Get-Length $folder/expected.csv.batch/journal) + 20KB), 900KB
        $run = Start-Shell -Through unshare, --map-root-user, --mount -Variables @{ Folder = $folder; Room = "$room" } -Script {
            Set-Location $env:Folder
            mount -t tmpfs -o size=1m tmpfs (New-Item disk -ItemType Directory).FullName
            Invoke-EllipseBatch first disk/results.csv
            foreach ($free in -split $env:Room) {
                Remove-Item disk/ballast -ErrorAction Ignore
                [IO.File]::WriteAllBytes("$PWD/disk/ballast", [byte[]]::new([Math]::Max(0, [IO.DriveInfo]::new("$PWD/disk").AvailableFreeSpace - $free)))
                $outcome = try { Invoke-EllipseBatch second disk/results.csv; 'done' } catch { $_.FullyQualifiedErrorId.Split(',')[0] }
                "$outcome $((Import-Csv disk/results.csv).Count) $((Get-ChildItem disk/results.csv.batch).Name)"
            }
            Copy-Item disk/results.csv resumed.csv
        }
        $run.StandardOutput.ReadToEnd().Trim() -split '\n' | Should -Be 'WriteFailed 10 journal lock', 'WriteFailed 10 journal lock', 'done 210 journal lock'
        Get-Digest $folder/resumed.csv | Should -Be (Get-Digest $folder/expected.csv)
    }
}
