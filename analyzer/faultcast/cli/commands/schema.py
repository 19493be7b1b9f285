import click

from faultcast.cli import console


@click.command("schema")
@click.argument("result", type=click.Choice(["scan", "check"]))
@click.option("--output", "-o", metavar="FILE", help="Write the schema to this file.")
def command(result: str, output: str | None) -> None:
    """Print the JSON Schema of a command's result."""
    from faultcast.code.reports.schemas import json_schema
    from faultcast.output.json_text import to_json

    console.emit(to_json(json_schema(result)), output)
