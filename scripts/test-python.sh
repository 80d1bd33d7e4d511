#!/usr/bin/env bash
# Builds the wheel, installs it in an environment of its own, and lints and tests the Python code.
# Needs Go and Python 3.11 or later; installs the rest.
set -euo pipefail
cd "$(dirname "$0")/../python"

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
python3 -m venv "$scratch/venv"
PATH=$scratch/venv/bin:$PATH
export PIP_DISABLE_PIP_VERSION_CHECK=1

pip install --quiet --requirement requirements-dev.txt
ruff check ..
ruff format --check ..
mypy

pip wheel --quiet --no-deps --no-build-isolation --wheel-dir "$scratch" .
pip install --quiet "$scratch"/augmatch-*.whl
augmatch --version
pytest --quiet
