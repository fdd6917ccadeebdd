"""The keys that steer a revision, those that connect an element, and guessing the key behind a misspelt one."""

import difflib
from collections.abc import Container

from reportgen.study.fields import Field, Shape, fields_by_key, fields_of
from reportgen.study.notation import words
from reportgen.study.schema.base import Model

REPLACE_KEY = "reemplazar"
REMOVE = Field(
    attribute="",
    key="eliminar",
    description="Quita el elemento del estudio base",
    shape=Shape(words.Flag()),
    required=False,
    default=False,
    bounds={},
)
# Words that an engineer may use for a key, too unlike it for spelling to find.
_USUAL_WORDS = {
    "voltaje": "tension", "voltajes": "tensiones", "kv": "tension", "desde": "de", "origen": "de", "hasta": "a",
    "hacia": "a", "destino": "a", "nodo": "barra", "bus": "barra", "nodos": "barras", "buses": "barras",
    "tramos": "lineas", "fuentes": "acometidas", "distancia": "longitud", "largo": "longitud", "calibre": "conductor",
    "capacidad": "potencia", "impedancia": "z", "nombre": "id", "tramo": "id", "factor_de_potencia": "fp",
    "reles": "relevadores", "reconectadores": "restauradores", "primario": "alta", "secundario": "baja",
    "tap": "derivacion", "logo": "logotipo", "z": "z1",
}  # fmt: skip


def terminal_keys(model: type[Model]) -> list[str]:
    """The keys that name the buses of an element, such as «de» and «a»."""
    return [field.key for field in fields_of(model).values() if field.attribute.endswith("bus")]


def closest_field(text: str, model: type[Model], stated: Container[str]) -> Field | None:
    """Among the keys not yet `stated`, the one that a text most likely means."""
    free = {key: field for key, field in fields_by_key(model).items() if key not in stated}
    word = words.word_key(text[:60])
    by_attribute = {field.attribute: key for key, field in free.items()}
    spelt_alike = difflib.get_close_matches(word, free, n=1, cutoff=0.65)
    for guess in (_USUAL_WORDS.get(word), by_attribute.get(word), *spelt_alike):
        if guess in free:
            return free[guess]
    return None
