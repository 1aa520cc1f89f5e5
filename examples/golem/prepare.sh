#!/bin/sh
# Fetches the interfaces, and the three providers that golem.yaml links in. To change vendor, change a name.
set -eu
cd "$(dirname "$0")"

patchbay wit .
cp "$(patchbay path stt-deepgram --host golem-1.2)" stt.wasm
cp "$(patchbay path vector-memory --host golem-1.2)" vector.wasm
cp "$(patchbay path tts-elevenlabs --host golem-1.2)" tts.wasm
