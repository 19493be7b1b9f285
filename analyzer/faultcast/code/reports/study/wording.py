"""Phrases that a study and a training share."""

from faultcast.code.training.from_table.dataset import DatasetSummary
from faultcast.code.training.from_table.figures import Lead
from faultcast.output.terminal import plural


def data_lines(data: DatasetSummary, metrics: int) -> list[str]:
    read = (
        f"Read {', '.join(data.files)}: {data.rows:,} rows, {data.defective:,} defective "
        f"({data.defective / data.rows:.1%}), {plural(data.duplicates, 'duplicate')}, "
        f"{plural(metrics, 'metric')}."
    )
    return [read, *data.notes]


def decimals(*values: float) -> list[str]:
    return [f"{value:.3f}" for value in values]


def interval(lead: Lead | None) -> str:
    return "" if lead is None else f"{lead.value:+.3f} ({lead.low:+.3f}, {lead.high:+.3f})"


def verdict(lead: Lead, baseline: str) -> str:
    if lead.low > 0:
        return f"better than {baseline} by {lead.value:.3f}"
    if lead.high < 0:
        return f"worse than {baseline} by {-lead.value:.3f}"
    return f"not clearly better or worse than {baseline}"
