"""Templates, in a sandbox: they read data, and reach no file, module or process."""

import base64
import io
import traceback
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from jinja2 import BaseLoader, StrictUndefined, TemplateNotFound, TemplateSyntaxError, UndefinedError
from jinja2.exceptions import SecurityError
from jinja2.sandbox import ImmutableSandboxedEnvironment
from markupsafe import Markup

from reportgen.report.locations import BUILT_IN_TEMPLATES
from reportgen.spanish import join_words, plural
from reportgen.study.problems import Location, Problem, StudyError
from reportgen.version import __version__

FONTS = BUILT_IN_TEMPLATES / "fonts"
FACES = (("Regular", 400, "normal"), ("SemiBold", 600, "normal"), ("Italic", 400, "italic"))
# A template names the built-in version of the one that it overrides with this prefix.
ORIGINAL = "original/"
_MEDIA_TYPES = {
    "png": "image/png", "jpg": "image/jpeg", "jpeg": "image/jpeg", "svg": "image/svg+xml", "ttf": "font/ttf",
    "json": "application/json", "yaml": "application/yaml", "yml": "application/yaml", "csv": "text/csv",
    "tsv": "text/tab-separated-values", "md": "text/markdown", "txt": "text/plain",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}  # fmt: skip
_OPEN_PACKAGES = {"builtins", "collections", "datetime", "jinja2", "markupsafe", "reportgen"}
_ARRAY_ATTRIBUTES = {"real", "imag", "size", "shape", "tolist", "item", "min", "max", "sum", "any", "all"}
_MODEL_MACHINERY = ("model_", "parse_", "from_orm", "construct", "validate", "update_forward_refs")


def media_type(name: str) -> str:
    """A file's media type, from a table of our own: the machine's would make the bytes differ between machines."""
    return _MEDIA_TYPES.get(name.rpartition(".")[2].lower(), "application/octet-stream")


def data_uri(name: str, data: bytes) -> str:
    data = _without_cmyk(data) if media_type(name) == "image/jpeg" else data
    return f"data:{media_type(name)};base64,{base64.b64encode(data).decode()}"


def _without_cmyk(jpeg: bytes) -> bytes:
    """PDF/A with an sRGB output intent allows no CMYK. A damaged picture is reported when it is drawn."""
    from PIL import Image

    with suppress(OSError, ValueError, Image.DecompressionBombError), Image.open(io.BytesIO(jpeg)) as picture:
        if picture.mode == "CMYK":
            out = io.BytesIO()
            picture.convert("RGB").save(out, "JPEG", quality=95, exif=picture.getexif())
            return out.getvalue()
    return jpeg


def font_faces() -> Markup:
    """CSS that embeds Fira Sans."""
    return Markup("\n").join(
        Markup(
            f'@font-face {{ font-family: "Fira Sans"; font-weight: {weight}; font-style: {style}; '
            f'src: url("{data_uri("ttf", (FONTS / f"FiraSans-{face}.ttf").read_bytes())}"); }}'
        )
        for face, weight, style in FACES
    )


class _Loader(BaseLoader):
    def __init__(self, folders: Sequence[Path]) -> None:
        self._folders = folders

    def find(self, name: str) -> Path:
        """The nearest file of this name. No path or link leads out of its folder."""
        for folder in (BUILT_IN_TEMPLATES,) if name.startswith(ORIGINAL) else (*self._folders, BUILT_IN_TEMPLATES):
            path = folder / name.removeprefix(ORIGINAL)
            if path.is_file() and path.resolve().is_relative_to(folder.resolve()):
                return path
        raise TemplateNotFound(name)

    def get_source(self, environment: Any, template: str) -> tuple[str, str, Callable[[], bool]]:
        path = self.find(template)
        try:
            return path.read_text("utf-8-sig"), str(path), lambda: True
        except (OSError, UnicodeDecodeError):
            raise StudyError([Problem(Location(str(path)), "no se puede leer; guárdela como texto UTF-8.")]) from None


class _Sandbox(ImmutableSandboxedEnvironment):
    def is_safe_attribute(self, obj: Any, attr: str, value: Any) -> bool:
        """Paths, arrays and models have methods that read and write files, so what is allowed is listed."""
        package = type(obj).__module__.partition(".")[0]
        if package == "numpy":
            return attr in _ARRAY_ATTRIBUTES
        if isinstance(obj, type | type(base64)) or isinstance(value, Path):
            return False
        if hasattr(type(obj), "model_fields") and attr.startswith(_MODEL_MACHINERY):
            return False
        return package in _OPEN_PACKAGES and super().is_safe_attribute(obj, attr, value)


class Templates:
    """The built-in templates under `overrides`, the nearest first. A fault in an override is a `StudyError`."""

    def __init__(self, overrides: Sequence[Path] = ()) -> None:
        self._overrides = tuple(overrides)
        self._loader = _Loader(self._overrides)
        self._environment = _Sandbox(
            loader=self._loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
        )
        self._environment.globals.update(
            version=__version__, font_faces=font_faces, plural=plural, join_words=join_words, picture=self._picture
        )

    def _picture(self, name: str) -> str:
        return data_uri(name, self._loader.find(name).read_bytes())

    def has(self, name: str) -> bool:
        try:
            return bool(self._loader.find(name))
        except TemplateNotFound:
            return False

    def render(self, name: str, /, **values: Any) -> Markup:
        with self._located():
            return Markup(self._environment.get_template(name).render(values))

    @contextmanager
    def _located(self) -> Iterator[None]:
        try:
            yield
        except StudyError:
            raise
        except Exception as error:
            places = [(frame.filename, frame.lineno or 0) for frame in traceback.extract_tb(error.__traceback__)]
            for file, line in reversed(places):
                if any(Path(file).is_relative_to(folder) for folder in self._overrides):
                    raise StudyError([Problem(Location(file, line), _explained(error))]) from None
            raise


def _explained(error: Exception) -> str:
    if isinstance(error, TemplateSyntaxError):
        return f"la plantilla tiene un error de sintaxis de Jinja ({error.message})."
    if isinstance(error, TemplateNotFound):
        return f"la plantilla pide «{error.name}», que no está en la carpeta de plantillas."
    if isinstance(error, SecurityError):
        return f"la plantilla intenta algo que no está permitido: solo puede leer datos del estudio ({error})."
    if isinstance(error, UndefinedError):
        return f"la plantilla usa un nombre que no existe ({error})."
    if isinstance(error, RecursionError):
        return f"la plantilla se incluye a sí misma; para partir de la incorporada, anteponga «{ORIGINAL}» a su nombre."
    return f"la plantilla falla en esta línea ({error})."
