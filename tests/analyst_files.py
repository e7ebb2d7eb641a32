"""One small network in each kind of file that analysts have: a triangle with a tail, and sometimes a lone vertex."""

import io
from dataclasses import dataclass, field

import openpyxl

NAMES = ["Ann", "Bo", "Cy", "Di"]
PAW = [("Ann", "Bo"), ("Ann", "Cy"), ("Bo", "Cy"), ("Cy", "Di")]
FROM_ONE = [(1, 2), (1, 3), (2, 3), (3, 4)]
FROM_ZERO = [(0, 1), (0, 2), (1, 2), (2, 3)]
CLUBS = [("Ann", "golf"), ("Bo", "golf"), ("Bo", "judo"), ("Cy", "judo"), ("Cy", "polo"), ("Di", "polo")]


@dataclass
class File:
    data: bytes
    format: str
    pairs: list = field(default_factory=lambda: PAW)
    lone: tuple = ()
    remark: str = ""

    def __post_init__(self):
        self.data = self.data.encode() if isinstance(self.data, str) else self.data


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()


def each(pattern, items):
    return "".join(pattern.format(*item) if isinstance(item, tuple) else pattern.format(item) for item in items)


MATRIX = [[0, 1, 1, 0], [1, 0, 1, 0], [1, 1, 0, 1], [0, 0, 1, 0]]
CELLS = each("{} {} {} {}\n", map(tuple, MATRIX))
PAJEK = "*Vertices 4\n" + each('{} "{}"\n', enumerate(NAMES, 1))
NODES, LINKS = each('<node id="{}"/>', NAMES), each('<edge source="{}" target="{}"/>', PAW)

FILES = {
    "DL matrices": File(
        f"DL\nN=4 NM=2\nFORMAT = FULLMATRIX DIAGONAL PRESENT\nLEVEL LABELS:\nA\nB\nDATA:\n{CELLS}{CELLS}",
        "ucinet",
        FROM_ONE,
        remark="merged",
    ),
    "DL half": File("dl n=4 format=lowerhalf diagonal=absent\nlabels:\nAnn Bo Cy Di\ndata:\n1\n1 1\n0 0 1\n", "ucinet"),
    "DL edges": File(
        "dl n=5 format=edgelist1\nlabels:\nAnn,Bo,Cy,Di,Ed\ndata:\n1 2 4\n1 3\n2 3 1\n3 4 2\n4 5 0\n",
        "ucinet",
        lone=("Ed",),
    ),
    "DL neighbours": File("dl n=4, format=nodelist1\nlabels embedded:\ndata:\nAnn Bo Cy\nCy Bo Di\n", "ucinet"),
    "DL two modes": File(
        "dl nr=4, nc=3\nrow labels:\nAnn Bo Cy Di\ncolumn labels:\ngolf judo polo\ndata:\n1 0 0\n1 1 0\n0 1 1\n0 0 1\n",
        "ucinet",
        CLUBS,
        remark="two-mode",
    ),
    "SIF": File(each("{} pp {}\n", PAW), "sif"),
    "SIF with lists": File("Ann\tpd\tBo\tCy\nCy\tpp\tBo\tDi\nBo\tpp\tAnn\nEd Lee\n", "sif", lone=("Ed Lee",)),
    "GEXF": File(
        '<gexf xmlns="http://www.gexf.net/1.2draft"><graph><nodes>'
        + each('<node id="{}" label="{}"/>', enumerate([*NAMES, "Ed"]))
        + "</nodes><edges>"
        + each('<edge source="{}" target="{}"/>', FROM_ZERO)
        + "</edges></graph></gexf>\n",
        "gexf",
        lone=("Ed",),
    ),
    "GraphML of mixed directions": File(
        f'<graphml><graph edgedefault="undirected">{NODES}{LINKS}<edge source="Di" target="Cy" directed="true"/>'
        "</graph></graphml>\n",
        "graphml",
    ),
    "GML of igraph": File(
        'Creator "igraph"\ngraph [\n'
        + each('node [ id {} name "{}" p_value 1e-05 size NaN ]\n', enumerate(NAMES))
        + each("edge [ source {} target {} weight Inf ]\n", [*FROM_ZERO, (0, 1)])
        + "]\n",
        "gml",
    ),
    "graph6": File("Cx\n", "graph6", FROM_ZERO),
    "sparse6": File(">>sparse6<<:CcM\n", "sparse6", FROM_ZERO),
    "workbook": File(
        workbook(People=[("Id", "Age"), ("Ann", 30)], Ties=[("Club",), (), ("Source", "Target"), *PAW]), "excel"
    ),
    "workbook with a matrix": File(
        workbook(Sheet=[(None, *NAMES), *((name, *row) for name, row in zip(NAMES, MATRIX, strict=True))]), "excel"
    ),
    "matrix": File(",Ann,Bo,Cy,Di\nAnn,,1,1,0\nBo,1,,1,0\nCy,1,1,,1\nDi,0,0,1,\n", "adjacency-matrix"),
    "matrix with NA": File(
        '"Ann" "Bo" "Cy" "Di"\n"Ann" NA 1 1 0\n"Bo" 1 NA 1 0\n"Cy" 1 1 NA 1\n"Di" 0 0 1 NA\n', "adjacency-matrix"
    ),
    "upper half": File("name;Ann;Bo;Cy;Di\nAnn;;0,5;2;0\nBo;;;1;0\nCy;;;;1\nDi;;;;\n", "adjacency-matrix"),
    "matrix with blanks for 0": File(
        "\t1\t2\t3\t4\n1\t\t7\t5\t\n2\t7\t\t6\t\n3\t5\t6\t\t8\n4\t\t\t8\t\n", "adjacency-matrix", FROM_ONE
    ),
    "logical matrix": File(
        ",Ann,Bo,Cy,Di\n"
        + each("{},{},{},{},{}\n", ((name, *map(bool, row)) for name, row in zip(NAMES, MATRIX, strict=True))),
        "adjacency-matrix",
    ),
    "matrix of R without names": File(
        '"","V1","V2","V3","V4"\n' + each('"{}",{},{},{},{}\n', ((v, *row) for v, row in enumerate(MATRIX, 1))),
        "adjacency-matrix",
        FROM_ONE,
    ),
    "matrix as R prints it": File(
        "     [,1] [,2] [,3] [,4]\n" + each("[{},] {} {} {} {}\n", ((v, *row) for v, row in enumerate(MATRIX, 1))),
        "adjacency-matrix",
        [(f"[{u},]", f"[{v},]") for u, v in FROM_ONE],
    ),
    "two-mode matrix": File(
        "who,golf,judo,polo\nAnn,1,0,0\nBo,1,1,0\nCy,0,1,1\nDi,0,0,1\n", "two-mode-matrix", CLUBS, remark="two-mode"
    ),
    "two-mode list": File("person,club\n" + each("{},{}\n", CLUBS), "csv", CLUBS, remark="two-mode"),
    "Pajek two modes": File(
        "*Vertices 7 4\n"
        + each('{} "{}"\n', enumerate([*NAMES, "golf", "judo", "polo"], 1))
        + "*Matrix\n1 0 0\n1 1 0\n0 1 1\n0 0 1\n",
        "pajek",
        CLUBS,
        remark="two-mode",
    ),
    "Pajek relations": File(
        f'{PAJEK}*Arcs :1 "likes"\n1 2\n*Edges\n2: 1 3\n2: 2 3\n1: 3 4\n', "pajek", remark="merged"
    ),
    "Pajek project": File(
        f"*Network club\n{PAJEK}*Edgeslist\n1 2 3\n3 2 4\n\n*Vector age\n*Vertices 4\n3\n1\n4\n1\n", "pajek"
    ),
    "KONECT dynamic": File(
        "% sym dynamic\n1 4 -1 70\n1 2 +1 10\n4 1 +1 20\n1 3 +1 30\n2 3 +1 40\n1 3 -1 50\n3 4 +1 60\n1 3 +1 80\n",
        "konect",
        FROM_ONE,
        remark="dynamic",
    ),
    "header in a comment": File(
        "#Row\tInteractor A\tInteractor B\tMethod\n"
        + each("{}\t{}\t{}\tbait\n", ((row, *pair) for row, pair in enumerate(PAW, 501))),
        "edgelist",
    ),
    "time first": File(
        "t,i,j\n" + each("{},{},{}\n", ((900 + 20 * t, *pair) for t, pair in enumerate(2 * FROM_ONE))), "csv", FROM_ONE
    ),
    "pandas without names": File("0,1\n" + each("{},{}\n", PAW), "csv"),
    "pandas' stack": File("level_0,level_1,0\n" + each("{},{},0.5\n", PAW), "csv"),
    "pandas' to_string": File(
        "  source target\n" + each("{}  {}  {}\n", ((row, *pair) for row, pair in enumerate(PAW))), "edgelist"
    ),
    "R without names": File('"V1","V2"\n' + each('"{}","{}"\n', PAW), "csv"),
    "unknown names": File("lender borrower\n" + each("{} {}\n", PAW), "edgelist", remark="--no-header"),
}
