# For Golem 1.2.2 and later 1.2 releases. Run ./prepare.sh first.

witDeps:
  - deps

components:
  example:notes:
    sourceWit: wit
    generatedWit: wit-generated
    componentWasm: worker.wasm
    linkedWasm: golem-temp/notes.wasm
    build:
      # With its clock on, the engine reads the time whenever it collects garbage, and a replay can then fail.
      - command: npx --no jco componentize worker.ts --wit wit-generated --out worker.wasm --disable fetch-event clocks random http
        sources: [worker.ts, wit]
        targets: [worker.wasm]

dependencies:
  example:notes:
    - { type: wasm, path: stt.wasm }
    - { type: wasm, path: vector.wasm }
    - { type: wasm, path: tts.wasm }
