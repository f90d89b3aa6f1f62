#!/usr/bin/env bash
# Runs cluster-config/demon.sbatch under a real Slurm of three nodes, and ends its jobs, nodes and workers in every way that Slurm can.
# Needs root and Debian's slurmctld, slurmd, slurm-client, munge and iproute2. All happens in private namespaces that end with the script.
#   tests/cluster/slurm.sh [PART...]    The parts are faults, workers, export, sweep, reproduce, program and lasting; by default all.
set -euo pipefail
here=$(cd -- "$(dirname -- "${BASH_SOURCE[0]}")" && pwd)
PATH=$PATH:/usr/sbin:/sbin
if [[ -z ${DEMON_ISOLATED-} ]]; then
  if ((EUID != 0)) || ! command -v slurmctld slurmd >/dev/null; then
    echo "Run this as root, after: apt-get install --no-install-recommends slurmctld slurmd slurm-client munge iproute2" >&2
    exit 2
  fi
  if [[ -z ${DEMON-} ]]; then
    dotnet build "$here/../../src/Demon.Cli" -c Release --nologo -v quiet >&2
    export DEMON=$here/../../src/Demon.Cli/bin/Release/net10.0/demon
  fi
  DEMON_ISOLATED=1 exec unshare --net --mount --uts --pid --mount-proc --kill-child "$0" "$@"
fi
# shellcheck source=tests/cluster/private-slurm.sh
source "$here/private-slurm.sh"

small=(--set search.population=8 --set search.events=65536 --set search.max_events=0 --set simulation.events=1e5)
endless=("${small[@]}" --set search.generations=1000000)
job=

fail() {
  echo "FAILED: $1"
  tail -n 25 "slurm-$job.out"
  echo "The logs are in $PWD"
  exit 1
}

# await DESCRIPTION COMMAND...
await() {
  local end=$((SECONDS + 300))
  until "${@:2}"; do
    ((SECONDS < end)) || fail "waited in vain until $1"
    sleep 1
  done
}

note() { echo "$SECONDS s: $1"; }
submit() { job=$(sbatch --parsable --nodes=3 "$here/../../cluster-config/demon.sbatch" "$@"); }
job_has() { [[ $(scontrol --oneliner show job "$job") == *" $1 "* ]]; }
has_ended() { [[ -z $(squeue --noheader --jobs "$job" 2>/dev/null) ]]; }
log_reaches() { [[ $(grep -scE "$1" "slurm-$job.out") -ge $2 ]]; }
nodes_are_idle() { [[ $(sinfo --noheader --partition main --states idle --format %D) == 3 ]]; }
cancel_workers() { scancel "$(squeue --noheader --steps --jobs "$job" --format %i | grep -v batch)"; }
lose_node() { scontrol update NodeName="$1" State=down Reason=test && await "Slurm requeued the job" job_has "Restarts=$2"; }
restore_node() { scontrol update NodeName="$1" State=resume 2>/dev/null || true; }

# Slurm sends this signal two minutes before the limit. The part "lasting" waits for the real one.
near_time_limit() { scancel --batch --signal=USR1 "$job"; }

expect_end() {
  await "the job ended" has_ended
  job_has "JobState=$1" || fail "the job did not end as $1"
}

# await_workers DIR TIMES waits until both workers have joined that often, and have returned work.
await_workers() {
  await "the workers joined $2 times" log_reaches 'Worker n.* joined' $((2 * $2))
  rm -f "$1/status.json"
  await "all nodes returned work" all_have_worked "$1"
}

all_have_worked() { [[ $(grep -cs '"evaluations": [1-9]' "$1/status.json") == 3 ]]; }

expect_same_bytes() {
  if ! cmp "$1/protocol.json" "$2/protocol.json" || ! cmp "$1/history.csv" "$2/history.csv"; then fail "$1 differs from a local run"; fi
}

expect_success() {
  expect_end COMPLETED
  if log_reaches '[Ee]rror|CANCELLED|Killed|Terminated' 1; then fail "a successful job's log reads as a failure"; fi
}

part_faults() {
  "$DEMON" train velocity "${small[@]}" --set search.generations=3 --no-report --out first &>local.log
  submit velocity faults --from first "${endless[@]}"
  await_workers faults 1
  note "the time limit nears"
  near_time_limit
  await_workers faults 2
  note "the first node is lost"
  lose_node n1 2 && restore_node n1
  await_workers faults 3
  note "a later node is lost"
  lose_node n3 3 && restore_node n3
  await_workers faults 4
  note "the job is preempted"
  sbatch --quiet --partition urgent --nodes=3 --output /dev/null --wrap true
  await_workers faults 5
  note "the workers' step is cancelled"
  cancel_workers
  await_workers faults 6
  note "the job is cancelled"
  scancel "$job"
  expect_end CANCELLED
  job_has Restarts=4 || fail "the job was not requeued once for each of its four faults"

  note "it is submitted again, with an end"
  local ending=("${small[@]}" --set "search.generations=$(($(wc -l <faults/history.csv) + 300))")
  submit velocity faults --from first "${ending[@]}"
  expect_success
  [[ -s faults/report.html ]] || fail "there is no report"
  "$DEMON" train velocity --from first "${ending[@]}" --no-report --out local &>local.log
  expect_same_bytes faults local
}

part_workers() {
  note "the workers end again and again"
  submit train velocity "${endless[@]}" --out=workers
  for times in 1 2 3; do
    await_workers workers "$times"
    cancel_workers
  done
  expect_end FAILED
  log_reaches 'the workers ended 3 times' 1 || fail "the log does not say why the job failed"

  note "a command fails, and a run ends before its workers can join"
  submit resume missing
  expect_end FAILED
  log_reaches 'There is no folder' 1 || fail "the log does not say that the folder is missing"
  submit velocity short "${small[@]}" --set search.generations=1 --no-report
  expect_success
}

part_export() {
  note "the job is given no variable but DEMON"
  job=$(sbatch --parsable --nodes=3 --export="DEMON=$DEMON${DOTNET_ROOT:+,DOTNET_ROOT=$DOTNET_ROOT}" \
    "$here/../../cluster-config/demon.sbatch" velocity exported "${endless[@]}")
  await_workers exported 1
  scancel "$job"
  expect_end CANCELLED
}

part_sweep() {
  note "a sweep is requeued"
  local sweep=(sweep velocity --vary seed=1..2 "${small[@]}" --no-report) generations
  submit "${sweep[@]}" --set search.generations=1000000 --out sweep
  await_workers sweep 1
  near_time_limit
  await_workers sweep 2
  scancel "$job"
  expect_end CANCELLED
  generations=$(cat sweep/*/history.csv | wc -l)
  submit resume sweep --set "search.generations=$generations" --no-report
  expect_success
  "$DEMON" "${sweep[@]}" --set "search.generations=$generations" --out local-sweep &>local.log
  for point in local-sweep/*/; do expect_same_bytes "sweep/$(basename "$point")" "$point"; done
}

part_reproduce() {
  note "a reproduction is requeued"
  submit reproduce --subsets 2 "${endless[@]}" --out paper
  await_workers paper 1
  near_time_limit
  await_workers paper 2
  scancel "$job"
  expect_end CANCELLED
}

part_program() {
  note "the run of a program is requeued"
  # shellcheck disable=SC2016
  printf '[program]\ncommand = ["awk", "{ print $1 * $1 }"]\n[parameters]\nx = { start = 1 }\n' >square.toml
  submit square.toml program --set search.budget=1e9
  await_workers program 1
  near_time_limit
  await_workers program 2
  scancel "$job"
  expect_end CANCELLED
}

part_lasting() {
  note "a job that gets nothing done meets its time limit again and again"
  job=$(sbatch --parsable --nodes=1 --time=2 "$here/../../cluster-config/demon.sbatch" velocity lasting --threads 0)
  await "the job was requeued twice" log_reaches 'back into the queue' 2
  expect_end FAILED
  log_reaches 'saved no progress' 1 || fail "the log does not say why the job failed"
}

scratch=$(mktemp -d)
cd "$scratch"
export DOTNET_PROCESSOR_COUNT=1
start_slurm
await "Slurm started" nodes_are_idle
(($#)) || set -- faults workers export sweep reproduce program lasting
for part; do "part_$part"; done
echo "PASSED in $SECONDS s"
rm -rf "$scratch"
