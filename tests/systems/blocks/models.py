from tests.support import ROOT

EXAMPLES = ROOT / "examples" / "blocks"


def series(count, **defaults):
    blocks = [{"name": f"b{n}", "from": n, "to": n + 1} for n in range(count)]
    return {"source": 0, "sink": count, "blocks": blocks, "defaults": defaults}


def parallel(count, **defaults):
    blocks = [{"name": f"b{n}", "from": 0, "to": 1} for n in range(count)]
    return {"source": 0, "sink": 1, "blocks": blocks, "defaults": defaults}
