#!/usr/bin/env bash
# The figures of docs/laboratory.md: the cantilever against its ceiling, its table, and tight limits of travel. A few minutes.
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"
require() { awk "BEGIN { exit !($1) }" || { echo "FAILED: $1" >&2; exit 1; }; }

# Trains the cantilever, prints a line, and leaves $power and $ceiling.
train() {
  local name=$1; shift
  demon train "$root/examples/cantilever.toml" --no-report --json --out "$name" "$@" >result
  power=$(field power <result) ceiling=$(field ceiling <result)
  printf '%-22s power %.5f +/- %.5f  ceiling %.5f  trap_rms %.2f\n' "$name" "$power" "$(field power_error <result)" "$ceiling" "$(field trap_rms <result)"
}

export LC_ALL=C
train cantilever
require "$power >= 0.97 * $ceiling"
demon export cantilever --format csv --units nm --out table.csv >/dev/null
table=$(demon evaluate cantilever --set protocol.table=table.csv --json | field power)
printf '%-22s power %.5f\n' table "$table"
require "$table - $power < 0.001 && $power - $table < 0.001"
train with-trap --set 'protocol.inputs=[x,x[-1],trap]'
require "$power >= 0.97 * $ceiling"

for travel in 1nm 0.3nm; do
  for kind in linear network; do train "$kind-$travel" --set protocol.kind=$kind --set feedback.travel=$travel; done
done
