name: Faultcast probe
description: Seed faults in a pull request's riskiest lines and run the tests on each. Use it in a job with no write access.
branding:
  icon: activity
  color: orange

inputs:
  command:
    description: The shell command that builds and tests the project.
    required: true
  args:
    description: More arguments for `faultcast probe`, separated by white space, such as `--budget 600`.
    default: ""
  working-directory:
    description: Where the command starts.
    default: "."
  python-version:
    description: The Python that runs Faultcast, 3.11 or later. The job's own Python is left alone.
    default: "3.13"

# It takes no token and saves no cache: only the result passes to the job that posts.
runs:
  using: composite
  steps:
    - id: python
      uses: actions/setup-python@ece7cb06caefa5fff74198d8649806c4678c61a1 # v6.3.0
      with:
        python-version: ${{ inputs.python-version }}
        update-environment: false

    - name: Install Faultcast
      shell: bash
      env:
        PYTHON: ${{ steps.python.outputs.python-path }}
      run: bash "$GITHUB_ACTION_PATH/../github/install.sh"

    - name: Probe the change
      shell: bash
      working-directory: ${{ inputs.working-directory }}
      env:
        PYTHON: ${{ steps.python.outputs.python-path }}
        FAULTCAST_COMMAND: ${{ inputs.command }}
        FAULTCAST_ARGS: ${{ inputs.args }}
      run: bash "$GITHUB_ACTION_PATH/../github/probe.sh"

    - uses: actions/upload-artifact@043fb46d1a93c77aae656e7c1c64a875d1fc6a0a # v7.0.1
      with:
        name: faultcast-probe
        path: ${{ runner.temp }}/faultcast-probe.json
        overwrite: true
