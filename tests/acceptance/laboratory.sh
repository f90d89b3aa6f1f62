#!/usr/bin/env bash
# Runs the commands of docs/laboratory.md as they stand, compiles its C, and prints its figures. Needs python3 and gcc. A minute or two.
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"
export LC_ALL=C
require() { awk "BEGIN { exit !($1) }" || { echo "FAILED: $1" >&2; exit 1; }; }

# The page's blocks of code in one language.
blocks() { sed -n "/^\`\`\`$1\$/,/^\`\`\`\$/{/^\`\`\`/!p}" "$root/docs/laboratory.md"; }

# Requires a calibrated value to lie within three of its errors of the simulation's own.
require_calibrated() {
  local value error
  value=$(field "$1" <runs/lab/calibration.json)
  error=$(field "$1_error" <runs/lab/calibration.json)
  require "($value - $2) ^ 2 < (3 * $error) ^ 2"
}

# Evaluates a protocol, prints a line, and leaves $power and $ceiling.
measure() {
  local name=$1
  shift
  demon evaluate "$@" --json >result
  power=$(field power <result)
  ceiling=$(field ceiling <result)
  printf '%-28s power %.5f +/- %.5f  ceiling %.5f\n' "$name" "$power" "$(field power_error <result)" "$ceiling"
}

ln -s "$root/examples" examples
blocks sh >page.sh
source page.sh >printed

require_calibrated frequency 1090
require_calibrated quality 7
require_calibrated stiffness 4.073e-3
require_calibrated noise_density 4.472e-13
blocks text | while IFS= read -r line; do
  grep -qxF -- "$line" printed || { echo "FAILED: the commands do not print: $line" >&2; exit 1; }
done

measure kalman runs/controller
require "$power >= 0.99 * $ceiling"
designed=$power
measure "on the true oscillator" runs/controller --set oscillator.frequency=1090 --set oscillator.quality=7 \
  --set oscillator.stiffness=4.073e-3 --set feedback.position_noise=50pm
require "$power >= 0.99 * $ceiling"
measure "with a longer delay" runs/controller --set feedback.delay=30us
measure "with more gain and noise" runs/controller --set feedback.gain=1.1 --set feedback.position_noise=70pm
measure network runs/network
network=$power
require "$network < $designed"
measure table runs/network --set protocol.table=table.csv
require "($power - $network) ^ 2 < 0.002 ^ 2"

# The page's C pushes against a growing displacement, and keeps within the travel.
blocks c >controller.c
cat >>controller.c <<'END'
int main(void)
{
    double trap = 0;
    for (int step = 1; step <= 2; step++) trap = on_sample(step * step * 1e-8);
    return !(trap < -2.99e-9 && trap > -3.01e-9);
}
END
gcc -std=c99 -Wall -Werror controller.c -o controller
./controller || { echo "FAILED: the compiled controller does not oppose the motion at its full travel" >&2; exit 1; }

demon train examples/cantilever.toml --no-report --out runs/data-sheet >/dev/null
measure "the data sheet's network" runs/data-sheet
require "$power >= 0.97 * $ceiling"
