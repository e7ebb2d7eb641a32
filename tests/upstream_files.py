"""The reference graphs, packed as each upstream site packs them. Nothing here uses the project's readers."""

import io
import lzma
import tarfile
import zipfile
from functools import cache, partial

import numpy as np

from support import shared, shared_rows

NPBENCH = "/github/dynaroars/npbench/837023066364ed95f27cc08c2589fa0c212a2671/instances/clique"
AUTHORS = "/github/JHL-HUST/RelaxPUB/f58c4211bf75b331b519b4704dc34d751b769732/dataset/Text"
ARCHIVE = "/realworld_archive/realworld graphs.tar.gz"
ARCHIVE_MOST_EDGES = 3000


@cache
def held():
    return {row["name"]: row for row in shared_rows("graphs/catalogue.csv") if row["file"]}


def stored(name):
    path = shared("graphs") / held()[name]["file"]
    return lzma.decompress(path.read_bytes()) if path.suffix == ".xz" else path.read_bytes()


def edges(name):
    """Pairs of ids from 1."""
    data, n = stored(name), int(held()[name]["n"])
    if held()[name]["file"].endswith(".b"):
        length, _, rest = data.partition(b"\n")
        rows = np.split(np.frombuffer(rest[int(length) :], np.uint8), np.cumsum(np.arange(n) // 8 + 1))
        return [(i + 1, int(j) + 1) for i in range(n) for j in np.flatnonzero(np.unpackbits(rows[i])[:i])]
    lines = [line.removeprefix(b"e").split() for line in data.splitlines() if line[:1] not in b"%cp"]
    return [(int(line[0]), int(line[1])) for line in lines if len(line) == 2]


def dimacs_text(name, pairs=None):
    pairs = edges(name) if pairs is None else pairs
    return (f"p edge {held()[name]['n']} {len(pairs)}\n" + "".join(f"e {u} {v}\n" for u, v in pairs)).encode()


def dimacs_binary(name):
    if held()[name]["file"].endswith(".b"):
        return stored(name)
    n, pairs = int(held()[name]["n"]), np.array(edges(name)) - 1
    matrix = np.zeros((n, n), bool)
    matrix[pairs.max(axis=1), pairs.min(axis=1)] = True
    preamble = f"p edge {n} {len(pairs)}\n"
    return f"{len(preamble)}\n{preamble}".encode() + b"".join(np.packbits(matrix[i, : i + 1]).data for i in range(n))


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, data in members.items():
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def tarred(members):
    """A member whose value is text becomes a symbolic link to it."""
    buffer = io.BytesIO()
    with tarfile.open(fileobj=buffer, mode="w:gz") as archive:
        for name, data in members.items():
            member = tarfile.TarInfo(name)
            if isinstance(data, str):
                member.type, member.linkname, data = tarfile.SYMTYPE, data, b""
            member.size = len(data)
            archive.addfile(member, io.BytesIO(data))
    return buffer.getvalue()


def tarred_without_mark(members):
    """The Unix V7 form, whose headers have zeros where later ones say `ustar`."""
    blocks = b""
    for name, data in members.items():
        member = tarfile.TarInfo(name)
        member.size, member.type = len(data), tarfile.AREGTYPE
        header = member.tobuf(tarfile.USTAR_FORMAT)[:257].ljust(512, b"\0")
        checksum = sum(header[:148] + b" " * 8 + header[156:])
        blocks += header[:148] + b"%06o\0 " % checksum + header[156:] + data + bytes(-len(data) % 512)
    return blocks + bytes(1024)


def _repository_zip(name, member):
    if held()[name]["benchmark"] == "dimacs2":
        n, pairs = held()[name]["n"], edges(name)
        head = f"%%MatrixMarket matrix coordinate pattern symmetric\n{n} {n} {len(pairs)}\n"
        data = (head + "".join(f"{max(pair)} {min(pair)}\n" for pair in pairs)).encode()
    else:
        data = stored(name)
    return zipped({"readme.html": b"<html>Please cite the Network Repository.</html>", f"{member}.mtx": data})


def _archive():
    small = [n for n, row in held().items() if row["benchmark"] == "realworld" and int(row["m"]) <= ARCHIVE_MOST_EDGES]
    return tarred({f"realworld graphs/{name.partition('-')[0]}/{name}.mtx": dimacs_text(name) for name in small})


def layout():
    """For each path of the server, a function that gives its bytes."""
    files = {ARCHIVE: _archive}
    for name, row in held().items():
        if row["benchmark"] == "dimacs2":
            if name.startswith(("C", "DSJC", "gen")):
                files[f"/dimacs/volume/Clique/{name}.clq.b"] = partial(dimacs_binary, name)
                files[f"{NPBENCH}/Additional_cliques/{name}.clq"] = partial(stored, name)
            else:
                files[f"/dimacs/clique/{name}.clq.b"] = files[f"{NPBENCH}/DIMACS_FTP/{name}.clq.b"] = partial(
                    stored, name
                )
            files[f"/iridia/{name}.clq"] = partial(dimacs_text, name)
            dashed = name.translate(str.maketrans("._", "--"))
            files[f"/network_repository/dimacs/{dashed}.zip"] = partial(_repository_zip, name, dashed)
        else:
            folder = "tscc" if name.startswith("scc_") else name.partition("-")[0]
            files[f"/network_repository/{folder}/{name}.zip"] = partial(_repository_zip, name, name)
            # The copy of ca-AstroPh is the whole network, of which the benchmark has the largest component.
            copy = "/github/" + row["copied_from"].translate(str.maketrans("@:", "//"))
            if copy.endswith(f"{name}.mtx") and name != "ca-AstroPh":
                files[copy] = partial(stored, name)
            elif copy.endswith(".zip"):
                files[copy] = partial(_repository_zip, name, name)
    for name in ("socfb-OR", "socfb-Duke14", "soc-slashdot", "tech-WHOIS"):
        files[f"{AUTHORS}/{name}.col"] = partial(dimacs_text, name)
    return files
