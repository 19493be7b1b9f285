# For a comment on each merge request, set a masked variable FAULTCAST_TOKEN with the `api` scope.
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
    - faultcast check --also gitlab=gl-code-quality-report.json ${FAULTCAST_TOKEN:+--post}
  artifacts:
    reports:
      codequality: gl-code-quality-report.json
