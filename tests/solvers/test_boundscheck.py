"""Under `NUMBA_BOUNDSCHECK=1`, a bad index deep in a kernel reaches Python as an `IndexError`."""

import subprocess
import sys

from tests.service import environment

SCRIPT = """
from collections import namedtuple

import numpy as np

from solvers.kernels.views import bare
from solvers.jit import entry, inlined, kernel

Tables = namedtuple("Tables", "numbers grid records")
tables = Tables(np.zeros(3), np.zeros((3, 3)), np.zeros(3, [("cost", "f8")]))


@inlined
def write_field(tables, index):
    tables.records[index].cost = 1.0


@kernel
def touch(tables, number, column, record):
    write_field(tables, record)
    return tables.numbers[number] + tables.grid[0, column]


@entry
def through_arrays(tables, number, column, record):
    return touch(tables, number, column, record)


@entry
def through_a_pointer(tables, number, column, record):
    return touch(bare(tables), number, column, record)


for function in (through_arrays, through_a_pointer):
    for indices in [(2, 2, 2), (3, 2, 2), (2, 3, 2), (2, 2, 3)]:
        try:
            print(function(tables, *indices))
        except IndexError:
            print("IndexError")
try:
    through_a_pointer(tables, 2, 2, -1)
except IndexError:
    print("negative")
"""


def test_an_index_past_the_end_of_an_array_a_row_or_a_table_of_records_raises(tmp_path):
    script = tmp_path / "sample.py"
    script.write_text(SCRIPT)
    env = environment(cache_dir=tmp_path / "cache") | {"NUMBA_BOUNDSCHECK": "1"}
    said = subprocess.check_output([sys.executable, script], env=env, text=True)
    assert said.split() == 2 * ["0.0", "IndexError", "IndexError", "IndexError"] + ["negative"]
