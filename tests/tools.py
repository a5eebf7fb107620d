"""Programs that some tests need and a developer's machine may lack."""

import os
import shutil
import subprocess

import pytest


def require(condition, reason):
    if not condition:
        (pytest.fail if os.environ.get("CUTLAB_REQUIRE_TOOLS") else pytest.skip)(reason)


def browse(url, folder, *options):
    """The page's document after its scripts have run in headless Chromium."""
    require(shutil.which("chromium"), "chromium is not installed")
    flags = "headless disable-gpu disable-quic no-first-run disable-background-networking disable-sync"
    command = ["chromium", *(f"--{flag}" for flag in flags.split()), "--disable-component-update"]
    command += ["--no-sandbox"] * (os.geteuid() == 0)
    command += [f"--user-data-dir={folder / 'browser'}", *options, "--dump-dom", url]
    return subprocess.run(command, capture_output=True, text=True, timeout=90, check=True).stdout
