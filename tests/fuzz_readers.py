"""Fuzzes the readers of data files, and the parser of `--where`.

Each case mangles a small file. Then `read` must refuse it with an `orthoset.Error`, or give an index whose
rows can be listed.
"""

import gzip
import io
import random
import warnings
import zipfile
from functools import cache
from pathlib import Path

import numpy as np
from binary_workbooks import binary_workbook
from readers_support import PLA, parquet, saved, workbook

import orthoset
from orthoset._cli.kinds.where import parse_where

EXAMPLES = Path(__file__).parents[1] / "examples"
MOLFILE = "ethanol\n\n\n  2  1  0  0  0  0  0  0  0  0999 V2000\n" + "".join(
    f"    0.0000    0.0000    0.0000 {element}   0  0\n" for element in "CO"
)
TEXTS = {
    "lists.csv": "id,tags\n1,\"['a', 'b']\"\n2,\"[np.str_('c')]\"\n",
    "arrays.csv": 'id,tags\n1,"{kid\'s,""a b"",NULL}"\n2,{red}\n',
    "r.csv": '"id","tags"\n1,"c(""a"", ""b"")"\n2,"character(0)"\n',
    "angles.csv": "id,tags\n1,<python><pandas>\n2,<r>\n",
    "rules.csv": 'id,tags\n1,"{tea,jam} => {milk}"\n2,{rice} => {tea}\n',
    "copy.tsv": "1\t{red,blue}\n2\t\\N\n3\t{a\\tb}\n",
    "dates.csv": "id,tags\n1.5,14.03.2025 10:00\n2,22 Apr 2025\n",
    "vectors.csv": "id,tags\na,01101\nb,11000\n",
    "hot.csv": "id,a,b\nx,1,0\ny,0,1\n",
    "mined.txt": "1 #SUP: 4\n1 2 #SUP: 3 #UTIL: 9\n",
    "names.txt": "@CONVERTED_FROM_TEXT\n@ITEM=1=a\n@ITEM=2=b\n1 2 -1\n2 -1 -2\n",
    "utility.txt": "1 7:9:4 5:1\n2 3 7:6:1 2 3:2\n",
    "terms.dnf": "c two terms\np dnf 4 2\n1 2 0\n3 -4 0\n",
    "circuit.pla": PLA,
    "prints.fps": "#FPS1\n#num_bits=12\n0301\tx\n0100\tx\n",
    "records.json": '[{"id": 1, "tags": ["a", null]}, {"id": 2, "tags": []}]',
    "lines.jsonl": '["a", "b"]\n[1]\n',
    "drugs.smi": "smiles name\nCCO ethyl alcohol\nc1ccccc1[O-] phenolate\n",
    "drugs.sdf": MOLFILE + "  1  2  1  0\nM  END\n> <id>\n7\n\n$$$$\n",
}
PIECES = [
    *"()[]{}<>=#@,.;:|\"'\\/-+e019 \n\r\t\0",
    "-1",
    "NULL",
    "nan",
    "1e999",
    "9" * 19,
    "9" * 5000,
    "²",
    "\ufeff",
]
OPTIONS = [{}, {}, {}, {"column": 2}, {"column": 2, "id_column": 1}, {"kind": "points"}, {"pla_output": 1}]


@cache
def _files():
    files = {name: text.encode() for name, text in TEXTS.items()}
    files["recipes.csv"] = (EXAMPLES / "recipes.csv").read_bytes()
    menu = [["id", "nuts", "milk"], ["cake", 1, 0], ["tea", 0, 1]]
    files["book.xlsx"] = workbook(menu=menu)
    files["book.xlsb"] = binary_workbook(menu)
    files["book-short.xlsb"] = binary_workbook(menu, short=True)
    files["table.parquet"] = parquet(id=[1, 2], tags=[["a", "b"], ["c"]])
    files["bits.npy"] = saved(lambda out: np.save(out, np.eye(3, dtype=bool)))
    return files


def _mangled(data, rng):
    for _ in range(rng.choice([1, 1, 2, 4])):
        at = rng.randrange(len(data) + 1)
        piece = rng.choice(
            [b"", rng.choice(PIECES).encode(), rng.randbytes(1), data[rng.randrange(at + 1) : at]]
        )
        data = data[:at] + piece + data[at + rng.choice([0, len(piece), len(piece), 3]) :]
    return data


def _with_mangled_member(archive, rng):
    with zipfile.ZipFile(io.BytesIO(archive)) as source, zipfile.ZipFile(out := io.BytesIO(), "w") as target:
        chosen = rng.choice([name for name in source.namelist() if name.startswith("xl/w")])
        for name in source.namelist():
            target.writestr(name, _mangled(source.read(name), rng) if name == chosen else source.read(name))
    return out.getvalue()


def run_case(seed, folder):
    """Whether the input of this seed was accepted."""
    rng = random.Random(seed)
    name, data = rng.choice(sorted(_files().items()))
    try:
        if rng.random() < 0.04:
            parse_where(_mangled(b'(red or pink) and not "sold out"', rng).decode(errors="replace"))
            return True
        data = (_with_mangled_member if name.startswith("book") else _mangled)(data, rng)
        (path := Path(folder, name)).write_bytes(gzip.compress(data) if rng.random() < 0.05 else data)
        with warnings.catch_warnings(action="ignore"):
            index = orthoset.read(path, **rng.choice(OPTIONS))
    except orthoset.Error:
        return False
    assert len(index.rows(index)) == len(index)
    return True
