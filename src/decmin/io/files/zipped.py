"""Zip archives that may come from anyone."""

import io
import zipfile

from decmin.io.files import limits
from decmin.io.files.source import Source

SIGNATURE = b"PK\x03\x04"


def open_archive(source: Source) -> zipfile.ZipFile:
    """Reading each part to its end proves, by its checksum, that it is no larger than it claims."""
    archive = zipfile.ZipFile(io.BytesIO(source.raw))
    if limits.expands_too_far(sum(part.file_size for part in archive.infolist()), len(source.raw)):
        raise source.error(f"{limits.TOO_PACKED}; save it as CSV")
    for part in archive.infolist():
        part.file_size += 1  # or zipfile would stop at the claimed size, and not see what follows
        with archive.open(part) as stream:
            size = sum(map(len, iter(lambda: stream.read(2**20), b"")))
        part.file_size -= 1
        if size != part.file_size:
            raise ValueError(f"{part.filename} is not of the size that it claims")
    return archive
