#!/usr/bin/env bash
# Uses `demon watch` in a real browser: watch.sh [cluster] [large] [sweep], by default all three.
# Needs Linux, Chromium (CHROMIUM names it) and Node.js, and installs playwright-core with npm. SCREENSHOTS names a folder for pictures.
# shellcheck source=tests/acceptance/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"
npm install --silent --no-audit --no-fund --prefix . playwright-core@1.56
cp "$root"/tests/acceptance/watch/*.mjs .
export DEMON_DLL CHROMIUM=${CHROMIUM:-$(command -v chromium)}
(($# > 0)) || set -- cluster large sweep
for check; do node "$check.mjs"; done
