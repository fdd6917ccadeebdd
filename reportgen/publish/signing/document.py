"""Reads a PDF's signature boxes and attached files."""

import io
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from reportgen.publish.signing import quiet  # noqa: F401

# isort: split
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign.fields import enumerate_sig_fields

from reportgen.report.signature_fields import NAME_KEY
from reportgen.study.problems import Location, Problem, StudyError

MAX_ATTACHED_BYTES = 2**30
_MAX_TREE_NODES = 10_000


def file_error(path: Path, message: str) -> StudyError:
    return StudyError([Problem(Location(str(path)), message)])


def read_file(path: Path) -> bytes:
    if path.is_dir():
        raise file_error(path, "es una carpeta; indique un archivo.")
    try:
        return path.read_bytes()
    except FileNotFoundError:
        raise file_error(path, "el archivo no existe.") from None
    except OSError:
        raise file_error(path, "no se puede leer el archivo; revise sus permisos.") from None


@dataclass(frozen=True)
class SignatureBox:
    """A signature field of the cover. `holder` is the name printed under it."""

    field: str
    role: str
    holder: str | None
    signed: bool
    width_pt: float
    height_pt: float


class Pdf:
    """A PDF held in memory; `path` only names it in errors."""

    def __init__(self, path: Path, data: bytes | None = None) -> None:
        self.path = path
        self.data = read_file(path) if data is None else data
        with self.parsing():
            self.reader = PdfFileReader(io.BytesIO(self.data))
        if self.reader.encrypted:
            raise file_error(path, "el PDF está cifrado; use la memoria tal como la escribió «reportgen build».")

    @contextmanager
    def parsing(self) -> Iterator[None]:
        """Objects are parsed on first use, and a damaged one can raise anything."""
        try:
            yield
        except StudyError:
            raise
        except Exception as error:
            raise file_error(self.path, "no es un PDF, o está dañado.") from error

    def boxes(self, revision: int | None = None) -> list[SignatureBox]:
        """The signature fields as they are now, or at an earlier incremental revision."""
        with self.parsing():
            state = self.reader if revision is None else self.reader.get_historical_resolver(revision)
            return [
                _box(name, value is not None, field.get_object()) for name, value, field in enumerate_sig_fields(state)
            ]

    def is_as_built(self) -> bool:
        """Whether this program wrote the PDF, and no other has saved it since."""
        with self.parsing():
            info = self.reader.trailer["/Info"]
            made_here = _text(info["/Creator"]).startswith("reportgen") and "WeasyPrint" in _text(info["/Producer"])
            return made_here and self.reader.total_revisions == 1

    def attachments(self, revision: int | None = None) -> dict[str, bytes]:
        """The attached files by name, now or at an earlier incremental revision."""
        files: dict[str, bytes] = {}
        room = MAX_ATTACHED_BYTES
        with self.parsing():
            root: Any = self.reader.root if revision is None else self.reader.get_historical_root(revision)
            for specification in _file_specifications(root):
                name = _text(specification["/UF"] if "/UF" in specification else specification["/F"])
                if name in files:
                    raise file_error(self.path, f"el PDF lleva dos adjuntos con el nombre «{name}».")
                files[name] = _decode(specification["/EF"]["/F"], room)
                room -= len(files[name])
                if room <= 0:
                    raise file_error(self.path, "los adjuntos del PDF pasan de 1 GB, que es el límite.")
        return files


def _text(value: Any) -> str:
    return value.decode("utf-8", "replace") if isinstance(value, bytes) else str(value)


def _box(name: str, signed: bool, field: Any) -> SignatureBox:
    left, bottom, right, top = map(float, field["/Rect"]) if "/Rect" in field else (0, 0, 0, 0)
    role = _text(field["/TU"]) if "/TU" in field else str(name)
    holder = _text(field[f"/{NAME_KEY}"]) if f"/{NAME_KEY}" in field else None
    return SignatureBox(
        field=str(name),
        role=role,
        holder=holder,
        signed=signed,
        width_pt=abs(right - left),
        height_pt=abs(top - bottom),
    )


def _file_specifications(root: Any) -> Iterator[Any]:
    if "/Names" not in root or "/EmbeddedFiles" not in root["/Names"]:
        return
    nodes = [root["/Names"]["/EmbeddedFiles"]]
    for node in nodes:
        if len(nodes) > _MAX_TREE_NODES:
            raise ValueError("the tree of attachments has a cycle")
        if "/Kids" in node:
            nodes.extend(kid.get_object() for kid in node["/Kids"])
        if "/Names" in node:
            names_and_files = list(node["/Names"])
            yield from (file.get_object() for file in names_and_files[1::2])


def _decode(stream: Any, limit: int) -> bytes:
    """The stream's contents: at most `limit` bytes, however far the stream would expand."""
    if "/Filter" not in stream:
        return bytes(stream.encoded_data)
    if stream["/Filter"] not in ("/FlateDecode", ["/FlateDecode"]) or "/DecodeParms" in stream:
        raise ValueError("an attachment has a filter that no report uses")
    return zlib.decompressobj().decompress(stream.encoded_data, limit)
