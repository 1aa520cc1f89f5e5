#!/bin/sh
# Builds app.wasm, which imports golem:tts, unless it is up to date.
set -eu
cd "$(dirname "$0")"
if [ -f app.wasm ] && [ -z "$(find app.ts wit/world.wit -newer app.wasm)" ]; then exit; fi
patchbay wit >/dev/null
npx --no jco componentize app.ts --wit wit --out app.wasm
