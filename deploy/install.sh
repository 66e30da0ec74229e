#!/bin/sh
# Installs pumpwatch into a virtual environment, with the versions and hashes of uv.lock.
set -eu
target=$(realpath -m "${1:?Give the folder to install into, like /opt/pumpwatch.}")
cd "$(dirname "$0")/.."
tools=$(mktemp -d)
trap 'rm -r "$tools"' EXIT
umask 022
export UV_NO_CACHE=1 UV_COMPILE_BYTECODE=1

python3 -m venv "$tools"
"$tools/bin/pip" install --quiet --disable-pip-version-check --no-cache-dir \
    "uv==$(sed -n '/^name = "uv"$/{n;s/version = "\(.*\)"/\1/p;}' uv.lock)"
uv() { "$tools/bin/uv" --quiet "$@"; }

uv export --frozen --no-emit-project --no-dev --output-file "$tools/running.txt"
uv export --frozen --no-emit-project --only-dev --no-hashes --output-file "$tools/building.txt"
python3 -m venv --without-pip "$target"
uv pip sync --python "$target/bin/python" --require-hashes "$tools/running.txt"
rm -rf build pumpwatch.egg-info # setuptools would install what an earlier release left there
uv pip install --python "$target/bin/python" --no-deps --build-constraints "$tools/building.txt" .
