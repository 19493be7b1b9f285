# The Faultcast of this checkout checks it: activate the environment that it is installed in.
repos:
  - repo: local
    hooks:
      - id: faultcast
        name: faultcast
        entry: faultcast check
        language: system
        stages: [pre-commit, pre-push]
        require_serial: true
        verbose: true
