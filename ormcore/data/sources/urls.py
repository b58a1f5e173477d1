"""The URL of a database server, with its password kept apart."""

import os
import re
from dataclasses import dataclass, field
from urllib.parse import unquote

from ormcore.document import Dialect, is_url
from ormcore.errors import InputError, OrmgridError

_DIALECTS: dict[str, Dialect] = {
    "postgresql": "postgresql", "postgres": "postgresql", "mysql": "mysql", "mariadb": "mysql",
}  # fmt: skip
_SCHEME = re.compile(r"(?:jdbc:)?([a-z][a-z0-9]+)(?:\+\w+)?://", re.IGNORECASE)
_SECRET = re.compile(r"(?<=[?&;])(\w*(?:password|passwd|pwd|secret))=([^&]*)&?", re.IGNORECASE)
# A password is often typed without escapes, so it runs to the last @ that is not in an option.
_LOGIN = re.compile(r"([^:/?]*)(?::(?!\d+/[^@]*\?\w+=)((?:(?!/[^/@]*\?\w+=).)*))?@", re.DOTALL)
_PLACE = re.compile(r"(?:(?:\[[^]]*\]|[^:/?@,]*)(?::\d{1,5})?,?)*+(?:/[^?@]*)?(?:\?.*)?")
_PASSWORD_IS = r"(?:passw(?:or)?d|pwd)\s*="
# A URL without its scheme, or a connection string. The colon of a drive starts no password.
_BARE_LOGIN = re.compile(rf"(?is)\A(?![a-z]:[\\/])[^:]*:.*@|{_PASSWORD_IS}")


class PasswordNeeded(OrmgridError):
    """A server that wants a password, or another one. Ask the user, and open it again."""


@dataclass(frozen=True)
class ServerUrl:
    """Where a server's database is. As a text it has no password."""

    dialect: Dialect
    scheme: str
    user: str  # as written
    place: str  # the host, the port, the database and the options
    secrets: dict[str, str] = field(repr=False)  # by option, such as "password"

    @property
    def name(self) -> str:
        """The name of its database, or else its host."""
        host, _, database = self.place.partition("?")[0].partition("/")
        return unquote(database) or host or self.scheme

    def __str__(self) -> str:
        return f"{self.scheme}://{self.user}{'@' * bool(self.user)}{self.place}"


def without_password(location: str) -> str:
    """A location as it may be stored or shown.

    >>> without_password("postgresql://ann:p@ss/w@db:5433/shop?password=x&sslmode=require")
    'postgresql://ann@db:5433/shop?sslmode=require'
    """
    return str(parse_url(location)) if is_url(location) else location


def refuse_login(path: str, what: str) -> None:
    """Raises `InputError` for a path that seems to hold a password, before a message repeats it."""
    if _BARE_LOGIN.search(path) and not os.path.lexists(path):
        raise InputError(what, "name a server by a URL, as in postgresql://user@host/name.")


def without_logins(message: str) -> str:
    """A message that repeats what was typed, cut where a password may start.

    >>> without_logins("unknown: host=db password='a b'"), without_logins("unknown: ann:x@db")
    ('unknown: host=db password=…', 'unknown: ann:…')
    """
    message = re.sub(r"(://)\S+", r"\1…", message)
    return re.sub(rf"(?is)({_PASSWORD_IS}|:(?=\S.*@)).*", r"\1…", message)


def parse_url(location: str, password: str | None = None) -> ServerUrl:
    """Raises `InputError`, whose message repeats nothing that may be a password."""
    start = _SCHEME.match(location := location.strip())
    scheme, rest = (start[1].lower(), location[start.end() :]) if start else ("", "")
    if scheme not in _DIALECTS:
        cause = "ormgrid reads postgresql://, mysql:// and mariadb:// URLs, and files by path."
        raise InputError(f"{scheme}://…", cause)
    secrets = {name.lower(): unquote(value) for name, value in _SECRET.findall(rest)}
    rest, user = _SECRET.sub("", rest).rstrip("?&;"), ""
    if login := _LOGIN.match(rest):
        user, rest = login[1], rest[login.end() :]
        secrets |= {"password": unquote(login[2])} if login[2] else {}
    if not _PLACE.fullmatch(rest):
        cause = f"write it as {scheme}://user@host:port/database, with %40 for an @ in a name."
        raise InputError(f"{scheme}://…", cause)
    secrets |= {} if password is None else {"password": password}
    return ServerUrl(_DIALECTS[scheme], scheme, user, rest, secrets)
