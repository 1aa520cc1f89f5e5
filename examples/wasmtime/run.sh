#!/bin/sh
# Serves the HTTP app on Wasmtime. The settings come from your environment.
set -eu
cd "$(dirname "$0")"
provider=${PROVIDER:-tts-elevenlabs}

../http-app/build.sh
wac plug --plug "$(patchbay path "$provider")" ../http-app/app.wasm --output composed.wasm
exec wasmtime serve -S cli,inherit-env --addr "127.0.0.1:${PORT:-8000}" composed.wasm
