BeforeDiscovery {
    # .ci/with-slurm sets this. A site's own cluster is used only if its user sets it, with TMPDIR on a shared disk.
    $hasSlurm = [bool] $env:ELLIPSEFIT_TEST_SLURM
    if (-not $hasSlurm) {
        Write-Warning 'The Slurm tests are skipped, since no test cluster is running. As root on Debian, .ci/run starts one.'
    }
}

BeforeAll {
    . $PSScriptRoot/Support.ps1
    . $PSScriptRoot/BatchSupport.ps1
}

Describe 'The Slurm cmdlets, without Slurm' {
    BeforeEach {
        Push-Location -LiteralPath (New-ScratchFolder)
        $searchPath, $env:PATH = $env:PATH, "$PWD"
    }

    AfterEach {
        $env:PATH = $searchPath
        Pop-Location
    }

    It 'end with <Id>, and write nothing' -ForEach @(
        @{ Id = 'SlurmNotFound'; Command = { Submit-EllipseBatch (Join-Path $Samples parts) } }
        @{ Id = 'InvalidOption'; Command = { Submit-EllipseBatch (Join-Path $Samples parts) -SbatchArgument --array=1-2 } }
        @{ Id = 'BatchNotFound'; Command = { Receive-EllipseBatch -Wait } }
    ) {
        Get-ErrorId $Command | Should -Be $Id
        Get-ChildItem -Force | Should -BeNullOrEmpty
    }
}

Describe 'A batch on Slurm' -Tag Slurm -Skip:(-not $hasSlurm) {
    BeforeEach {
        Push-Location -LiteralPath (New-ScratchFolder)
    }

    AfterEach {
        Pop-Location
    }

    It 'of 2,000 files, with a task cancelled and submitted again, gives the bytes of a local run' {
        # The stack is the last file of task 0, and keeps it busy until the cancellation arrives.
        New-PartFolder $PWD/parts 2000
        New-EllipseImage -Count 10000 -Seed 1 | Export-EllipseImage parts/stack.tif
        Invoke-EllipseBatch parts local.csv

        $job = Submit-EllipseBatch parts -Tasks 4
        $job.TaskCount, $job.FileCount | Should -Be 4, 2001
        $deadline = [datetime]::Now.AddMinutes(2)
        while ((Get-Length "$($job.LogFolder)/0.journal") -lt 10KB -and [datetime]::Now -lt $deadline) { Start-Sleep -Milliseconds 5 }
        scancel "$($job.JobId)_0"

        Get-ErrorId { Receive-EllipseBatch -Wait } | Should -Be BatchIncomplete
        $missing = (Import-Csv results.csv).Where{ $_.ErrorId -eq 'NotFitted' }.Count
        $missing | Should -BeIn (1..499)
        $again = Submit-EllipseBatch parts -Tasks 1 -SbatchArgument --cpus-per-task=2
        $again.FileCount | Should -Be $missing
        ($again | Receive-EllipseBatch -Wait -PassThru -ErrorAction Stop).IsComplete | Should -BeTrue
        Get-Digest $PWD/results.csv | Should -Be (Get-Digest $PWD/local.csv)
        (Submit-EllipseBatch parts).JobId | Should -BeNullOrEmpty
    }

    It 'passes paths and arguments as text, and settings as they were when it was submitted' {
        $odd = "a b'c`"d`$(touch pwned);%j%%``e[1]`n#SBATCH --hold `u{e9}"
        $folder = [IO.Directory]::CreateDirectory("$PWD/$odd").FullName
        Copy-Item -LiteralPath (Join-Path $Samples hole.png) "$PWD/hole.png"
        [IO.File]::Move("$PWD/hole.png", "$folder/-$odd.png")
        Set-Content camera.json '{ "Gain": 40 }'
        $options = @{ LiteralPath = $folder; Camera = 'camera.json'; Shape = 'Circle'; ExcludeMask = ConvertTo-EllipseImage ([double[]] (1..2304 | ForEach-Object { $_ % 7 -eq 0 })) -Width 48 }
        Invoke-EllipseBatch @options -Destination local.csv

        $job = Submit-EllipseBatch @options -Destination "$folder/$odd.csv" -SbatchArgument '--comment=$(touch pwned) "x" %j', --hold, --job-name=mine
        Remove-Item camera.json
        squeue --noheader --jobs=$($job.JobId) --format=%j:%k | Should -BeExactly 'mine:$(touch pwned) "x" %j'
        Get-ErrorId { $job | Receive-EllipseBatch } | Should -Be BatchIncomplete
        scontrol release $job.JobId
        $job | Receive-EllipseBatch -Wait -ErrorAction Stop
        Get-Digest "$folder/$odd.csv" | Should -Be (Get-Digest $PWD/local.csv)
        [IO.Directory]::GetFiles("$PWD", 'pwned', 'AllDirectories') | Should -BeNullOrEmpty
    }

    It 'keeps to the array limit, and submits again only what no waiting task has' {
        $limit = [int] ((scontrol show config) -match '^MaxArraySize' -replace '\D')[0]
        New-PartFolder $PWD/parts (2 * $limit)
        $job = Submit-EllipseBatch parts -Tasks (2 * $limit) -SbatchArgument --hold -WarningAction Ignore
        $job.TaskCount | Should -Be $limit
        Get-ErrorId { Invoke-EllipseBatch parts } | Should -Be DestinationInUse
        Get-ErrorId { Submit-EllipseBatch parts -Robust } | Should -Be SettingsChanged
        (Submit-EllipseBatch parts -WarningAction Ignore).FileCount | Should -Be 0

        scancel "$($job.JobId)_1"
        $again = Submit-EllipseBatch parts -SbatchArgument --hold -WarningAction Ignore
        $again.FileCount | Should -Be 2
        scancel $job.JobId $again.JobId
        (Invoke-EllipseBatch parts -PassThru).FittedCount | Should -Be (2 * $limit)
    }

    It 'knows its job under <Arguments>, and limits the tasks that run at once' -ForEach @(
        @{ Arguments = '--hold', '--quiet' }
        @{ Arguments = '-HQ', '--job-name=mine' }
    ) {
        New-PartFolder $PWD/parts 3
        $job = Submit-EllipseBatch parts -ConcurrentTasks 2 -SbatchArgument $Arguments
        squeue --noheader --jobs=$($job.JobId) --format=%i | Should -Be "$($job.JobId)_[0-2%2]"

        # As after a kill of the submitter.
        Remove-Item "$($job.LogFolder)/job"
        Get-ErrorId { Invoke-EllipseBatch parts } | Should -Be DestinationInUse
        scancel $job.JobId
        (Invoke-EllipseBatch parts -PassThru).FittedCount | Should -Be 3
    }

    It 'passes on a refusal by sbatch, and the log of a task that could not start' {
        New-PartFolder $PWD/parts 1
        { Submit-EllipseBatch parts -SbatchArgument --partition=none } | Should -Throw '*invalid partition*' -ErrorId SlurmFailed*
        (Get-ChildItem).Name | Should -Be parts

        $null = Submit-EllipseBatch parts -PowerShellPath $PWD/no-pwsh
        { Receive-EllipseBatch results.csv -Wait -ErrorAction Stop } | Should -Throw '*no-pwsh*not found*' -ErrorId BatchIncomplete*
    }
}
