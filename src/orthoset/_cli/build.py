"""`orthoset build`."""

import errno
import os

import click

from .._errors import BadValueError
from .._index.internals import snapshot_of
from .._paths import local_path
from .._readers.options import Options
from .._readers.source import STANDARD_INPUT
from .._sizes import format_size, parse_size
from .inputs import FILE, Command, open_index, reading_options
from .terminal import harmless, progress


@click.command("build", cls=Command)
@click.argument("file", type=FILE)
@click.option("-o", "--output", metavar="INDEX", type=FILE, required=True, help="Where to save the index.")
@click.option("--memory", metavar="SIZE", help="A cap on the index's size, such as 2GiB. More can buy speed.")
@click.option("-f", "--force", is_flag=True, help="Overwrite INDEX if it exists.")
@reading_options
def command(file: str, output: str, memory: str | None, force: bool, options: Options) -> int:
    """Index FILE once and save it, for later queries.

    \b
    Example:
      orthoset build recipes.csv -o recipes.oset
    """
    if memory is not None:
        parse_size(memory)  # Refuses a bad size before the file is read.
    file, output = local_path(file), local_path(output)
    _check_output(file, output, force)
    index = open_index(file, options, memory)
    _check_output(file, output, force)  # Again, since a build can be long.
    with progress(f"Saving {output}"):
        index.save(output)
    contents, size = snapshot_of(index).codec.describe(), format_size(os.path.getsize(output))
    click.echo(harmless(f"{output}: {len(index):,} rows, {contents}, {size}"), err=True)
    return 0


def _check_output(file: str, output: str, force: bool) -> None:
    if output == STANDARD_INPUT:
        raise BadValueError("an index is saved to a file, not to standard output")
    if not os.path.isdir(folder := os.path.dirname(output) or os.curdir):
        raise FileNotFoundError(errno.ENOENT, "no such folder", folder)
    if os.path.exists(output) and os.path.exists(file) and os.path.samefile(file, output):
        raise BadValueError(f"{output} is the input; save the index under another name")
    if os.path.lexists(output) and not force:
        raise BadValueError(f"{output} exists; give --force to overwrite it")
