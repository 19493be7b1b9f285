"""The main keys of each kind of model, for the OpenAPI document. The solvers do the real checking."""

from typing import Any

from faultcast.systems import Kind

Schema = dict[str, Any]

_NAME: Schema = {"type": "string", "minLength": 1}
_AMOUNT: Schema = {"type": "number", "minimum": 0}
_CHANCE: Schema = {"type": "number", "minimum": 0, "maximum": 1}
_COUNT: Schema = {"type": "integer", "minimum": 0}


def _keys(*required: str, **properties: Schema) -> Schema:
    return {"type": "object", "properties": properties} | ({"required": list(required)} if required else {})


def _list(item: Schema) -> Schema:
    return {"type": "array", "items": item}


def _each(value: Schema) -> Schema:
    return {"type": "object", "additionalProperties": value}


def _either(*choices: Schema) -> Schema:
    return {"anyOf": list(choices)}


_ENDS = {"from": _NAME, "to": _NAME}
_BLOCK = _keys(
    "name",
    name=_NAME,
    **_ENDS,
    both_ways={"type": "boolean"},
    failure_rate=_AMOUNT,
    repair_rate=_AMOUNT,
    repairs=_either(_COUNT, {"const": "unlimited"}),
    crew=_NAME,
    standby_for=_NAME,
)

SCHEMAS: dict[Kind, Schema] = {
    "blocks": _keys(
        "blocks",
        source=_NAME,
        sink=_NAME,
        works_when=_NAME,
        blocks=_list(_either(_BLOCK, _NAME)),
        at_least=_each(_COUNT),
        times=_list(_AMOUNT),
    ),
    "network": _keys(
        "edges",
        nodes=_list(_NAME),
        edges=_list(_keys("source", "target", source=_NAME, target=_NAME, probability=_CHANCE)),
        link_probability=_CHANCE,
        target_probability=_CHANCE,
    ),
    "markov": _keys(
        "start",
        "transitions",
        order=_COUNT,
        start=_either(_NAME, _each(_CHANCE)),
        transitions=_list(_keys("from", "to", "rate", **_ENDS, rate=_AMOUNT)),
        failure_rates=_each(_AMOUNT),
        times=_list(_AMOUNT),
    ),
    "growth": _keys(
        failure_times=_list(_AMOUNT),
        intervals=_list(_AMOUNT),
        counts=_list(_COUNT),
        end=_AMOUNT,
        target_failure_rate=_AMOUNT,
    ),
    # Swagger UI sends an XML example as it is only if it stands for an object with a named root.
    "tree": {"type": "object", "xml": {"name": "opsa-mef"}},
}

EXAMPLES: dict[Kind, object] = {
    "blocks": {
        "source": "in",
        "sink": "out",
        "blocks": [
            {"name": "A", "from": "in", "to": "out", "failure_rate": 0.005, "repair_rate": 0.05},
            {"name": "B", "from": "in", "to": "out", "failure_rate": 0.005, "repair_rate": 0.05},
        ],
        "times": [10, 100, 500],
    },
    "network": {
        "edges": [{"source": a, "target": b, "probability": 0.9} for a, b in ("ab", "bc", "ca")],
        "target_probability": 0.95,
    },
    "markov": {
        "start": "web",
        "transitions": [{"from": "web", "to": "db", "rate": 9}, {"from": "db", "to": "web", "rate": 20}],
        "failure_rates": {"web": 0.0001, "db": 0.0005},
        "times": [10, 1000],
    },
    "growth": {"counts": [21, 16, 13, 9, 8, 5, 4, 2, 2, 1]},
    "tree": """<opsa-mef><define-fault-tree name="pumps">
  <define-gate name="dry"><and><basic-event name="a"/><basic-event name="b"/></and></define-gate>
  <define-basic-event name="a"><float value="0.1"/></define-basic-event>
  <define-basic-event name="b"><float value="0.2"/></define-basic-event>
</define-fault-tree></opsa-mef>""",
}
