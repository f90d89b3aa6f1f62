#!/usr/bin/env bash
# Trains with the defaults on 40 random apparatuses, and compares each with the best linear protocol. Ten minutes of one core.
# Usage: apparatuses.sh [FIRST_SEED LAST_SEED]
exec "$(dirname "${BASH_SOURCE[0]}")/../../benchmark.sh" apparatuses "$@"
