# Builds each installer on its own system, installs it there and runs its self-test.
# A tag such as v1.2.0 also drafts a release with the three files.
name: Release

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
        # A Linux bundle runs on the system that built it and on later ones, so that is the oldest there is.
        os: [ubuntu-22.04, windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"

      - name: Check that the tag is the version
        if: github.ref_type == 'tag'
        run: test "$GITHUB_REF_NAME" = "v$(python -c 'from engine.version import VERSION; print(VERSION)')"

      - name: Install Qt's libraries
        if: runner.os == 'Linux'
        run: sudo apt-get update && xargs sudo apt-get install -y < installers/linux/build-packages.txt
      - name: Install NSIS
        if: runner.os == 'Windows'
        run: choco install nsis --no-progress -y

      - name: Build
        run: |
          pip install -c constraints.txt ".[installer]"
          pyinstaller build_installer.spec
          python -m installers

      - name: Try the bundle and the .deb
        if: runner.os == 'Linux'
        run: |
          sudo .ci/try-bundle dist/milkrun
          sudo .ci/try-deb dist/*.deb

      - name: Try the setup
        if: runner.os == 'Windows'
        shell: pwsh
        run: |
          function Run($program, $arguments) {
            $status = (Start-Process $program $arguments -WorkingDirectory $env:RUNNER_TEMP -Wait -PassThru).ExitCode
            if ($status) { throw "$program $arguments ended with $status" }
          }
          $setup = (Get-Item dist\*-setup.exe).FullName
          $folder = "$env:RUNNER_TEMP\Programmes à côté\Milkrun"
          $env:PATH = "$env:SystemRoot\System32"
          Run $setup "/S /D=$folder"
          if (-not (Test-Path "$env:LOCALAPPDATA\Milkrun\Cache\search-*\ready")) { throw "The planner was not prepared" }
          Run $setup "/S"
          & "$folder\milkrun.exe" --self-test
          if ($LASTEXITCODE) { throw "The self-test failed" }
          Run "$folder\milkrun-window.exe" "--self-test"
          Run "$folder\Uninstall Milkrun.exe" "/S"
          if (Test-Path "$folder\_internal") { throw "The program was not removed" }

      - name: Try the disk image
        if: runner.os == 'macOS'
        run: |
          app="$RUNNER_TEMP/Programmes à côté/Milkrun.app"
          hdiutil attach dist/*.dmg -mountpoint "$RUNNER_TEMP/image"
          ditto "$RUNNER_TEMP/image/Milkrun.app" "$app"
          cd /
          PATH=/nonexistent "$app/Contents/MacOS/milkrun-window" --self-test
          PATH=/nonexistent "$app/Contents/MacOS/milkrun" --version

      - uses: actions/upload-artifact@v4
        with:
          name: ${{ runner.os }}
          if-no-files-found: error
          path: |
            dist/*.deb
            dist/*.dmg
            dist/*-setup.exe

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
      - run: gh release create "$GITHUB_REF_NAME" --repo "$GITHUB_REPOSITORY" --draft --generate-notes ./*
        env:
          GH_TOKEN: ${{ github.token }}
