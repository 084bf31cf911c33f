"""The options that the kinds bring to `find`, and its help, which lists them kind by kind."""

from collections.abc import Callable
from typing import Any

import click

from .inputs import Command
from .kinds.options import flag
from .kinds.registry import SYNTAXES

CONDITIONS = {name: option for syntax in SYNTAXES for name, option in syntax.conditions.items()}
_SETTINGS = {name: option for syntax in SYNTAXES for name, option in syntax.settings.items()}


class _KindOption(click.Option):
    """Left out of the general options in the help, but unlike a hidden one still completed."""

    def get_help_record(self, ctx: click.Context) -> None:
        return None


class FindCommand(Command):
    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        for syntax in SYNTAXES:
            options = syntax.conditions | syntax.settings
            with formatter.section(f"For {syntax.noun}"):
                formatter.write_dl(
                    [
                        (f"{flag(name)} {each.metavar or ''}".strip(), each.help)
                        for name, each in options.items()
                    ]
                )
                if syntax.legend:
                    formatter.write_paragraph()
                    formatter.write_text(syntax.legend)
        super().format_options(ctx, formatter)


def kind_options(command: Callable[..., int]) -> Callable[..., int]:
    """Kinds may share an option. A condition reaches its kind as text, so each may read it its own way."""
    for name, option in (CONDITIONS | _SETTINGS).items():
        details: dict[str, Any] = (
            {"type": option.type, "metavar": option.metavar, "multiple": option.repeats or name in CONDITIONS}
            if option.metavar
            else {"is_flag": True}
        )
        command = click.option(flag(name), cls=_KindOption, help=option.help, **details)(command)
    return command
