#!/usr/bin/env pwsh
# Builds demon and runs it.
#   ./run-local.ps1                          trains the velocity preset into a new folder under runs/
#   ./run-local.ps1 ARGUMENTS                runs `demon ARGUMENTS`
#   ./run-local.ps1 --workers N [ARGUMENTS]  the same, on N worker processes that join over loopback
$ErrorActionPreference = 'Stop'

function Exit-Refused([string] $Reason) {
  [Console]::Error.WriteLine("error: $Reason")
  exit 2
}

# Windows PowerShell can hand a process only one command line, so each argument is quoted by the rules that .NET parses.
function Start-Demon([string[]] $Words, [switch] $Quiet) {
  $quoted = @($program) + $Words | ForEach-Object { '"' + ($_ -replace '(\\*)"', '$1$1\"' -replace '(\\+)$', '$1$1') + '"' }
  $start = New-Object Diagnostics.ProcessStartInfo $dotnet.Source, ($quoted -join ' ')
  $start.UseShellExecute = $false
  $start.RedirectStandardError = [bool] $Quiet
  $start.WorkingDirectory = (Get-Location -PSProvider FileSystem).ProviderPath
  [Diagnostics.Process]::Start($start)
}

$workers = 0
$arguments = @()
for ($i = 0; $i -lt $args.Count; $i++) {
  # PowerShell reads a,b as a list.
  $word = $args[$i] -join ','
  if ($word -notmatch '^--workers(=|$)') {
    $arguments += $word
    continue
  }
  $count = if ($word -eq '--workers') { "$($args[++$i])" } else { $word.Split('=', 2)[1] }
  if ($count -notmatch '^[1-9][0-9]?$') { Exit-Refused '--workers needs a number from 1 to 99.' }
  $workers = [int] $count
}
if (-not $arguments) { $arguments = 'train', 'velocity' }
if ($workers -and $arguments[0] -notmatch '^(train|resume|sweep|reproduce)$') { Exit-Refused '--workers goes with train, resume, sweep or reproduce.' }
if ($workers -and $arguments -match '^--listen(=|$)') { Exit-Refused '--workers chooses the address itself; leave out --listen.' }

$dotnet = Get-Command dotnet -CommandType Application -ErrorAction SilentlyContinue | Select-Object -First 1
if (-not $dotnet) { Exit-Refused 'The .NET 10 SDK is not on the path. Get it from https://dot.net.' }
$project = Join-Path $PSScriptRoot 'src/Demon.Cli'
$program = Join-Path $project 'bin/Release/net10.0/demon.dll'
[Console]::Error.WriteLine('Building demon...')
$built = & $dotnet build $project -c Release --nologo -v quiet --disable-build-servers '-p:RunAnalyzers=false'
if ($LASTEXITCODE) {
  [Console]::Error.WriteLine($built -join "`n")
  exit 1
}

# The coordinator leaves the computing to the workers unless told otherwise. They share its keys and configuration.
$addressFile = Join-Path ([IO.Path]::GetTempPath()) "demon-$([Guid]::NewGuid()).address"
if ($workers) {
  $shared = '--threads', [Math]::Max(1, [Math]::Floor([Environment]::ProcessorCount / $workers)), '--give-up-after', 60
  for ($i = 0; $i -lt $arguments.Count; $i++) {
    if ($arguments[$i] -match '^--(keys|config)$') { $shared += $arguments[$i], $arguments[$i + 1] }
    if ($arguments[$i] -match '^--(keys|config)=') { $shared += $arguments[$i] }
  }
  if (-not ($arguments -match '^--threads(=|$)')) { $arguments += '--threads', '0' }
  $arguments += '--listen', '127.0.0.1:0', '--address-file', $addressFile
}

$workerProcesses = @()
$logs = @()
$coordinator = Start-Demon $arguments
try {
  while (-not $coordinator.WaitForExit(100)) {
    if ($workers -and -not $workerProcesses -and [IO.File]::Exists($addressFile)) {
      $address = [IO.File]::ReadAllText($addressFile).Trim()
      foreach ($i in 1..$workers) { $workerProcesses += Start-Demon (@('worker', '--join', $address) + $shared) -Quiet }
      # Read from the start: a worker whose pipe is full would stop.
      $logs = @($workerProcesses | ForEach-Object { $_.StandardError.ReadToEndAsync() })
    }
    foreach ($log in @($logs | Where-Object IsCompleted)) {
      $log.Result -split "`n" -match '^error' | ForEach-Object { [Console]::Error.WriteLine($_) }
      $logs = @($logs -ne $log)
    }
  }
}
finally {
  # Ctrl-C reaches the coordinator too, which checkpoints and exits with 130.
  $coordinator.WaitForExit()
  foreach ($worker in $workerProcesses) {
    if (-not $worker.HasExited) { $worker.Kill() }
    $worker.WaitForExit()
  }
  [IO.File]::Delete($addressFile)
  exit $coordinator.ExitCode
}
