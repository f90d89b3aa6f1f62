#!/usr/bin/env bash
# Remakes the stored files of format 1 that StoredFormatTests opens. Once a release has written that format, keep them as they are:
# a change that they no longer pass needs a new format, and a reader for the old one.
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"
fixtures=$root/tests/Demon.EndToEnd.Tests/Fixtures/format-1
demon train "$fixtures/experiment.toml" --no-report --out run >/dev/null
demon sweep "$fixtures/experiment.toml" --vary search.algorithm=ga --no-report --out sweep >/dev/null
rm {run,sweep/point-1}/checkpoints/generation-0000000.checkpoint
find run sweep \( -name .lock -o -name demon.log -o -name status.json \) -delete
rm -rf "$fixtures/run" "$fixtures/sweep"
cp -r run sweep "$fixtures"
