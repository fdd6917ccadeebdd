"""Reading a whole study: its bases, its drafts, its models, and then the checks."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

from reportgen.study import limits
from reportgen.study.checks.order import checked
from reportgen.study.checks.sink import Places, Sink
from reportgen.study.model import Origin, Study
from reportgen.study.notation.numerals import DecimalStyle
from reportgen.study.notation.words import word_key
from reportgen.study.problems import Location, Problem, StudyError
from reportgen.study.reading import yaml_tree
from reportgen.study.reading.building import ModelBuilder
from reportgen.study.reading.context import Context, Log, quoted
from reportgen.study.reading.drafts import Draft, Placeholder
from reportgen.study.reading.files import FileError, Files, decode
from reportgen.study.reading.mappings import MappingReader
from reportgen.study.reading.merging import merge_revision
from reportgen.study.schema.base import Model
from reportgen.study.schema.document import Document

FORMAT = 1


@contextmanager
def _without_collector() -> Iterator[None]:
    """Reading makes many objects and no garbage; scanning them again and again would take a third of its time."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def read_study(files: Files, entry: str) -> Study:
    """The checked study of the file `entry`. Raises `StudyError` with every problem found."""
    with _without_collector():
        document, places, log = _read_document(files, entry)
        locations: dict[str, Location] = {}
        origin = Origin(files.folder, entry, files.read_so_far, locations)
        study = Study.model_construct(document.model_fields_set, **vars(document), nominal_v={}, origin=origin)
        places.take_place(study, document)
        locations |= {element.id: places.drafts[id(element)].location for element in study.elements()}
        return checked(study, Sink(origin, places, log))


def _read_document(files: Files, entry: str) -> tuple[Model, Places, Log]:
    """The unchecked document. It is read again if a file showed its decimal sign only after a number that needed it."""
    styles: dict[str, DecimalStyle] = {}
    while True:
        files.bytes_spent = 0
        context = Context(files, styles)
        draft = _read_with_bases(context, entry)
        builder = ModelBuilder(draft, context.log)
        document = builder.build(draft)
        misread = [style for style in styles.values() if style.misread and not style.settled]
        if not misread:
            return document, builder.places, context.log
        for style in misread:
            style.settled = True


def _read_with_bases(context: Context, entry: str) -> Draft:
    """The study merged over its chain of bases. A base that cannot be read ends the reading."""
    chain = {entry: _read_file(context, entry, Location(context.files.shown(entry)), "el archivo")}
    name = entry
    while (written := chain[name].values.get("based_on", Placeholder.DROPPED)) is not Placeholder.DROPPED:
        at = chain[name].place("based_on")
        if written is Placeholder.UNREAD:
            raise StudyError(context.log.errors)
        subject = f"el estudio base «{quoted(written)}»"
        try:
            name = context.files.resolve(written, name)
            if name in chain:
                raise FileError(f"cierra un ciclo: {' → '.join([*chain, name])}. Quite uno de los «basado_en».")
            if len(chain) > limits.BASES:
                raise FileError(f"excede el límite de {limits.BASES} revisiones encadenadas.")
        except FileError as error:
            raise _fatal(context, at, f"{subject} {error}") from None
        chain[name] = _read_file(context, name, at, subject)
    merged, *revisions = reversed(chain.values())
    for revision in revisions:
        merged = merge_revision(merged, revision, context.log)
    return merged


def _read_file(context: Context, name: str, named_at: Location, subject: str) -> Draft:
    """The draft of one YAML file. If it cannot be opened, the error stands at `named_at` and begins with `subject`."""
    shown = context.files.shown(name)
    try:
        root = yaml_tree.parse(decode(context.files.read(name, limits.YAML_BYTES)))
    except FileError as error:
        raise _fatal(context, named_at, f"{subject} {error}") from None
    except yaml_tree.YamlError as error:
        raise _fatal(context, Location(shown, error.line), str(error)) from None
    if not isinstance(root, yaml_tree.Mapping):
        state = "está vacío" if root is None else "no es un estudio"
        message = f"el archivo {state}. Un estudio es un YAML que empieza con «formato: 1»; «reportgen new» crea uno."
        raise _fatal(context, Location(shown, root.line if root else 0), message)
    for key, value in root.pairs():
        is_format = isinstance(key, yaml_tree.Scalar) and word_key(key.text) == "formato"
        if is_format and isinstance(value, yaml_tree.Scalar) and value.text.strip() not in (f"{FORMAT}", f"{FORMAT}.0"):
            message = (
                f"«formato: {quoted(value.text)}» no es un formato que esta versión conozca. Actualice reportgen o, "
                f"si es un error, escriba «formato: {FORMAT}»."
            )
            raise _fatal(context, Location(shown, key.line), message)
    return MappingReader(context, name).draft(root, Document)


def _fatal(context: Context, location: Location, message: str) -> StudyError:
    return StudyError([*context.log.errors, Problem(location, message)])
