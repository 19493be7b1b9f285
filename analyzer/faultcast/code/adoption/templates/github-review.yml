name: Faultcast review

on: pull_request

permissions: {}

concurrency:
  group: faultcast-review-${{ github.ref }}
  cancel-in-progress: true

# Faultcast's docs/guides/review.md says what a hostile pull request can still do.
jobs:
  # This job runs the pull request's code beside the model's key. Give it no token that can write.
  review:
    if: github.event.pull_request.head.repo.full_name == github.repository && github.event.pull_request.user.type != 'Bot'
    runs-on: ubuntu-latest
    timeout-minutes: 60
    permissions:
      contents: read
    steps:
      - uses: actions/checkout@d23441a48e516b6c34aea4fa41551a30e30af803 # v6.1.0
        with:
          fetch-depth: 0
          persist-credentials: false
      - uses: actions/setup-python@ece7cb06caefa5fff74198d8649806c4678c61a1 # v6.3.0
        with:
          python-version: "3.13"
      - name: Install Faultcast and the agent
        env:
          FAULTCAST_SOURCE: @SOURCE@
          AGENT_PACKAGE: @PACKAGE@ # The latest. Add @VERSION to pin it.
        run: | # zizmor: ignore[adhoc-packages]
          python -I -m venv "$RUNNER_TEMP/faultcast"
          "$RUNNER_TEMP/faultcast/bin/pip" install --quiet "$FAULTCAST_SOURCE"
          npm install --global --prefix "$RUNNER_TEMP/agent" "$AGENT_PACKAGE"
      # Install what your tests need here. They run with no outside network.
      - name: Review the change
        env:
          @KEY@: ${{ secrets.@KEY@ }}
          TEST_COMMAND: @TEST_COMMAND@
        run: >-
          PATH="$PATH:$RUNNER_TEMP/agent/bin" "$RUNNER_TEMP/faultcast/bin/faultcast" review @OPTIONS@
          --output "$RUNNER_TEMP/faultcast-review.json" -- sh -ec "$TEST_COMMAND"
      - uses: actions/upload-artifact@043fb46d1a93c77aae656e7c1c64a875d1fc6a0a # v7.0.1
        with:
          name: faultcast-review
          path: ${{ runner.temp }}/faultcast-review.json
          overwrite: true

  # This job can post, and runs none of the pull request's code.
  findings:
    needs: review
    runs-on: ubuntu-latest
    timeout-minutes: 30
    permissions:
      contents: read
      pull-requests: write
    steps:
      - uses: actions/checkout@d23441a48e516b6c34aea4fa41551a30e30af803 # v6.1.0
        with:
          fetch-depth: 0
          persist-credentials: false
      - uses: actions/setup-python@ece7cb06caefa5fff74198d8649806c4678c61a1 # v6.3.0
        with:
          python-version: "3.13"
      - uses: actions/download-artifact@3e5f45b2cfb9172054b4087a40e8e0b5a5461e7c # v8.0.1
        with:
          name: faultcast-review
          path: ${{ runner.temp }}/faultcast-review
      - name: Install Faultcast
        env:
          FAULTCAST_SOURCE: @SOURCE@
        run: pip install --quiet "$FAULTCAST_SOURCE"
      - name: Add the findings to the check's comment
        env:
          GITHUB_TOKEN: ${{ github.token }}
        run: faultcast check --review "$RUNNER_TEMP/faultcast-review/faultcast-review.json" --format github --post
