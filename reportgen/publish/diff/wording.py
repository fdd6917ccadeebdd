"""The schema's fields and values as a reader of the report would have them."""

import difflib
import re
from typing import Any

from reportgen.analysis.faults.results.fault import Fault
from reportgen.publish.diff.meaning import Context
from reportgen.spanish import NO_VALUE, capital, plural
from reportgen.study.fields import Field, fields_of, noun_of
from reportgen.study.notation.words import Choice
from reportgen.study.schema.base import Model
from reportgen.study.schema.devices import NamedPair, SequenceRequest
from reportgen.study.schema.document import Comparison
from reportgen.study.schema.loads import HostingRequest

_LONGEST_LIST = 6
_CONTEXT_WORDS, _LONGEST_EXCERPT = 4, 400
# Where a field's description does not begin with its name.
_LABELS = {
    "de": "De", "a": "A", "barra": "Barra", "en": "En", "en_servicio": "En servicio", "conductor": "Conductor",
    "longitud": "Longitud", "logotipo": "Logotipo", "responsables": "Responsables", "tabla": "Corrientes",
    "reemplazar": "Texto propio", "agregar": "Texto añadido", "nombre": "Nombre",
    "margen_de_relevador": "Margen entre un equipo y su relevador", "q": "Potencia reactiva",
    "margen_entre_relevadores": "Margen entre relevadores", "margen_entre_restauradores": "Margen entre restauradores",
    "dispositivo": "Dispositivo", "respaldo": "Respaldo", "tipo_de_eslabon": "Tipo de eslabón automático",
    "eslabon": "Eslabón", "lado": "Lado", "carga": "Carga de diseño",
}  # fmt: skip
_TITLES: dict[type[Model], str] = {
    Comparison: "Comparación con",
    HostingRequest: "Capacidad de alojamiento en",
    NamedPair: "Par de coordinación de",
    SequenceRequest: "Secuencia de operación en",
}
_WORDS = {
    "sincrono": "síncrono", "induccion": "inducción", "solido": "sólido", "ansi": "ANSI", "iec": "IEC",
    "auto": "automático", "descripcion": "descripción", "metodologia": "metodología", "coordinacion": "coordinación",
    "generacion": "generación", "maxima": "máxima", "minima": "mínima", **{fault.key: fault.label for fault in Fault},
}  # fmt: skip


def lower(text: str) -> str:
    """For the middle of a sentence; an acronym or a symbol stays."""
    return text if text[1:2].isupper() or text[1:2].isdigit() else text[:1].lower() + text[1:]


def word(key: str) -> str:
    return _WORDS.get(key, key.replace("_", " "))


def label_of(field: Field) -> str:
    """The start of its description, without the hints on how to type it."""
    start = re.split(r"[;:,] ", field.description)[0]
    if field.key in _LABELS and not (field.key == "a" and field.attribute == "a"):
        return _LABELS[field.key]
    return capital(word(field.key)) if "«" in start else start


def title_of(item: Model, fallback: str, name: str) -> str:
    """«Tramo L38»."""
    if type(item) in _TITLES:
        return f"{_TITLES[type(item)]} {name}"
    noun = noun_of(type(item))
    return f"{capital(noun.partition(' ')[2])} {name}" if noun else f"{fallback}: {name}"


def value_text(field: Field, value: Any, context: Context) -> str:
    if isinstance(value, Model):
        stated = (inner for inner in fields_of(type(value)).values() if getattr(value, inner.attribute) is not None)
        texts = (f"{lower(label_of(f))}: {value_text(f, getattr(value, f.attribute), context)}" for f in stated)
        return ", ".join(texts)
    if field.shape.item and isinstance(value, tuple):
        if len(value) > _LONGEST_LIST and field.shape.item.model:
            return f"{len(value)} {plural(len(value), 'fila')}"
        if field.shape.item.model:
            return "; ".join(value_text(field, item, context) for item in value) or NO_VALUE
    text = field.write(context.spelled(field.attribute, value), context.study.numbers)
    options = getattr(field.notation, "options", (field.notation,))
    if text == "auto" or any(isinstance(option, Choice) and text in option.words for option in options):
        return word(text)
    return _typeset(text) if field.notation and field.notation.is_numeric else text


def _typeset(text: str) -> str:
    """«0.3+0.4j Ω» as «0.3 + j0.4 Ω», and no more than seven digits."""
    text = re.sub(r"^0\+([0-9][0-9.,]*)j", r"j\1", text)
    text = re.sub(r"(?<=[0-9])([+-])([0-9][0-9.,]*)j", lambda m: f" {m[1].replace('-', '−')} j{m[2]}", text)
    return re.sub(r"([0-9]+)([.,])([0-9]{8,})", lambda m: f"{float(f'{m[1]}.{m[3]}'):.7g}".replace(".", m[2]), text)


def excerpts(old: str, new: str) -> tuple[str, str]:
    """The passages in which two texts differ, with a few words around them."""
    words = old.split(), new.split()
    groups = list(difflib.SequenceMatcher(None, *words).get_grouped_opcodes(_CONTEXT_WORDS))

    def side(index: int) -> str:
        spans = [(group[0][3], group[-1][4]) if index else (group[0][1], group[-1][2]) for group in groups]
        text = " … ".join(" ".join(words[index][start:end]) for start, end in spans)
        is_cut = len(text) > _LONGEST_EXCERPT or bool(spans and spans[-1][1] < len(words[index]))
        return ("… " * bool(spans and spans[0][0]) + text[:_LONGEST_EXCERPT] + " …" * is_cut) or NO_VALUE

    return side(0), side(1)
