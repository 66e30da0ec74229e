"""What can be known of the containers without an engine."""

import os
import re
import shutil
import stat
import subprocess
import tomllib

import pytest
import yaml

from pumpwatch.service.workspace import SiteFile
from support.needs import ROOT, program

SERVICES = yaml.safe_load((ROOT / "deploy/compose.yaml").read_text())["services"]
DOCKERFILE = (ROOT / "deploy/Dockerfile").read_text()


def resolve(folder):
    docker = shutil.which("docker")
    has_plugin = docker and not subprocess.run([docker, "compose", "version"], capture_output=True).returncode
    command = [docker, "compose"] if has_plugin else [program("docker-compose")]
    environment = {name: os.environ[name] for name in ("PATH", "HOME") if name in os.environ}
    return subprocess.run([*command, "config"], cwd=folder, env=environment, capture_output=True, text=True)


def test_compose_accepts_the_file_and_publishes_only_on_loopback(prepared, variables):
    done = resolve(prepared)
    assert done.returncode == 0, done.stderr
    services = yaml.safe_load(done.stdout)["services"]
    ports = [port for service in services.values() for port in service.get("ports", ())]
    assert len(ports) == 4 and all("127.0.0.1" in str(port) for port in ports)
    assert services["pumpwatch"]["environment"]["PGPASSWORD"] == variables["DATABASE_PASSWORD"]


def test_compose_refuses_to_start_without_passwords(prepared):
    (prepared / ".env").unlink()
    done = resolve(prepared)
    assert done.returncode and "run ./prepare.sh" in done.stderr


def test_every_secret_must_be_set_and_is_one_that_prepare_makes(variables):
    settings = [pair for service in SERVICES.values() for pair in service.get("environment", {}).items()]
    secrets = [value for name, value in settings if re.search("PASSWORD|SECRET|TOKEN", name)]
    required = [re.fullmatch(r"\$\{(\w+):\?.*\}", value) for value in secrets]
    assert all(required) and {found[1] for found in required} == set(variables) - {"COMPOSE_PROJECT_NAME"}
    assert not [value for _, value in settings if re.search(r"://[^/]*:[^/]*@", value)]


def test_prepare_makes_private_passwords_that_differ(prepared, variables):
    del variables["COMPOSE_PROJECT_NAME"]
    assert len(set(variables.values())) == len(variables)
    assert all(re.fullmatch("[0-9a-f]{48}", value) for value in variables.values())
    modes = {".env": 0o600, "secrets": 0o700, "secrets/metrics_token": 0o644, "site/site.yaml": 0o644}
    assert {name: stat.S_IMODE((prepared / name).stat().st_mode) for name in modes} == modes


def test_prepare_keeps_what_is_there(prepared):
    own = {".env": "GRAFANA_PASSWORD=mine", "site/site.yaml": "# mine", "secrets/metrics_token": "mine"}
    for name, text in own.items():
        (prepared / name).write_text(text)
    subprocess.run([prepared / "prepare.sh"], check=True, capture_output=True)
    assert {name: (prepared / name).read_text().splitlines()[0] for name in own} == own
    assert (prepared / ".env").read_text().count("GRAFANA_PASSWORD") == 1


def test_the_example_site_is_valid_with_what_its_container_is_given(prepared, variables):
    given = {name: variables.get(name, "") for name in SERVICES["pumpwatch"]["environment"]}
    assert list(SiteFile(prepared / "site/site.yaml", given).read().stations) == ["north"]


def test_every_file_that_compose_names_exists(prepared):
    named = re.findall(r"(?<!run )\./[\w./]+", (prepared / "compose.yaml").read_text())
    build = SERVICES["pumpwatch"]["build"]
    named.append(f"{build['context']}/{build['dockerfile']}")
    assert len(named) > 10 and not [name for name in named if not (prepared / name).exists()]


def test_a_build_gets_the_whole_package_and_no_secret():
    lines = (ROOT / ".dockerignore").read_text().splitlines()
    let_in = {path for line in lines if line.startswith("!") for path in ROOT.glob(line[1:])}
    packages = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]["packages"]
    needed = {name.split(".")[1] for name in packages if "." in name}
    needed |= {
        "README.md",
        "py.typed",
        "pyproject.toml",
        "uv.lock",
        *re.findall(r"/source/(\S+)", DOCKERFILE),
    }
    assert "*" in lines and let_in == {*ROOT.glob("*.py"), *(ROOT / name for name in needed)}


@pytest.mark.parametrize(
    "image",
    [
        *re.findall(r"^FROM (?!base)(\S+)", DOCKERFILE, re.MULTILINE),
        *(service["image"] for service in SERVICES.values() if "image" in service),
    ],
)
def test_an_image_is_pinned_and_names_no_registry(image):
    assert re.fullmatch(r"([a-z]+/)?[a-z-]+:v?\d+\.\d+[\w.-]*", image)


def test_the_scripts_pass_shellcheck():
    done = subprocess.run(
        [program("shellcheck"), *ROOT.glob("deploy/**/*.sh")], capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout
