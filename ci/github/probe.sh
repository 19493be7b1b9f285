#!/usr/bin/env bash
# Seeds faults in the change, and leaves the result for the job that runs the check.
set -eo pipefail
# shellcheck source=ci/github/python.sh
. "$GITHUB_ACTION_PATH/../github/python.sh"
# shellcheck source=ci/github/trust.sh
. "$GITHUB_ACTION_PATH/../github/trust.sh"

programs="$RUNNER_TEMP/faultcast-env/bin"
[ -d "$programs" ] || programs="$RUNNER_TEMP/faultcast-env/Scripts"
read -r -d '' -a more <<<"$FAULTCAST_ARGS" || true # `read` fails at the end of its input.

"$programs/faultcast" probe --output "$RUNNER_TEMP/faultcast-probe.json" "${more[@]}" -- \
  bash -eo pipefail -c "$FAULTCAST_COMMAND"
