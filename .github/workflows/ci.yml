name: Test and package

on:
  push:
    branches: [main]
    tags: ['v*']
  pull_request:

permissions:
  contents: read

jobs:
  desktop:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 24
          cache: npm
      - name: Install the tests' peers
        if: runner.os == 'Linux'
        run: |
          sudo apt-get update
          sudo apt-get install -y socat xvfb can-utils jq mosquitto tshark python3-can python3-canmatrix
      - run: npm ci
      - run: npm test
      - run: npm run test:install
        if: runner.os != 'Windows'
      - run: npm run package
        # A package is worth trying also where a test has failed.
        if: ${{ !cancelled() }}
      - uses: actions/upload-artifact@v4
        if: ${{ !cancelled() }}
        with:
          name: pitwall-${{ runner.os }}
          path: |
            release/*.AppImage
            release/*.deb
            release/*.exe
            release/*.dmg
          if-no-files-found: error
