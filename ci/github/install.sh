#!/usr/bin/env bash
# Installs the Faultcast that this action came with, apart from the job's own packages.
set -euo pipefail
# shellcheck source=ci/github/python.sh
. "$GITHUB_ACTION_PATH/../github/python.sh" # The probe's action runs this script too.

cd "$RUNNER_TEMP" # In the checkout, `python -m` would import the project's files.
"$PYTHON" -m venv --clear --without-pip faultcast-env
"$PYTHON" -m pip --python faultcast-env install --quiet --disable-pip-version-check "$GITHUB_ACTION_PATH/../.."
