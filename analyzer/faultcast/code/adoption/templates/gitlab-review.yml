# This job runs the merge request's code beside the model's key: see Faultcast's docs/guides/review.md.
# Limit @KEY@ to the environment `faultcast-review`, and FAULTCAST_TOKEN to the environment `faultcast`.
faultcast-review:
  stage: .post
  image: python:3.13 # Or the one that your tests need, with Python 3.11 or later.
  needs: []
  interruptible: true
  inherit:
    default: [tags]
  environment: { name: faultcast-review, action: verify }
@RULES@  variables:
    GIT_DEPTH: "0"
    FAULTCAST_SOURCE: @SOURCE@
    AGENT_PACKAGE: @PACKAGE@
    TEST_COMMAND: { value: @TEST_COMMAND@, expand: false }
  script:
    - |
      if [ -n "${FAULTCAST_TOKEN:-}" ]; then
        echo "This job must not have FAULTCAST_TOKEN. Set that variable's environment scope to faultcast." >&2
        exit 2
      fi
    - tools=$(mktemp -d)
    - python3 -I -m venv "$tools"
    - '"$tools/bin/pip" install --quiet "$FAULTCAST_SOURCE"'
    - command -v npm || { apt-get update -qq && apt-get install -y -qq npm; }
    - npm install --global --prefix "$tools/agent" "$AGENT_PACKAGE"
    # Install what your tests need here. They run with no outside network.
    - git remote set-url origin "$CI_PROJECT_URL" # It held the job's token.
    - >-
      PATH="$PATH:$tools/agent/bin" "$tools/bin/faultcast" review @OPTIONS@
      --output faultcast-review.json -- sh -ec "$TEST_COMMAND"
  artifacts:
    paths: [faultcast-review.json]

# This job can post, and runs none of the merge request's code.
faultcast-findings:
  stage: .post
  image: python:3.13
  needs: [faultcast-review]
  interruptible: true
  inherit:
    default: [tags]
  environment: { name: faultcast, action: verify }
@RULES@  variables:
    GIT_DEPTH: "0"
    FAULTCAST_SOURCE: @SOURCE@
  script:
    - pip install --quiet "$FAULTCAST_SOURCE"
    - faultcast check --review faultcast-review.json --post
