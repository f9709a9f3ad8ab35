# Builds the browser's armlab and tests it in Chromium, for the Pages and Release workflows.
name: Site

on: workflow_call

jobs:
  build:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v6
      - name: Install the tools
        run: |
          sudo apt-get update
          sudo apt-get install -y xvfb mesa-vulkan-drivers libxkbcommon-x11-0
          rustup default 1.95
          rustup target add wasm32-unknown-unknown
          cargo install wasm-bindgen-cli --version "$(grep -A1 '^name = "wasm-bindgen"$' Cargo.lock | cut -s -d '"' -f 2 | tail -1)"
          npm install --global binaryen
          sudo apt-get install --yes libdeflate-tools
      - run: web/build site
      - run: cargo build --release --locked
      - run: .ci/web target/release/armlab site
      - uses: actions/upload-artifact@v7
        with:
          name: site
          path: site
