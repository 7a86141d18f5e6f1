#!/usr/bin/env bash
# Builds darn for Windows and tries it under wine: the batch tests, and the editor. Then checks its types for macOS.
#
# On Debian 12 it needs these packages, and `pip install ziglang`:
#   rustc-web cargo-web rust-web-src gcc-mingw-w64-x86-64 wine wine64 tmux
set -euo pipefail
cd "$(dirname "$0")/.."
out=$PWD/target/cross
mkdir -p "$out"

# Debian's compiler comes with the sources of its library, and so can build for any target.
cross() {
    RUSTC=/usr/bin/rustc RUSTC_BOOTSTRAP=1 /usr/bin/cargo "$1" -Zbuild-std --locked --target-dir "$out" -p darn-editor --target "$2" \
        --config profile.dev.package.darn-engine.opt-level=0
}
cross build x86_64-pc-windows-gnu
built=$out/x86_64-pc-windows-gnu/debug

# Wine 8 lacks the library from which Rust takes random numbers. This stand-in is for the test alone.
x86_64-w64-mingw32-gcc -shared -x c - -o "$built/bcryptprimitives.dll" -ladvapi32 <<'END'
unsigned char SystemFunction036(void *bytes, unsigned long count);
__declspec(dllexport) int ProcessPrng(void *bytes, unsigned long long count) { return SystemFunction036(bytes, count); }
END
export WINEPREFIX=$out/wine WINEDEBUG=-all
printf '#!/bin/sh\nWINEPREFIX=%q WINEDEBUG=-all LANG=C.UTF-8 exec wine %q "$@"\n' "$WINEPREFIX" "$built/darn.exe" >"$out/darn"
chmod +x "$out/darn"
wineboot --init >/dev/null 2>&1
wineserver --wait
wineserver --persistent=60 </dev/null >/dev/null 2>&1
wineboot </dev/null >/dev/null 2>&1

mapfile -t skipped < <(sed -n 's/^[a-z]/--skip=&/p' tools/windows-skipped.txt)
DARN_TESTED=$out/darn cargo test --workspace --test batch -- "${skipped[@]}"

# The editor: type, accept and save; cut, and paste in a second darn; be killed, and get the unsaved work back.
# Wine's console takes Ctrl+C for a signal in any mode and ignores escape sequences, so only the files are looked at.
work=$(mktemp -d)
tmux() { command tmux -u -S "$work/socket" "$@"; }
trap 'tmux kill-server 2>/dev/null || true; rm -r "$work"' EXIT
start() { tmux new-session -d -c "$work" -x 100 -y 24 "$out/darn" "$1" && sleep 5; }
press() { for key; do tmux send-keys "$key" && sleep 1; done; }
printf 'x = 1\r\n' >"$work/a.py"
start a.py
press Down 'print(max(x, 2' Tab C-s Up C-x
printf 'x = 1\r\nprint(max(x, 2))' | cmp - "$work/a.py"
start b.py
press C-v C-s
grep -q 'x = 1' "$work/b.py"
wine taskkill /f /im darn.exe >/dev/null
sleep 1
start a.py
press C-r C-s C-q
printf 'print(max(x, 2))' | cmp - "$work/a.py"
echo "Under wine, the editor types, accepts, copies, saves and recovers."

printf '#!/bin/sh\nexec python3 -m ziglang cc -target aarch64-macos "$@"\n' >"$out/macos-cc"
chmod +x "$out/macos-cc"
CRATE_CC_NO_DEFAULTS=1 CC_aarch64_apple_darwin=$out/macos-cc AR_aarch64_apple_darwin=ar cross check aarch64-apple-darwin
