import subprocess
import sys
from pathlib import Path

import pytest

from support.needs import ROOT, program


@pytest.fixture
def units(tmp_path):
    """As shipped, but for where the command is installed."""
    for unit in ROOT.glob("deploy/systemd/pumpwatch*"):
        installed = unit.read_text().replace("/opt/pumpwatch/bin", str(Path(sys.executable).parent))
        (tmp_path / unit.name).write_text(installed)
    return sorted(tmp_path.iterdir())


def analyze(*arguments):
    done = subprocess.run([program("systemd-analyze"), *arguments], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stderr


def test_systemd_finds_no_fault(units):
    assert len(units) == 3
    assert "pumpwatch" not in analyze("verify", *units)  # a misspelt key is only a warning


def test_the_services_are_exposed_by_at_most_2_of_10(units):
    analyze(
        "security", "--offline=true", "--threshold=20", *(one for one in units if one.suffix == ".service")
    )
