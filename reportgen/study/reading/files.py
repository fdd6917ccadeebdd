"""The files of a study: kept inside its folder, limited in size, and decoded however they were saved."""

import codecs
import os
import posixpath
import re
import unicodedata
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from reportgen.spanish import did_you_mean, fold
from reportgen.study import limits

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_ABSOLUTE = re.compile(r"/|~/|[A-Za-z][A-Za-z0-9+.-]*:")
_OUTSIDE = "queda fuera de la carpeta del estudio. Copie el archivo a esa carpeta y escriba su ruta relativa."
# Bytes of Spanish letters in the DOS and old Mac code pages, which Windows-1252 reads as stray signs inside a word.
_OTHER_CODE_PAGE = re.compile(rb"[a-z][\x82\x87\x8e\xa1\xa2\xa3\xa4]|[A-Z][\x82\xa1\xa2\xa5][A-Za-z]|ci\x97n|si\x97n")


class FileError(Exception):
    """Why a file cannot be used: a Spanish predicate, to follow «el archivo …»."""


def decode(data: bytes, *, lenient: bool = False) -> str:
    """UTF-8, UTF-16 with or without its mark, or Windows-1252; with every line ending as a line feed."""
    encoding = _encoding_of(data)
    try:
        text = data.decode(encoding, "replace" if lenient else "strict")
    except UnicodeDecodeError:
        raise FileError("está dañado o no es de texto. Guárdelo como UTF-8.") from None
    if not lenient and "\0" in text:
        raise FileError("no es de texto. Guárdelo como UTF-8.")
    if not lenient and encoding == "cp1252" and (_OTHER_CODE_PAGE.search(data) or re.search("Ã[¡©\xad³º±]", text)):
        raise FileError("tiene acentos que no están en UTF-8 ni en Windows-1252, o mezcla ambos. Guárdelo como UTF-8.")
    text = text.lstrip("\ufeff").rstrip("\x1a").replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return unicodedata.normalize("NFC", text)


def _encoding_of(data: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    start = data[:400]
    for encoding, high_bytes in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if high_bytes.count(0) > len(high_bytes) / 2:
            return encoding
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return "cp1252"
    return "utf-8"


class Files(ABC):
    """The files that a study may read. `read_so_far` holds each by its POSIX path under `folder`."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.read_so_far: dict[str, bytes] = {}
        self.bytes_spent = 0

    def shown(self, name: str) -> str:
        """The file's name in a message."""
        return str(self.folder / name)

    def resolve(self, written: str, beside: str) -> str:
        """The path under the folder of a file that the file `beside` names."""
        path = written.strip().replace("\\", "/")
        name = posixpath.normpath(posixpath.join(posixpath.dirname(beside), path))
        if _ABSOLUTE.match(path) or name.split("/")[0] == ".." or ":" in name:
            raise FileError(_OUTSIDE)
        if not name.isprintable():
            raise FileError("tiene caracteres de control en su nombre.")
        return self._spelling(name)

    def read(self, name: str, most_bytes: int = limits.FILE_BYTES) -> bytes:
        if name not in self.read_so_far and len(self.read_so_far) >= limits.FILES:
            raise FileError(f"excede el límite de {limits.FILES} archivos por estudio.")
        data = self.read_so_far[name] if name in self.read_so_far else self._fetch(name, most_bytes + 1)
        if len(data) > most_bytes:
            raise FileError(f"excede el límite de {most_bytes // limits.MEGABYTE} MB.")
        self.spend(len(data))
        self.read_so_far[name] = data
        return data

    def spend(self, size: int) -> None:
        """Counts bytes against the study's limit: a file's each time that it is named, and a workbook's expanded."""
        self.bytes_spent += size
        if self.bytes_spent > limits.STUDY_BYTES:
            megabytes = limits.STUDY_BYTES // limits.MEGABYTE
            raise FileError(f"hace que el estudio, descomprimido, exceda el límite de {megabytes} MB.")

    @abstractmethod
    def _spelling(self, name: str) -> str:
        """The name as the folder has it."""

    @abstractmethod
    def _fetch(self, name: str, most_bytes: int) -> bytes: ...


def _same_name(name: str, others: Iterable[str]) -> str:
    """A study written on Windows or macOS may name a file in another case, or with accents composed otherwise."""
    others = list(others)
    if name in others:
        return name
    same = [other for other in others if fold(other) == fold(name)]
    if len(same) != 1:
        raise FileError(f"no existe.{did_you_mean(name, others)}")
    return same[0]


@contextmanager
def _system_errors() -> Iterator[None]:
    try:
        yield
    except PermissionError:
        raise FileError("no se puede leer: no hay permiso, o lo tiene abierto otro programa.") from None
    except (OSError, ValueError):
        raise FileError("no existe o no se puede leer.") from None


class DiskFiles(Files):
    """The files of a folder on disk."""

    def _find(self, name: str) -> tuple[str, Path]:
        """The name as the folder spells it, and its real path. Nothing outside the folder is opened or even listed."""
        path = top = Path(os.path.realpath(self.folder))
        parts = []
        for part in name.split("/"):
            parts.append(part if os.path.lexists(path / part) else _same_name(part, (p.name for p in path.iterdir())))
            path = Path(os.path.realpath(path / parts[-1]))
            if not path.is_relative_to(top):
                raise FileError(f"es un enlace a algo que {_OUTSIDE}")
        return "/".join(parts), path

    def _spelling(self, name: str) -> str:
        with _system_errors():
            return self._find(name)[0]

    def _fetch(self, name: str, most_bytes: int) -> bytes:
        with _system_errors():
            path = self._find(name)[1]
            if not path.is_file():
                raise FileError("es una carpeta." if path.is_dir() else "no existe o no es un archivo ordinario.")
            with path.open("rb") as stream:
                return stream.read(min(most_bytes, path.stat().st_size + 1))


class MemoryFiles(Files):
    """Files held in memory, such as those attached to a PDF."""

    def __init__(self, folder: Path, files: Mapping[str, bytes]) -> None:
        super().__init__(folder)
        self._files = files

    def _spelling(self, name: str) -> str:
        return name if name in self._files else _same_name(name, self._files)

    def _fetch(self, name: str, most_bytes: int) -> bytes:
        return self._files[self._spelling(name)]
