name: Release

on:
  push:
    tags: ["v*"]

permissions:
  contents: write

jobs:
  release:
    runs-on: ubuntu-latest
    timeout-minutes: 120
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20
          cache: npm
      - run: npm ci
      - run: npm test
      - run: npm run build:components -- --host all
      - run: npm run build:components -- --host all --engine quickjs
      - name: Name each file after its folder, and add checksums
        run: |
          mkdir release
          (cd dist && find . -name '*.wasm' | while read -r file; do cp "$file" "../release/$(echo "${file#./}" | tr / _)"; done)
          npm pack --pack-destination release
          npm run pack:sdk -- release
          (cd release && sha256sum -- * > ../SHA256SUMS)
      - run: gh release create "$GITHUB_REF_NAME" --generate-notes release/* SHA256SUMS
        env:
          GH_TOKEN: ${{ github.token }}
