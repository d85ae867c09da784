name: Tests

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  debian:
    runs-on: ubuntu-latest
    container:
      image: debian:12
      options: --init --shm-size=1g
    steps:
      - uses: actions/checkout@v4
      - run: .ci/run

  kit:
    runs-on: ubuntu-latest
    container: debian:12
    steps:
      - uses: actions/checkout@v4
      - run: .ci/packages make
      - run: make setup kit
      - uses: actions/upload-artifact@v4
        with:
          name: kit
          path: build/kit

  macos:
    needs: kit
    strategy:
      matrix:
        runner: [macos-15, macos-15-intel]
    runs-on: ${{ matrix.runner }}
    steps:
      - uses: actions/download-artifact@v4
        with:
          name: kit
      - run: brew install luajit
      - run: sh spec/dist/run_kit macos luajit

  windows:
    needs: kit
    runs-on: windows-latest
    steps:
      - uses: actions/download-artifact@v4
        with:
          name: kit
      - run: sh spec/dist/run_kit windows ./luajit.exe
        shell: bash
