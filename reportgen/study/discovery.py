"""Finding study files, without parsing them."""

import os
import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from reportgen.spanish import fold, natural_key
from reportgen.study import limits
from reportgen.study.problems import Location, Problem, StudyError
from reportgen.study.reading.files import decode

DEFAULT_NAME = "estudio.yaml"
YAML_SUFFIXES = (".yaml", ".yml")
_DEFAULT_NAMES = ("estudio.yaml", "estudio.yml")
# A key that only a study has; indented or inside braces too, so that a broken study is found and reported.
_STUDY_KEY = re.compile(r"""(?:^|[{,])[ \t]*["']?(?:formato|basado_en|acometidas)["']?[ \t]*:""", re.I | re.M)


def study_file(path: Path) -> Path:
    """The file itself, or a folder's estudio.yaml."""
    if not os.path.isdir(path):  # noqa: PTH112 (Path.is_dir raises on a name that is too long)
        return path
    studies = find_studies([path])
    for file in studies:
        if file.parent == path and fold(file.name) in _DEFAULT_NAMES:
            return file
    hint = f" Indique el archivo del estudio, por ejemplo «{studies[0]}»." if studies else ""
    raise StudyError([Problem(Location(str(path)), f"la carpeta no contiene un archivo {DEFAULT_NAME}.{hint}")])


def find_studies(paths: Iterable[str | Path]) -> list[Path]:
    """The files named, and the studies under the folders named, each once. A path that does not exist is an error."""
    studies: dict[str, Path] = {}
    missing = []
    for path in map(Path, paths):
        if not os.path.exists(path):  # noqa: PTH110
            missing.append(Problem(Location(str(path)), "no existe ese archivo o carpeta."))
            continue
        for file in _studies_under(path) if path.is_dir() else [path]:
            studies.setdefault(os.path.abspath(file), file)  # noqa: PTH100
    if missing:
        raise StudyError(missing)
    return list(studies.values())


def _studies_under(top: Path) -> Iterator[Path]:
    """The studies under a folder, passing over hidden names, templates, editors' lock files and links to folders."""
    for folder, folders, names in os.walk(top):
        folders[:] = sorted((name for name in folders if name[0] != "." and name != "templates"), key=natural_key)
        for name in sorted(names, key=natural_key):
            if name.lower().endswith(YAML_SUFFIXES) and not name.startswith((".", "~$")):
                file = Path(folder, name)
                if name.lower() in _DEFAULT_NAMES or _looks_like_study(file):
                    yield file


def _looks_like_study(file: Path) -> bool:
    try:
        if not file.is_file():
            return False
        with file.open("rb") as stream:
            data = stream.read(limits.YAML_BYTES)
    except OSError:
        return True  # reading it will say why it cannot be read
    return _STUDY_KEY.search(decode(data, lenient=True)) is not None
