"""How much a file may ask for. A small file must not be able to claim a large share of the memory."""

BYTES = 2**34  # of one file, after unpacking
FREE_EXPANSION = 2**27  # bytes that any gzip or xlsx file may unpack to
EXPANSION = 100  # beyond those, unpacked bytes for each packed byte
UNLISTED = 2_000_000  # nodes, voters or alternatives that a header may claim beyond one for each byte of the file
IMPLIED_ROWS = 50_000_000  # pairs that a PrefLib or HotCRP file may stand for
SHEET_CELLS = 20_000_000  # in the rectangle from A1 to a sheet's last filled row and column
PARQUET_CELLS = 1_000  # for each byte of a Parquet file, beyond SHEET_CELLS
COLUMNS = 100_000
DEPTH = 64  # of nesting, in JSON and GML


def expands_too_far(unpacked: int, packed: int) -> bool:
    return unpacked > BYTES or unpacked > max(FREE_EXPANSION, EXPANSION * packed)


TOO_PACKED = f"it unpacks to more than {FREE_EXPANSION >> 20} MiB and {EXPANSION} times its size, which is the limit"
