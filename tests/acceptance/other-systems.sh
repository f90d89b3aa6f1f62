#!/usr/bin/env bash
# The Windows build under Wine and the Arm64 build under QEMU give the pinned bytes, and so does a Linux coordinator whose only worker is
# the Windows one. Needs Debian on x64, and takes ten minutes:
#   apt-get install --no-install-recommends wine wine64 qemu-user-static libc6-arm64-cross libstdc++6-arm64-cross
# BUILDS names a folder in which the builds are kept from one run to the next; empty it when the source changes.
# shellcheck source=tests/acceptance/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"
builds=${BUILDS:-$work/builds}
pinned=$root/tests/Demon.EndToEnd.Tests/Fixtures/pinned
cp "$pinned"/*.toml .
experiments=(small erasure steady)

fail() {
  echo "FAILED: $1"
  tail -n 20 ./*.log
  exit 1
}

publish() {
  [[ -d $builds/$1 ]] || dotnet publish "$root/src/Demon.Cli" --configuration Release --verbosity quiet --disable-build-servers \
    --runtime "$1" --self-contained -p:PublishReadyToRun=true -p:RunAnalyzers=false --artifacts-path "$builds/obj" --output "$builds/$1"
}

# expect_pinned DIR DESCRIPTION, for the experiment $name.
expect_pinned() {
  local hash
  hash=$(cat "$1/protocol.json" "$1/history.csv" | sha256sum)
  [[ ${hash%% *} == "$(<"$pinned/$name.sha256")" ]] || fail "$2 gave other bytes for $name.toml than the pinned ones"
  echo "$2: the pinned bytes of $name.toml."
}

export WINEPREFIX=$builds/wine WINEDEBUG=-all

# Under Wine 8, .NET 10 crashes when it frees code that it has mapped twice. Any program that sets a property by reflection shows that.
windows() { DOTNET_EnableWriteXorExecute=0 env -u DOTNET_ROOT wine "$builds/win-x64/demon.exe" "$@"; }

# The two settings spare QEMU code that is mapped twice, and the collector's huge reservation. There is no Arm64 OpenSSL: none is needed.
arm() {
  DOTNET_EnableWriteXorExecute=0 DOTNET_GCHeapHardLimit=0x20000000 \
    qemu-aarch64-static -L /usr/aarch64-linux-gnu "$builds/linux-arm64/demon" "$@"
}

for tool in wine qemu-aarch64-static; do
  command -v "$tool" >/dev/null || { echo "There is no $tool. Install the packages named at the top of $0." >&2 && exit 2; }
done

publish win-x64
for name in "${experiments[@]}"; do
  windows train "$name.toml" --no-report --out "windows-$name" &>windows.log || fail "the Windows build did not run"
  expect_pinned "windows-$name" "Windows under Wine"

  # Without TLS, because Wine 8 cannot import the private key.
  dotnet "$DEMON_DLL" train "$name.toml" --no-report --out "mixed-$name" --threads 0 --listen 127.0.0.1:0 --address-file "$name.address" \
    &>coordinator.log &
  coordinator=$!
  while [[ ! -e $name.address ]] && kill -0 "$coordinator"; do sleep 0.2; done
  windows worker --join "$(<"$name.address")" --threads 1 --give-up-after 120 &>worker.log || fail "the Windows worker failed"
  wait "$coordinator" || fail "the coordinator failed"
  expect_pinned "mixed-$name" "A Windows worker with a Linux coordinator"
done
wineserver --wait

publish linux-arm64
for name in "${experiments[@]}"; do
  arm train "$name.toml" --no-report --out "arm-$name" &>arm.log || fail "the Arm64 build did not run"
  expect_pinned "arm-$name" "Arm64 under QEMU"
done
echo PASSED
