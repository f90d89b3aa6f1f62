#!/usr/bin/env bash
# Trains the position preset on several seeds, extends each run through the budgets, and prints the validated powers and their median.
# The figures do not depend on the machine. Runs in DIR are continued, so the script can be stopped and started again.
# Usage: power-against-budget.sh DIR "SEEDS" "BUDGETS" [OPTIONS OF demon train]
#   e.g. power-against-budget.sh runs/curve "1 2 3" "1e9 3e9 1e10" --set 'protocol.hidden=[8]'
# DEMON names the command, by default demon; THREADS limits its threads.
set -euo pipefail
folder=$1 seeds=$2 budgets=$3
shift 3
mkdir -p "$folder"
common=(--no-report --json ${THREADS:+--threads "$THREADS"})

for budget in $budgets; do
  for seed in $seeds; do
    run=$folder/seed-$seed
    result=$run-$budget.json
    [ -s "$result" ] && continue
    if [ -d "$run" ]; then command=(resume "$run"); else command=(train preset:position --out "$run" --set "seed=$seed" "$@"); fi
    ${DEMON:-demon} "${command[@]}" --set "search.budget=$budget" --set simulation.events=3e7 "${common[@]}" >"$result" 2>>"$folder/log"
  done

  for seed in $seeds; do sed -n 's/^  "power": \(.*\),$/\1/p' "$folder/seed-$seed-$budget.json"; done | sort -g | awk -v budget="$budget" '
    { power[NR] = $1; all = all ($1 == "null" ? " unstable" : sprintf(" %.4f", $1)) }
    END { printf "budget %s: median %.4f of%s\n", budget, (power[int((NR + 1) / 2)] + power[int(NR / 2) + 1]) / 2, all }'
done
