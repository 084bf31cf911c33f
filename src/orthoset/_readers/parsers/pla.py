"""Berkeley PLA files, as espresso's manual has them: one output of a circuit, as a DNF formula."""

import re
from dataclasses import dataclass, field

from ..._quoting import shorten
from ..contents import Terms
from ..options import Options
from ..origin import Origin
from ..tables.table import listed, pick
from ..text import Text

_SIZE = re.compile(r"\.(i|o|mv)\s+[0-9]")
_START = re.compile(r"\.(i|o|ilb|ob|p|type|mv)\s")
_CUBE = re.compile(r"[01-]+")
_SYMBOLS = re.compile(r"[-~0-4|\s]+")
_COUNT = re.compile(r"[0-9]{1,7}")
_SYNONYMS = str.maketrans("243", "-1~", " \t|")
_LINE_WIDTH = 70  # Writers wrap only cubes that are longer.


@dataclass
class _Circuit:
    inputs: int = 0
    outputs: int = 0
    declared_cubes: int | None = None
    phase: str = ""
    names: dict[str, list[str]] = field(default_factory=dict)  # By keyword: .ilb and .ob.
    cubes: list[str] = field(default_factory=list)

    @property
    def has_sizes(self) -> bool:
        return bool(self.inputs and self.outputs)

    def lacks_names(self, keyword: str) -> bool:
        wanted = self.inputs if keyword == ".ilb" else self.outputs
        return keyword in self.names and len(self.names[keyword]) < wanted


def is_pla(text: Text) -> bool:
    lines = [line for _, line in text.head(without="#")]
    sizes = {match[1] for match in map(_SIZE.match, lines) if match}
    starts_so = bool(lines) and lines[0].startswith(".") and any(map(_START.match, lines[:5]))
    return starts_so or sizes >= {"i", "o"} or "mv" in sizes


def read_pla(text: Text, options: Options) -> Terms:
    """The cubes that turn the output on. A term's id is its number among all the file's cubes, from 0."""
    origin = text.origin
    origin.findings.format = "PLA"
    circuit = _parse(text)
    inputs, cubes = circuit.inputs, circuit.cubes
    if circuit.declared_cubes not in (None, len(cubes)):
        origin.note(f"the file has {len(cubes)} cubes, though .p says {circuit.declared_cubes}")
    output = _chosen_output(circuit, options, origin)
    if circuit.phase[output : output + 1] == "0":
        origin.note(".phase is 0 for this output; if espresso wrote the file, the terms are its complement")
    ids = [number for number, cube in enumerate(cubes) if cube[inputs + output] == "1"]
    return Terms([cubes[number][:inputs] for number in ids], ids)


def _chosen_output(circuit: _Circuit, options: Options, origin: Origin) -> int:
    outputs, given = circuit.outputs, circuit.names.get(".ob", [])
    if given and len(given) != outputs:
        origin.note(f".ob has {len(given)} names for {outputs} outputs; they name the outputs from the first")
    names = (given + [""] * outputs)[:outputs]
    if options.pla_output is None and outputs > 1:
        known = f" ({listed(given[:outputs])})" if given else ""
        raise origin.error(f"the circuit has {outputs} outputs{known}; choose one with --pla-output")
    output = 0 if options.pla_output is None else pick(options.pla_output, names, "output", origin)
    origin.findings.columns = {output: names[output]}
    return output


def _parse(text: Text) -> _Circuit:
    origin, lines = text.origin, text.lines(without="#")
    circuit, keyword, pending, number = _Circuit(), "", "", 0
    for number, line in lines:
        if line.startswith("."):
            keyword, *values = re.split(r"\s#", line)[0].removesuffix("\\").split()
            if pending or keyword in (".e", ".end"):
                break
            _take_keyword(circuit, keyword, values, origin, number)
        elif keyword and circuit.lacks_names(keyword) and not _SYMBOLS.fullmatch(line.partition("#")[0]):
            circuit.names[keyword] += line.removesuffix("\\").split()
        elif circuit.has_sizes:
            symbols = line.partition("#")[0].translate(_SYNONYMS)
            keyword, pending = "", _take_cube(circuit, pending + symbols, origin, number)
        elif _SYMBOLS.fullmatch(line) and re.search("[01]", line):
            raise origin.error(f"expected .i and .o before the first cube, found {shorten(line)}", number)
    if pending:
        raise origin.error(f"the cube {shorten(pending)} is cut short", number)
    if not circuit.has_sizes:
        raise origin.error("expected the lines .i and .o of a PLA file, found none")
    for number, line in lines:
        if _START.match(line) or _SYMBOLS.fullmatch(line):
            origin.note("the circuit ends at .e above, so this is left out", number)
            break
    return circuit


def _take_keyword(circuit: _Circuit, keyword: str, values: list[str], origin: Origin, number: int) -> None:
    """Unknown keywords are skipped, as are those that only steer minimisation."""
    found = shorten(" ".join([keyword, *values]))
    counts = [int(value) if _COUNT.fullmatch(value) else 0 for value in values] or [0]
    if keyword in (".i", ".o"):
        size = "inputs" if keyword == ".i" else "outputs"
        if not counts[0] or getattr(circuit, size) not in (0, counts[0]):
            raise origin.error(f"expected {keyword} once, with a number, found {found}", number)
        setattr(circuit, size, counts[0])
    elif keyword == ".mv" and len(counts) == 3 and counts[0] == counts[1] + 1 and not circuit.has_sizes:
        _, circuit.inputs, circuit.outputs = counts  # The outputs count as one variable with many values.
    elif keyword == ".p":
        circuit.declared_cubes = counts[0]
    elif keyword == ".phase":
        circuit.phase = "".join(values)
    elif keyword in (".ilb", ".ob"):
        circuit.names.setdefault(keyword, []).extend(values)
    elif keyword in (".mv", ".kiss", ".s", ".names") or (keyword == ".type" and not _has_on_set(values)):
        raise origin.error(f"expected a two-valued circuit with its on-set, found {found}", number)


def _has_on_set(type_: list[str]) -> bool:
    """Not r, d or dr; nor esop, whose cubes are joined by exclusive or."""
    return "".join(type_).startswith("f")


def _take_cube(circuit: _Circuit, cube: str, origin: Origin, number: int) -> str:
    """Returns what is left over: a long cube may be wrapped onto further lines."""
    inputs, outputs = circuit.inputs, circuit.outputs
    is_valid = _CUBE.fullmatch(cube[:inputs]) and not cube[inputs:].strip("01-~")
    if is_valid and len(cube) < inputs + outputs and (len(cube) == inputs or inputs + outputs > _LINE_WIDTH):
        return cube
    if not is_valid or len(cube) != inputs + outputs:
        expected = f"{inputs} inputs and {outputs} outputs of 0, 1 and -"
        raise origin.error(f"expected {expected}, found {shorten(cube)}", number)
    circuit.cubes.append(cube)
    return ""
