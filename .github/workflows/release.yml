# Builds the archives for Linux, macOS and Windows. A version tag also drafts a release with them.
name: release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          # An old glibc, so that the archive runs on most distributions.
          - { os: ubuntu-22.04, program: segue }
          - { os: macos-latest, program: Segue.app/Contents/MacOS/Segue, options: --universal }
          - { os: windows-latest, program: segue.exe }
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v4
      - run: rustup update stable --no-self-update
      - if: runner.os == 'macOS'
        run: rustup target add aarch64-apple-darwin x86_64-apple-darwin
      - run: cargo xtask dist ${{ matrix.options }}
      - name: Render the demo with the packaged program
        shell: bash
        run: target/dist/segue-*/${{ matrix.program }} render --demo -o demo.wav
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ runner.os }}
          path: |
            target/dist/*.tar.gz
            target/dist/*.zip
          if-no-files-found: error

  draft:
    if: github.ref_type == 'tag'
    needs: build
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" --repo "$GITHUB_REPOSITORY" --draft --generate-notes segue-*
        env:
          GH_TOKEN: ${{ github.token }}
