#!/usr/bin/env bash
# Completes a shallow checkout, and names this version of Faultcast for the cache keys.
set -euo pipefail
# shellcheck source=ci/github/trust.sh
. "$GITHUB_ACTION_PATH/trust.sh"

if [ "$(git rev-parse --is-shallow-repository)" = true ]; then
  # A pull request's merge commit is on no branch, so it is asked for by its id.
  GIT_TERMINAL_PROMPT=0 git fetch --quiet --no-tags --no-recurse-submodules --unshallow origin \
    '+refs/heads/*:refs/remotes/origin/*' "$(git rev-parse HEAD)" ||
    echo "::warning title=Faultcast::The history could not be fetched. Give actions/checkout 'fetch-depth: 0'."
fi

cd "$GITHUB_ACTION_PATH/../.."
stamp=$(
  {
    echo "$PYTHON $RUNNER_TEMP" # A virtual environment holds both paths.
    find pyproject.toml analyzer models -type f ! -name '*.pyc' -print0 | LC_ALL=C sort -z | xargs -0 cat
  } | git hash-object --stdin
)
echo "stamp=$stamp" >>"$GITHUB_OUTPUT"
