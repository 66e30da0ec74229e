import json
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from support.needs import ROOT


@pytest.fixture(scope="session")
def dashboards():
    paths = sorted(ROOT.glob("deploy/grafana/dashboards/*.json"))
    return {path.stem: json.loads(path.read_text(encoding="utf-8")) for path in paths}


@pytest.fixture
def prepared(tmp_path):
    """A copy of deploy/ after prepare.sh, without whatever this checkout's owner has put there."""
    own = shutil.ignore_patterns(".env", "secrets", "site", "compose.override.yaml")
    folder = Path(shutil.copytree(ROOT / "deploy", tmp_path / "deploy", ignore=own))
    subprocess.run([folder / "prepare.sh"], check=True, capture_output=True)
    return folder


@pytest.fixture
def variables(prepared):
    return dict(re.findall(r"(\w+)=(.*)", (prepared / ".env").read_text()))
