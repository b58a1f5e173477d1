"""Fills the HTML templates in `resources/`. Whatever is put into one is escaped."""

from base64 import b64encode
from functools import cache
from hashlib import sha256

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from ormcore.resource_files import resource_path


def render(template: str, **values: object) -> str:
    """The text of a template, named by its path within `resources/`, with these values.

    A template can include a style sheet or a script as `inline(path)`, and admit it in the
    page's security policy as `digest(path)`.
    """
    return _environment().get_template(template).render(values)


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=FileSystemLoader(resource_path()),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.globals.update(inline=_inline, digest=_digest)
    environment.policies["json.dumps_kwargs"] = {"ensure_ascii": False, "separators": (",", ":")}
    return environment


def _inline(path: str) -> Markup:
    return Markup(resource_path(path).read_text(encoding="utf-8"))


def _digest(path: str) -> str:
    return "sha256-" + b64encode(sha256(_inline(path).encode()).digest()).decode()
