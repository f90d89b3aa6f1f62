#!/bin/bash
# sbatch --nodes=8 cluster-config/demon.sbatch EXPERIMENT DIR [more options of train and resume, such as --set KEY=VALUE]
#
# One worker on each node, and the coordinator on the first. DIR must be on a disk that all nodes share, because the keys are kept
# beside it. A job that is preempted, loses its first node or nears its time limit is requeued, and resumes from the last checkpoint.
# Set DEMON to the program's path if it is not on the PATH.
#SBATCH --job-name=demon
#SBATCH --exclusive
#SBATCH --time=12:00:00
#SBATCH --requeue
#SBATCH --no-kill
#SBATCH --open-mode=append
#SBATCH --signal=B:USR1@120
set -euo pipefail

experiment=${1:?Name an experiment or a preset} run=${2:?Name a folder for the run}
shift 2
demon=${DEMON:-demon} keys=${run%/}.keys
[[ -e $keys/node.key ]] || "$demon" keygen "$keys"
if [[ -e $run/experiment.toml ]]; then command=(resume "$run"); else command=(train "$experiment" --out "$run"); fi

# The system picks the port, so that jobs never collide.
address=$keys/address.$SLURM_JOB_ID
rm -f "$address"
"$demon" "${command[@]}" "$@" --threads 0 --listen 0.0.0.0:0 --advertise "$(hostname)" --address-file "$address" --keys "$keys" &
coordinator=$!

# USR1 comes before the time limit. TERM comes with preemption, which Slurm requeues by itself, and with scancel, which it must not.
out_of_time=false
trap 'out_of_time=true; kill -TERM "$coordinator" || true' USR1
trap 'kill -TERM "$coordinator" || true' TERM

while [[ ! -e $address ]] && kill -0 "$coordinator" 2>/dev/null; do sleep 1 || true; done
if [[ -e $address ]]; then
  # The run goes on if a node or a worker dies.
  srun --ntasks="$SLURM_JOB_NUM_NODES" --ntasks-per-node=1 --cpu-bind=none --no-kill --kill-on-bad-exit=0 --wait=0 \
    "$demon" worker --join "$(<"$address")" --keys "$keys" &
fi

# A signal ends `wait` early.
while kill -0 "$coordinator" 2>/dev/null; do wait "$coordinator" || true; done
status=0
wait "$coordinator" || status=$?
rm -f "$address"
# The workers of an interrupted run would wait for it to come back.
for step in $(jobs -p); do kill -TERM "$step" 2>/dev/null || true; done
if [[ $status == 130 && $out_of_time == true ]]; then scontrol requeue "$SLURM_JOB_ID"; fi
exit "$status"
