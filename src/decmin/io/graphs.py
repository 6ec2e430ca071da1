"""A graph's rows without loops and repeats."""

import numpy as np

from decmin.core.exact import Array
from decmin.core.words import counted
from decmin.io.sheets.cells import coded, taken
from decmin.tables.notes import warn
from decmin.tables.table import Coded, Table


def simplify(table: Table) -> Table:
    """The first row of each pair of different nodes."""
    u, v = coded(table["u"]), coded(table["v"])
    keep = u.codes != v.codes
    if loops := table.rows - int(np.count_nonzero(keep)):
        warn(f"{table.where()}: dropped {counted(loops, 'loop')}; --keep-repeats keeps every row")
        table.extras.setdefault("nodes", Table({"node": Coded(np.arange(len(u.labels)), u.labels)}, file=table.file))
    key = np.minimum(u.codes, v.codes).astype(np.int64)
    key *= len(u.labels)
    key += np.maximum(u.codes, v.codes)
    keep[_repeats(key)] = False
    if repeats := table.rows - loops - int(np.count_nonzero(keep)):
        warn(
            f"{table.where()}: merged {counted(repeats, 'row')} into earlier ones with the same ends;"
            " --keep-repeats keeps every row"
        )
    return taken(table, keep) if loops or repeats else table


def _repeats(key: Array) -> Array:
    """The rows whose key an earlier row has."""
    # NumPy sorts numbers several times as fast as it sorts indices, so each row rides below a hash of its key.
    bits = np.uint64(len(key).bit_length())
    packed = key.view(np.uint64) * np.uint64(0x9E3779B97F4A7C15)
    packed >>= bits
    packed <<= bits
    packed |= np.arange(len(key), dtype=np.uint64)
    packed.sort()
    mask = (np.uint64(1) << bits) - np.uint64(1)
    same = np.flatnonzero((packed[1:] ^ packed[:-1]) <= mask)
    earlier, later = ((packed[places] & mask).view(np.int64) for places in (same, same + 1))
    equal = key[earlier] == key[later]
    if equal.all():
        return later
    # Where two keys share a hash, their rows may interleave. Settle those few exactly.
    doubtful = np.isin(packed[same] >> bits, packed[same[~equal]] >> bits)
    rows = np.union1d(earlier[doubtful], later[doubtful])
    return np.concatenate([later[~doubtful], np.delete(rows, np.unique(key[rows], return_index=True)[1])])
