"""Reads damaged copies of files in every format. test_damage.py runs it with numba's bounds checks on."""

import bz2
import gzip
import io
import lzma
import random
import sys
import zipfile

import numba
import numpy as np

from analyst_files import FILES
from graph_files import assert_well_formed, read_data, written
from relaxplex import ArgumentError, Graph, GraphFormatError, OutOfMemoryError
from relaxplex.graph import limits
from relaxplex.io.common.formats import READABLE, WRITABLE
from support import random_graph

SPLINTERS = [b"\n", b"\r", b" ", b"\t", b",", b";", b'"', b"-", b".", b"e+", b"#", b"%", b"\0", b"9" * 20, "²".encode()]


def originals():
    numbered = random_graph(3, 14, 0.4)
    named = Graph(numbered.offsets, numbered.neighbours, np.array([f"né_{v}" for v in range(14)], object))
    files = [written(graph, format) for graph in (numbered, named) for format in WRITABLE]
    np.savetxt(floats := io.BytesIO(), np.arange(20).reshape(-1, 2) ** 3)
    with zipfile.ZipFile(archive := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as members:
        members.writestr("graph.clq", files[0])
    return [
        *files,
        *(compress(files[0]) for compress in (gzip.compress, bz2.compress, lzma.compress)),
        *(file.data for file in FILES.values()),
        floats.getvalue(),
        archive.getvalue(),
        files[0].decode().encode("utf-16"),
        b"id,source,weight,target\n1,2,0.5,3\n2,3,1,4\n3,4,1,2\n",
        b"3 2 11\n5 2 9\n5 1 9 3 9\n5 2 9\n",
        b",a,b,c\na,0,1,1\nb,1,0,0\nc,1,0,0\n",
        b"%%MatrixMarket matrix array real symmetric\n2 2\n0\n1\n0\n",
    ]


def damaged(data, generator):
    data = bytearray(data)
    for _ in range(generator.choice([1, 1, 2, 8])):
        at = generator.randrange(min(len(data), generator.choice([40, len(data)])) + 1)
        match generator.randrange(5):
            case 0:
                del data[at:]
            case 1:
                del data[at : at + generator.randrange(1, 20)]
            case 2:
                data[at : at + 1] = generator.randbytes(1)
            case _:
                data[at : at + generator.randrange(2)] = generator.choice(SPLINTERS)
    return bytes(data)


def main(seed, rounds):
    assert numba.config.BOUNDSCHECK
    limits.SMALL_BYTES = limits.SMALL_EDGES = 0
    generator, graphs, errors = random.Random(seed), 0, 0
    for original in originals() * rounds:
        data, format = damaged(original, generator), generator.choice([None] * 30 + list(READABLE))
        choice = generator.choice([{}, {}, {}, {"min_weight": 1}, {"mutual": True}])
        try:
            assert_well_formed(read_data(data, format, ignore_counts=generator.random() < 0.3, **choice).graph)
            graphs += 1
        except (GraphFormatError, OutOfMemoryError, ArgumentError) as error:
            assert choice or not isinstance(error, ArgumentError), (data, error)
            assert len(str(error).splitlines()) == 1, (data, error)
            errors += 1
        except Exception as crash:
            crash.add_note(f"format {format}, {choice}, data {data!r}")
            raise
    print(graphs, errors)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
