"""How a kind declares its options."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import click


@dataclass(frozen=True)
class Option:
    metavar: str | None  # None for a flag.
    help: str
    type: Any = None  # Click's, for a setting.
    goes_with: tuple[str, ...] = ()  # A setting needs one of these conditions.
    repeats: bool = False  # Whether a setting is a tuple of all the times it was given.


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def parsed_by(parse: Callable[[str], Any]) -> Callable[[str], Any]:
    """A function as an option's type. It shows a ValueError's message, which older releases of Click drop."""

    def convert(text: str) -> Any:
        try:
            return parse(text)
        except ValueError as error:
            raise click.BadParameter(str(error)) from None

    return convert
