name: Faultcast

on:
  pull_request:
  merge_group:
  push: # Fills the cache that pull requests start from.
    branches: [@BRANCH@]

permissions:
  contents: read
  pull-requests: write

concurrency:
  group: faultcast-${{ github.ref }}
  cancel-in-progress: ${{ github.event_name == 'pull_request' }}

# To add `faultcast probe`, run the tests in a job of their own, with no token: see Faultcast's docs/guides/ci.md.
jobs:
  faultcast:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@d23441a48e516b6c34aea4fa41551a30e30af803 # v6.1.0
        with:
          fetch-depth: 0
          persist-credentials: false
      - uses: actions/setup-python@ece7cb06caefa5fff74198d8649806c4678c61a1 # v6.3.0
        with:
          python-version: "3.13"
      - uses: actions/cache@27d5ce7f107fe9357f9df03efb73ab90386fccae # v5.0.5
        with:
          path: |
            ~/.cache/faultcast
            ~/.cache/pip
          key: faultcast-${{ github.sha }}
          restore-keys: faultcast-
      - name: Install Faultcast
        env:
          FAULTCAST_SOURCE: @SOURCE@
        run: pip install --quiet "$FAULTCAST_SOURCE"
      - name: Check the change
        env:
          GITHUB_TOKEN: ${{ github.token }}
        run: faultcast check --format github ${GITHUB_BASE_REF:+--post}
