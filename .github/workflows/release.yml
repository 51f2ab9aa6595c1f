# Packs a tag such as v0.1.0, runs the packages, and makes a draft release of them.
name: Release

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

jobs:
  pack:
    strategy:
      matrix:
        include:
          # The checks install Debian's packages.
          - { runner: ubuntu-24.04, container: "rust:1.95-bookworm", platforms: linux-x64 linux-arm64 windows-x64 playground }
          - { runner: macos-15, platforms: macos-arm64 }
          - { runner: macos-15-intel, platforms: macos-x64 }
    runs-on: ${{ matrix.runner }}
    container: ${{ matrix.container }}
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-node@v5
        with:
          node-version: 20
      - if: matrix.container
        run: apt-get update && apt-get install -y python3-pip
      - name: The tag names the version
        run: grep -Fx "version = \"${GITHUB_REF_NAME#v}\"" server/Cargo.toml
      - run: rustup default 1.95
      - run: .ci/release ${{ matrix.platforms }}
      - run: .ci/release-check ${{ matrix.platforms }}
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.runner }}
          path: target/packages

  draft:
    needs: pack
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v5
        with:
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" --repo "$GITHUB_REPOSITORY" --draft --generate-notes ./*
        env:
          GH_TOKEN: ${{ github.token }}
