# Faultcast's check as a GitLab job. See docs/guides/ci.md.
#
#   FAULTCAST_SOURCE   what pip installs, such as git+https://HOST/GROUP/faultcast.git@COMMIT
#   FAULTCAST_ARGS     more arguments for `faultcast check`, separated by spaces
#   FAULTCAST_TOKEN    an access token with the `api` scope, masked but not protected, to keep the report in a comment
faultcast:
  stage: test
  image: python:3.13
  needs: []
  interruptible: true
  inherit:
    default: [tags]
  rules:
    - if: $CI_PIPELINE_SOURCE == "merge_request_event"
    - if: $CI_COMMIT_BRANCH == $CI_DEFAULT_BRANCH
  variables:
    GIT_DEPTH: "0"
    FAULTCAST_CACHE: $CI_PROJECT_DIR/.faultcast-cache/entries
    PIP_CACHE_DIR: $CI_PROJECT_DIR/.faultcast-cache/pip
  cache:
    key: faultcast
    paths: [.faultcast-cache]
    when: always
  script:
    # A project's own GIT_DEPTH variable outranks the one above.
    - |
      if [ "$(git rev-parse --is-shallow-repository)" = true ]; then
        git fetch --quiet --no-tags --no-recurse-submodules --unshallow origin \
          '+refs/heads/*:refs/remotes/origin/*' "$(git rev-parse HEAD)"
      fi
    - pip install --quiet "${FAULTCAST_SOURCE:?Set it to where pip finds Faultcast}"
    - request=${CI_MERGE_REQUEST_IID:-${CI_OPEN_MERGE_REQUESTS:-}}
    - if [ -f faultcast-probe.json ]; then probe=faultcast-probe.json; fi # From probe.yml.
    - |
      # shellcheck disable=SC2086
      faultcast check --also gitlab=gl-code-quality-report.json --also html=faultcast.html \
        ${request:+--post} ${probe:+--probe $probe} ${FAULTCAST_ARGS:-}
  artifacts:
    when: always
    expose_as: Faultcast report
    paths: [faultcast.html]
    reports:
      codequality: gl-code-quality-report.json
