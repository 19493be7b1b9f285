# Adds mutation testing to the check. Include it after faultcast.yml. See docs/guides/ci.md.
#
#   FAULTCAST_PROBE_COMMAND   the shell command that builds and tests the project
#   FAULTCAST_PROBE_ARGS      more arguments for `faultcast probe`, separated by spaces
#
# Give faultcast-probe the `image` and `before_script` that the tests need, with Python 3.11 or later.
# Limit FAULTCAST_TOKEN to the environment `faultcast`, which only the check has.
faultcast-probe:
  stage: test
  image: python:3.13
  needs: []
  interruptible: true
  allow_failure: true
  rules:
    - if: $CI_PIPELINE_SOURCE == "merge_request_event"
  variables:
    GIT_DEPTH: "0"
  script:
    - |
      if [ -n "${FAULTCAST_TOKEN:-}" ]; then
        echo "The tests could read FAULTCAST_TOKEN. Set that variable's environment scope to faultcast." >&2
        exit 2
      fi
    - tools=$(mktemp -d)
    - python3 -I -m venv --without-pip "$tools"
    - python3 -I -m pip --python "$tools" install --quiet "${FAULTCAST_SOURCE:?Set it to where pip finds Faultcast}"
    - |
      # shellcheck disable=SC2086
      "$tools/bin/faultcast" probe --output faultcast-probe.json ${FAULTCAST_PROBE_ARGS:-} -- \
        sh -ec "${FAULTCAST_PROBE_COMMAND:?Set it to the command that runs the tests}"
  artifacts:
    paths: [faultcast-probe.json]

faultcast:
  needs:
    - job: faultcast-probe
      optional: true
  environment:
    name: faultcast
    action: verify
