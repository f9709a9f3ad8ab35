# Builds the browser's armlab, tests it in Chromium, and publishes it on GitHub Pages.
# In the repository's settings, Pages must have "GitHub Actions" as its source.
name: Pages

on:
  push:
    branches: [main]
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: pages

jobs:
  build:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v5
      - name: Install the tools
        run: |
          sudo apt-get update
          sudo apt-get install -y xvfb mesa-vulkan-drivers libxkbcommon-x11-0
          rustup target add wasm32-unknown-unknown
          cargo install wasm-bindgen-cli --version "$(grep -A1 '^name = "wasm-bindgen"$' Cargo.lock | cut -s -d '"' -f 2 | tail -1)"
          npm install --global binaryen
      - run: web/build site
      - run: cargo build --release --locked
      - run: .ci/web target/release/armlab site
      - uses: actions/upload-pages-artifact@v4
        with:
          path: site

  publish:
    needs: build
    runs-on: ubuntu-24.04
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - id: deployment
        uses: actions/deploy-pages@v4
