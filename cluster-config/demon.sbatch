#!/bin/bash
# sbatch --nodes=8 cluster-config/demon.sbatch EXPERIMENT DIR [more options of train, such as --set KEY=VALUE or --from RUN]
# sbatch --nodes=8 cluster-config/demon.sbatch train|sweep|reproduce ... --out DIR
# sbatch --nodes=8 cluster-config/demon.sbatch resume DIR ...
#
# The coordinator runs on the first node, and a worker on each other. DIR must be on a disk that all nodes share, because the keys are
# kept beside it. A job that is preempted, loses a node or nears its time limit is requeued, and resumes from the last checkpoint.
# With `sbatch --no-kill` it goes on without a lost node instead, but fails if that is the first.
# For an experiment with a [program], the workers run the command in DIR's experiment.toml, so its folder must be shared too.
# Set DEMON to the program's path if it is not on the PATH.
#SBATCH --job-name=demon
#SBATCH --exclusive
#SBATCH --time=12:00:00
#SBATCH --requeue
#SBATCH --open-mode=append
#SBATCH --signal=B:USR1@120
set -euo pipefail

# How often the job may start without saving any progress, and how often it may start its workers.
most_tries=3
demon=${DEMON:-demon} restarts=${SLURM_RESTART_COUNT:-0}

say() { echo "demon.sbatch: $*" >&2; }

# A job that spent its --for anew after each requeue might never end.
keep_time() {
  if ((restarts == 0)); then kept+=(--for "$1"); else say "--for $1 is not spent again. Resume the run to give it more time."; fi
}

# Sets $command, and $run to its folder. Once that folder holds a run, the command is `resume` with the options that it takes.
choose_command() {
  if [[ ${1-} =~ ^(train|sweep|reproduce|resume)$ && ! -f $1 ]]; then
    command=("$@")
  else
    command=(train "${1:?Name an experiment or a preset}" --out "${2:?Name a folder for the run}" "${@:3}")
  fi

  local kept=()
  run=
  set -- "${command[@]:1}"
  while (($#)); do
    case $1 in
      --out | -o) run=${2-} && shift ;;
      --out=*) run=${1#*=} ;;
      --from | --vary | --subsets | --trajectories) shift ;;
      --from=* | --vary=* | --subsets=* | --trajectories=*) ;;
      --for) keep_time "${2-}" && shift ;;
      --for=*) keep_time "${1#*=}" ;;
      --json | --no-report | --insecure | -*=*) kept+=("$1") ;;
      -*) kept+=("${@:1:2}") && shift ;;
      *) if [[ ${command[0]} == resume ]]; then run=$1; fi ;;
    esac
    shift || true
  done
  : "${run:?Name a folder for the run, with --out DIR}"
  if [[ -e $run/experiment.toml || -e $run/sweep.json || -e $run/reproduction.json ]]; then command=(resume "$run" "${kept[@]}"); fi
}

# Each attempt notes which checkpoints and results it found, so that a lasting cause does not requeue the job for ever.
require_progress() {
  local found
  found=$({ find "$run/" -name '*.checkpoint' -o -name result.json 2>/dev/null || true; } | sort | cksum)
  echo "$found" >>"$attempts"
  (($(grep -cxF "$found" "$attempts") > most_tries)) || return 0
  say "Giving up: $most_tries attempts in a row saved no progress. If they ran out of time, submit the job with a longer --time."
  rm "$attempts"
  exit 1
}

# work DEMON ADDRESS KEYS ENDED PROGRAM runs on each other node. The file ENDED stops a worker that would wait for the coordinator in vain.
# shellcheck disable=SC2317
work() {
  "$1" worker --join "$2" --keys "$3" ${5:+--program "$5"} &
  local worker=$!
  while kill -0 "$worker" 2>/dev/null; do
    if [[ -e $4 ]]; then
      kill -TERM "$worker" 2>/dev/null
      wait
      return 0
    fi
    sleep 1
  done
  wait "$worker" && touch "$4"
}

# The coordinator writes a run's experiment, or those of a sweep's points, just after it has begun to listen.
first_experiment() { find "$run/" -maxdepth 3 -name experiment.toml -print -quit 2>/dev/null; }

program_file() {
  local file
  file=$(first_experiment)
  if grep -qx '\[program\]' "$file" 2>/dev/null; then echo "$file"; fi
}

# The step goes on if some of its workers die. Without its own --export, srun would follow that of sbatch, which may leave out the PATH.
start_workers() {
  local others=$((SLURM_JOB_NUM_NODES - 1))
  srun --nodes="$others" --ntasks="$others" --ntasks-per-node=1 --exclude="$SLURMD_NODENAME" --cpu-bind=none \
    --no-kill --kill-on-bad-exit=0 --wait=0 --export=ALL \
    bash -c "$(declare -f work); work \"\$@\"" worker "$demon" "$(<"$address")" "$keys" "$ended" "$(program_file)" &
  step=$!
}

is_running() { kill -0 "$1" 2>/dev/null; }
is_wanted() { is_running "$coordinator" && [[ -z $stopped_by ]]; }

stop_coordinator() {
  stopped_by=${stopped_by:-$1}
  kill -TERM "$coordinator" 2>/dev/null || true
}

keep_workers_running() {
  local tries
  for ((tries = 0; tries < most_tries; tries++)); do
    ((tries == 0)) || say "The workers ended before the run. Starting them again."
    start_workers
    while is_wanted && is_running "$step"; do sleep 1 || true; done
    # When Slurm ends a job, it signals the workers a moment before this script.
    [[ -e $ended ]] || ! is_wanted || sleep 3 || true
    if [[ -e $ended ]] || ! is_wanted; then return 0; fi
  done
  say "Giving up: the workers ended $most_tries times, for the reasons above. Cure that, and submit the job again."
  stop_coordinator workers
}

choose_command "$@"
keys=${run%/}.keys
[[ -e $keys/node.key ]] || "$demon" keygen "$keys"
attempts=$keys/attempts.$SLURM_JOB_ID address=$keys/address.$SLURM_JOB_ID ended=$keys/ended.$SLURM_JOB_ID.$restarts
rm -f "$address"
require_progress

# The system picks the port, so that jobs never collide.
"$demon" "${command[@]}" --listen 0.0.0.0:0 --advertise "$(hostname)" --address-file "$address" --keys "$keys" &
coordinator=$!

# USR1 comes before the time limit. TERM comes with preemption, which Slurm requeues by itself, and with scancel, which it must not.
stopped_by=
trap 'stop_coordinator time' USR1
trap 'stop_coordinator slurm' TERM

while is_wanted && [[ ! -e $address || -z $(first_experiment) ]]; do sleep 1 || true; done
if is_wanted && ((SLURM_JOB_NUM_NODES > 1)); then keep_workers_running; fi

# The other nodes stay with the job for the seconds of its report: a job that shrinks leaves Slurm 22.05 unable to use its nodes again.
# A signal ends `wait` early.
while is_running "$coordinator"; do wait "$coordinator" || true; done
status=0
wait "$coordinator" || status=$?
touch "$ended"
wait || true
rm -f "$address" "$ended"

if [[ $stopped_by == time && $status =~ ^(130|143)$ ]]; then
  say "The time limit is near. The run is saved, and the job goes back into the queue."
  scontrol requeue "$SLURM_JOB_ID"
elif [[ $stopped_by == slurm ]]; then
  # Being preempted is no fault of this attempt's.
  sed -i '$d' "$attempts"
  [[ -s $attempts ]] || rm "$attempts"
else
  rm "$attempts"
fi
if [[ $stopped_by == workers && $status != 0 ]]; then exit 1; fi
exit "$status"
