"""The Markdown files and the logo that a study names."""

import re
from urllib.parse import unquote

from reportgen.study import limits
from reportgen.study.notation import words
from reportgen.study.notation.numerals import DecimalStyle, UnreadableError
from reportgen.study.problems import Location
from reportgen.study.reading.context import Context, quoted
from reportgen.study.reading.drafts import Placeholder
from reportgen.study.reading.files import FileError, decode

_MARKDOWN_FILE = re.compile(r"[^\n]{1,250}\.(?:md|markdown)|\S{1,250}\.txt", re.I)
_MARKDOWN_PICTURE = re.compile(r"!\[[^\]\n]{0,500}\]\(<?([^)\s>]+)")
_PICTURES = {
    ".png": re.compile(rb"\x89PNG\r\n\x1a\n"),
    ".jpg": re.compile(rb"\xff\xd8\xff"),
    ".jpeg": re.compile(rb"\xff\xd8\xff"),
    ".svg": re.compile(rb".{0,5000}<svg", re.S),
}


def read_markdown(context: Context, text: str, beside: str, at: Location) -> str | Placeholder:
    """The text itself or, if it is a file's name, that file's text. The pictures that it names are read too."""
    subject = "el texto"
    try:
        if _MARKDOWN_FILE.fullmatch(text):
            subject = f"el archivo «{quoted(text)}»"
            beside = context.files.resolve(text, beside)
            text = decode(context.files.read(beside, limits.MEGABYTE)).strip("\n")
        for name in dict.fromkeys(_MARKDOWN_PICTURE.findall(text)):
            read_picture(context, unquote(name), beside, at)
        return words.Markdown().read(text, DecimalStyle())
    except (FileError, UnreadableError) as error:
        context.log.error(at, f"{subject} {error}")
        return Placeholder.UNREAD


def read_picture(context: Context, text: str, beside: str, at: Location) -> str | Placeholder:
    """The picture's key in `Origin.files`."""
    try:
        name = context.files.resolve(text, beside)
        signature = _PICTURES.get(name[name.rfind(".") :].lower())
        if signature is None:
            raise FileError("debe ser una imagen PNG, JPEG o SVG.")
        if not signature.match(context.files.read(name, limits.LOGO_BYTES)):
            raise FileError("no es una imagen del tipo que indica su extensión. Expórtela de nuevo.")
    except FileError as error:
        context.log.error(at, f"el archivo «{quoted(text)}» {error}")
        return Placeholder.UNREAD
    return name
