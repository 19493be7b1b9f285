# For a comment on each merge request, set a variable FAULTCAST_TOKEN, masked but not protected,
# to a project access token with the Reporter role and the `api` scope.
# To add `faultcast probe`, run the tests in a job of their own, with no token: see Faultcast's docs/guides/ci.md.
faultcast:
  stage: @STAGE@
  image: python:3.13
  needs: []
  interruptible: true
  inherit:
    default: [tags]
@RULES@  variables:
    GIT_DEPTH: "0"
    FAULTCAST_SOURCE: @SOURCE@
    FAULTCAST_CACHE: $CI_PROJECT_DIR/.faultcast-cache/entries
    PIP_CACHE_DIR: $CI_PROJECT_DIR/.faultcast-cache/pip
  cache:
    key: faultcast
    paths: [.faultcast-cache]
    when: always
  script:
    - pip install --quiet "$FAULTCAST_SOURCE"
    - request=${CI_MERGE_REQUEST_IID:-${CI_OPEN_MERGE_REQUESTS:-}}
    - faultcast check --also gitlab=gl-code-quality-report.json ${request:+--post}
  artifacts:
    reports:
      codequality: gl-code-quality-report.json
