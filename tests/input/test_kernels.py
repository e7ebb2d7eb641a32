"""What `relaxplex compile` does for the readers."""

import sys

from numba.core.dispatcher import Dispatcher

from analyst_files import FILES
from graph_files import read_data, written
from relaxplex.graph import limits
from relaxplex.io.common.formats import WRITABLE
from relaxplex.io.read import load_kernels
from support import random_graph


def signatures():
    modules = [module for name, module in sys.modules.items() if name.startswith(("relaxplex.graph.", "relaxplex.io."))]
    functions = [value for module in modules for value in vars(module).values() if isinstance(value, Dispatcher)]
    kernels = [function for function in functions if not function.targetoptions.get("no_cpython_wrapper")]
    return {kernel.__name__: len(kernel.signatures) for kernel in kernels}


def test_each_kernel_is_loaded_in_the_one_form_that_any_file_needs(monkeypatch):
    load_kernels()
    loaded = signatures()
    assert set(loaded.values()) == {1}
    monkeypatch.setattr(limits, "SMALL_BYTES", 0)
    monkeypatch.setattr(limits, "SMALL_EDGES", 0)
    for data in [*(file.data for file in FILES.values()), *(written(random_graph(0, 9, 0.5), to) for to in WRITABLE)]:
        read_data(data, mutual=True)
    read_data("1 2 0.5\n2 4000000000 3\n", min_weight=1)
    assert signatures() == loaded
