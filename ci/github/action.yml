name: Faultcast
description: Fail a pull request that makes code likelier to need a bug fix, and say why.
branding:
  icon: activity
  color: orange

inputs:
  args:
    description: More arguments for `faultcast check`, separated by white space, such as `--warn-only`.
    default: ""
  post:
    description: Keep the report in one comment on the pull request. Needs `pull-requests` set to `write`.
    default: "true"
  token:
    description: The token that posts the comment.
    default: ${{ github.token }}
  sarif:
    description: Also write SARIF to this file, for code scanning.
    default: ""
  probe:
    description: Report the faults that survived in an earlier job, which used the action ci/github-probe.
    default: "false"
  working-directory:
    description: The checkout to check.
    default: "."
  python-version:
    description: The Python that runs Faultcast, 3.11 or later. The job's own Python is left alone.
    default: "3.13"

outputs:
  verdict:
    description: pass, warn or fail.
    value: ${{ steps.check.outputs.verdict }}
  report:
    description: The path of the JSON report.
    value: ${{ steps.check.outputs.report }}

runs:
  using: composite
  steps:
    - id: python
      uses: actions/setup-python@ece7cb06caefa5fff74198d8649806c4678c61a1 # v6.3.0
      with:
        python-version: ${{ inputs.python-version }}
        update-environment: false

    - id: prepare
      name: Fetch the history
      shell: bash
      working-directory: ${{ inputs.working-directory }}
      env:
        PYTHON: ${{ steps.python.outputs.python-path }}
      run: bash "$GITHUB_ACTION_PATH/prepare.sh"

    - id: restore
      uses: actions/cache/restore@27d5ce7f107fe9357f9df03efb73ab90386fccae # v5.0.5
      with:
        path: ${{ runner.temp }}/faultcast-cache
        key: faultcast-${{ runner.os }}-${{ steps.prepare.outputs.stamp }}-${{ github.sha }}
        restore-keys: faultcast-${{ runner.os }}-${{ steps.prepare.outputs.stamp }}-

    - id: installed
      uses: actions/cache/restore@27d5ce7f107fe9357f9df03efb73ab90386fccae # v5.0.5
      with:
        path: ${{ runner.temp }}/faultcast-env
        key: faultcast-env-${{ runner.os }}-${{ runner.arch }}-${{ steps.prepare.outputs.stamp }}

    - name: Install Faultcast
      if: steps.installed.outputs.cache-hit != 'true'
      shell: bash
      env:
        PYTHON: ${{ steps.python.outputs.python-path }}
      run: bash "$GITHUB_ACTION_PATH/install.sh"

    - if: steps.installed.outputs.cache-hit != 'true'
      uses: actions/cache/save@27d5ce7f107fe9357f9df03efb73ab90386fccae # v5.0.5
      with:
        path: ${{ runner.temp }}/faultcast-env
        key: ${{ steps.installed.outputs.cache-primary-key }}

    # A probe that failed says so in its own job; the check still runs.
    - if: inputs.probe == 'true'
      uses: actions/download-artifact@3e5f45b2cfb9172054b4087a40e8e0b5a5461e7c # v8.0.1
      continue-on-error: true
      with:
        name: faultcast-probe
        path: ${{ runner.temp }}/faultcast-probe

    - id: check
      name: Check the change
      shell: bash
      working-directory: ${{ inputs.working-directory }}
      env:
        PYTHON: ${{ steps.python.outputs.python-path }}
        ARGS: ${{ inputs.args }}
        POST: ${{ inputs.post == 'true' && github.event.pull_request != null }}
        SARIF: ${{ inputs.sarif }}
        FAULTCAST_TOKEN: ${{ inputs.token }}
      run: bash "$GITHUB_ACTION_PATH/check.sh"

    # Saved after a failed check too: the next push to that branch is the one that people wait for.
    - if: always() && steps.check.outputs.verdict != '' && steps.restore.outputs.cache-hit != 'true'
      uses: actions/cache/save@27d5ce7f107fe9357f9df03efb73ab90386fccae # v5.0.5
      with:
        path: ${{ runner.temp }}/faultcast-cache
        key: ${{ steps.restore.outputs.cache-primary-key }}
