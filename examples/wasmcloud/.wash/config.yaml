build:
  command: ../http-app/build.sh && cp "$(patchbay path tts-elevenlabs)" provider.wasm
  component_path: ../http-app/app.wasm

wit:
  skip_fetch: true

dev:
  address: 127.0.0.1:8000
  components:
    - name: provider
      file: provider.wasm

workload:
  environment:
    secretFrom: [provider]

secrets:
  provider:
    file: .env
