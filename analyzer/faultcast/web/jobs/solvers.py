"""Each kind of model, read and solved by the functions behind `faultcast solve`. No path is ever opened."""

from typing import Any

from faultcast.documents.times import parse_times
from faultcast.systems import Kind
from faultcast.systems.blocks import solve_blocks
from faultcast.systems.growth import solve_growth
from faultcast.systems.kinds import parse_model
from faultcast.systems.markov import solve_markov
from faultcast.systems.network import solve_network
from faultcast.systems.tree import parse_tree, solve_tree
from faultcast.tables import decode_text

NAME = "The model"


def parse(kind: Kind, content: bytes, suffix: str, options: dict[str, Any]) -> Any:
    text = decode_text(content, NAME)
    if kind == "tree":
        return parse_tree(text, options.get("top"))
    columns = dict(pair.rpartition("=")[::2] for pair in options.get("column", ()))
    return parse_model(kind, text, NAME + suffix, columns)


def solve(kind: Kind, model: Any, options: dict[str, Any]) -> object:
    times, doubt = parse_times(options["at"], "at") if "at" in options else (None, None)
    result = _solve(kind, model, times, options)
    if doubt:
        result.notices = [doubt, *result.notices]
    return result


def _solve(kind: Kind, model: Any, times: list[float] | None, options: dict[str, Any]) -> Any:
    match kind:
        case "markov":
            return solve_markov(model, times, order=options.get("order"), list_states=options["states"])
        case "blocks":
            return solve_blocks(
                model,
                times,
                reliability=options["reliability"],
                curves=options["curves"],
                list_states=options["states"],
                list_cut_sets=options["cut_sets"],
            )
        case "tree":
            given = {key: options[key] for key in ("max_order", "trials", "seed") if key in options}
            return solve_tree(model, times, list_cut_sets=options["cut_sets"], **given)
        case "network":
            return solve_network(
                model,
                method=options["method"],
                advice=options["advice"],
                samples=options.get("samples"),
                seed=options["seed"],
            )
        case "growth":
            return solve_growth(model, times, model=options.get("model"), force=options["force"])
