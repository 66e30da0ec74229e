import re
import tomllib
from importlib.metadata import version

import pytest
from packaging.requirements import Requirement

from support.needs import ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))


@pytest.mark.parametrize(
    ("library", "module", "next_break", "adapter"),
    [("paho-mqtt", "paho", 0, ["buffering", "session"]), ("pymodbus", "pymodbus", 1, ["framing"])],
)
def test_a_library_that_changes_its_interface_is_pinned_and_has_one_adapter(
    library, module, next_break, adapter
):
    """`next_break` is the place in the version number at which the library has broken its callers."""
    (pin,) = (one for one in map(Requirement, PROJECT["project"]["dependencies"]) if one.name == library)
    tested = [int(part) for part in version(library).split(".")[:2]]
    breaking = [*tested[:next_break], tested[next_break] + 1]
    assert version(library) in pin.specifier and ".".join(map(str, breaking)) not in pin.specifier

    folders = [ROOT.joinpath(*name.split(".")[1:]) for name in PROJECT["tool"]["setuptools"]["packages"]]
    sources = [path for folder in folders for path in folder.glob("*.py")]
    importing = re.compile(rf"^\s*(from|import) {module}\b", re.MULTILINE)
    assert sorted(one.stem for one in sources if importing.search(one.read_text(encoding="utf-8"))) == adapter
