name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  linux:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - uses: mamba-org/setup-micromamba@v2
      - run: .ci/run

  windows-and-macos:
    strategy:
      fail-fast: false
      matrix:
        os: [windows-latest, macos-latest]
        python: ["3.11", "3.13"]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
      - run: python -m pip install -e ".[test]"
      # With CI unset, the tests that need LibreOffice or the validator are skipped.
      - run: env -u CI python -m pytest -n auto --dist loadfile
        shell: bash

  packages:
    needs: [linux, windows-and-macos]
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - uses: mamba-org/setup-micromamba@v2
      - run: sudo apt-get update && sudo apt-get install -y nsis
      - run: python -m pip install -e ".[installer]"
      - run: python -m build --wheel
      - run: python -m installer.build
      - uses: actions/upload-artifact@v4
        with:
          name: xlmaint
          path: dist/

  installer-on-windows:
    needs: packages
    runs-on: windows-latest
    steps:
      - uses: actions/download-artifact@v4
        with:
          name: xlmaint
      - run: |
          Start-Process .\xlmaint-setup.exe -ArgumentList /S -Wait
          & "$env:LOCALAPPDATA\Programs\xlmaint\xlmaint.cmd" doctor
