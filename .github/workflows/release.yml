# Builds a tagged version's wheels, binaries and site, tries each, and attaches them to a draft release.
name: Release

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

jobs:
  desktop:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-24.04, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    env:
      # Where Share's links point.
      ARMLAB_SITE: https://${{ github.repository_owner }}.github.io/${{ github.event.repository.name }}/
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.12"
      - run: rustup default 1.95
      - run: pip install --requirement release/requirements.txt
      - run: release/build dist
      - if: runner.os == 'Linux'
        run: release/build --headless dist && .ci/portable dist/*.tar.gz
      - name: Try the wheel
        run: |
          pip install dist/armlab-*.whl
          armlab run hand_race
          python -c "from armlab.vector import ArmsEnv; print(ArmsEnv(4).reset(seed=0)[0])"
      - uses: actions/upload-artifact@v7
        with:
          name: release-${{ matrix.os }}
          path: dist

  site:
    uses: ./.github/workflows/site.yml

  publish:
    needs: [desktop, site]
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v8
        with:
          pattern: release-*
          merge-multiple: true
          path: dist
      - uses: actions/download-artifact@v8
        with:
          name: site
          path: armlab-web
      - run: tar -czf "dist/armlab-${GITHUB_REF_NAME#v}-web.tar.gz" armlab-web
      - run: gh release create "$GITHUB_REF_NAME" --draft --repo "$GITHUB_REPOSITORY" dist/*
        env:
          GH_TOKEN: ${{ github.token }}
