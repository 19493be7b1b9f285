"""The weight of each sign of a fix, in log-odds. Written by benchmarks/forecasts/fix_rule_fit.py."""

BASE = -1.3
WEIGHTS = {
    "fixes_link": 2.0,
    "reported": 1.5,
    "correction": 1.3,
    "body_trouble": 1.2,
    "body_defect": 1.1,
    "told_in_body": 1.0,
    "test_path": 0.6,
    "fault": 0.6,
    "circumstance": 0.6,
    "care": 0.6,
    "body_feature": -0.4,
    "size": -0.7,
    "interface": -0.7,
    "output": -0.8,
    "tidying": -0.9,
    "changing": -0.9,
    "body_improvement": -0.9,
    "tooling": -1.0,
    "build_path": -1.0,
    "body_tooling": -1.2,
    "terse": -1.3,
    "manual_path": -1.3,
    "feature": -1.7,
    "improvement": -2.1,
}
