#!/usr/bin/env bash
# Runs the check, and passes its verdict to later steps.
set -eo pipefail
# shellcheck source=ci/github/python.sh
. "$GITHUB_ACTION_PATH/python.sh"

programs="$RUNNER_TEMP/faultcast-env/bin"
[ -d "$programs" ] || programs="$RUNNER_TEMP/faultcast-env/Scripts"
report="$RUNNER_TEMP/faultcast.json"
rm -f "$report"

arguments=(--format github --also "json=$report")
[ "$POST" != true ] || arguments+=(--post)
[ -z "$SARIF" ] || arguments+=(--also "sarif=$SARIF")
probe="$RUNNER_TEMP/faultcast-probe/faultcast-probe.json"
[ ! -f "$probe" ] || arguments+=(--probe "$probe")
read -r -d '' -a more <<<"$ARGS" || true # `read` fails at the end of its input.

status=0
FAULTCAST_CACHE="$RUNNER_TEMP/faultcast-cache" "$programs/faultcast" check "${arguments[@]}" "${more[@]}" ||
  status=$?

if [ -f "$report" ]; then
  verdict=$("$programs/python" -I -c 'import json, sys; print(json.load(sys.stdin.buffer)["verdict"], end="")' <"$report")
  printf 'verdict=%s\nreport=%s\n' "$verdict" "$report" >>"$GITHUB_OUTPUT"
fi
exit "$status"
