name: Faultcast

on:
  pull_request:
  push: # Fills the cache that pull requests start from.
    branches: [@BRANCH@]

permissions:
  contents: read
  pull-requests: write

concurrency:
  group: faultcast-${{ github.ref }}
  cancel-in-progress: true

jobs:
  faultcast:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v6
        with:
          fetch-depth: 0
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - uses: actions/cache@v5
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
