#!/usr/bin/env bash
# Runs the commands of docs/guides/laboratory.md as they stand, compiles its C, and prints its figures. Needs python3 and gcc. A minute or two.
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"
export LC_ALL=C
require() { awk "BEGIN { exit !($1) }" || { echo "FAILED: $1" >&2; exit 1; }; }

# The page's blocks of code in one language.
blocks() { sed -n "/^\`\`\`$1\$/,/^\`\`\`\$/{/^\`\`\`/!p}" "$root/docs/guides/laboratory.md"; }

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

measure filter runs/controller
require "$power >= 0.9 * $ceiling"
designed=$power
measure network runs/network
network=$power
require "$network < $designed && $(field worst_power <result) > 0"
measure table runs/network --set protocol.table=table.csv
require "($power - $network) ^ 2 < 0.005 ^ 2"

# The page's C ignores the offset at which it starts, and keeps within the travel.
blocks c >controller.c
cat >>controller.c <<'END'
int main(void)
{
    on_start(30e-9);
    if (on_sample(30e-9) != 0) return 1;
    double trap = on_sample(1e-5);
    return !(trap * trap > 2.99e-9 * 2.99e-9 && trap * trap < 3.01e-9 * 3.01e-9);
}
END
gcc -std=c99 -Wall -Werror controller.c -o controller
./controller || { echo "FAILED: the compiled controller follows an offset, or leaves its travel" >&2; exit 1; }

# Closes the loop of demon.h around an independent cantilever: NAME, the least power, then its arguments but for the seconds.
close_loop() {
  gcc -O2 -I. "$root/tests/Demon.Features.Tests/Trap/Loops/cantilever.c" -lm -o cantilever
  power=$(./cantilever "${@:3}" 20)
  printf '%-44s %s\n' "$1" "$power"
  require "$power >= $2"
}

close_loop "the true values" 0.78 1 1 20e-6 30e-9 0.4e-9
for sign in 1 -1; do
  for gain in 0.8 1.2; do
    for delay in 10e-6 30e-6; do close_loop "sign $sign, gain $gain, delay $delay" 0.75 $sign $gain $delay 30e-9 0.4e-9; done
  done
done

loop=(runs/lab/experiment.toml --set feedback.delay=20us --set feedback.travel=3nm --out demon.h)
demon export "${loop[@]}" --set 'oscillator.modes=[]' >/dev/null
close_loop "one mode" 0.83 0 1 20e-6 30e-9 0.4e-9
demon export "${loop[@]}" --set 'oscillator.modes=[{frequency="6832.5 Hz",quality=24.9,rms="0.159 nm",drive=1}]' \
  --set tolerance.gain=0.02 --set tolerance.delay=1us >/dev/null
close_loop "the drive known, and tight tolerances" 1.4 1 1 20e-6 30e-9 0.4e-9
sed '/^\[tolerance\]/,/^$/d; /^modes/d' runs/lab/experiment.toml >plain.toml
demon export plain.toml "${loop[@]:1}" >/dev/null 2>&1
close_loop "a Kalman filter of the main mode alone" -1000 1 1 20e-6 0 0
require "$power < 0"

demon train examples/cantilever.toml --no-report --out runs/data-sheet >/dev/null
measure "the data sheet's network" runs/data-sheet
require "$power >= 0.97 * $ceiling"
