#!/bin/sh
# Builds the Python caller, plugs a store into it, and calls it on Wasmtime.
set -eu
cd "$(dirname "$0")"
provider=${PROVIDER:-vector-memory}

patchbay wit >/dev/null
componentize-py --quiet --wit-path wit --world colours componentize app --output app.wasm
wac plug --plug "$(patchbay path "$provider")" app.wasm --output composed.wasm
wasmtime run -S http,inherit-env,inherit-network,allow-ip-name-lookup --invoke 'nearest(250, 60, 200)' composed.wasm
