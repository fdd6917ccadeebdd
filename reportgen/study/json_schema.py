"""The study format as a JSON Schema, with which editors complete and check a study as it is typed.

It describes what an editor's YAML parser sees, where `1` is a number and `no` may be false. It knows the keys only as
the manual spells them, and leaves units, ranges of quantities and cross-checks to the reader.
"""

import json

from reportgen.study.fields import Field, Shape, fields_of
from reportgen.study.notation import words
from reportgen.study.notation.base import JsonSchema
from reportgen.study.reading.keys import REMOVE, REPLACE_KEY
from reportgen.study.reading.loader import FORMAT
from reportgen.study.schema.base import Model
from reportgen.study.schema.document import Document, Prose

_BOUNDS = {"gt": "exclusiveMinimum", "ge": "minimum", "lt": "exclusiveMaximum", "le": "maximum"}
_TABLE = {"type": "string", "pattern": r"\.([cCtT][sS][vV]|[tT][xX][tT]|[xX][lL][sS][xXmM]) *(#.+)?$"}


def json_schema() -> JsonSchema:
    """The whole schema. A revision says only what differs, so keys are required only without `basado_en`."""
    definitions: dict[str, JsonSchema] = {}
    document = _record(Document, definitions)
    document["properties"]["formato"] = {"description": "Versión del formato", "enum": [FORMAT, str(FORMAT)]}
    return {
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": "Estudio de reportgen",
        **document,
        "if": {"required": ["basado_en"]},
        "else": _requirements(Document),
        "definitions": dict(sorted(definitions.items())),
    }


def json_schema_text() -> str:
    return json.dumps(json_schema(), ensure_ascii=False, indent=1) + "\n"


def _record(model: type[Model], definitions: dict[str, JsonSchema]) -> JsonSchema:
    """The schema of a model. The models inside it are added to `definitions`."""
    fields = list(fields_of(model).values())
    if "id" in fields_of(model):
        fields.append(REMOVE)
    properties = {field.key: _property(field, definitions) for field in fields}
    return {"type": "object", "properties": properties, "additionalProperties": False}


def _property(field: Field, definitions: dict[str, JsonSchema]) -> JsonSchema:
    options = _options(field.shape, definitions)
    if not field.required:
        options.append({"type": "null"})
    schema: JsonSchema = {
        "description": field.description,
        **({"anyOf": options} if len(options) > 1 else {"allOf": options}),
    }
    if field.bounds and not field.units:
        schema |= {_BOUNDS[name]: bound for name, bound in field.bounds.items()}
    return schema


def _options(shape: Shape, definitions: dict[str, JsonSchema]) -> list[JsonSchema]:
    """The schema of each way in which a value of this shape may be written."""
    options = [shape.notation.json_schema()] if shape.notation else []
    if shape.notation and type(shape.notation) in (words.Flag, words.Id, words.Text):
        name = type(shape.notation).__name__
        definitions[name], options = options[0], [{"$ref": f"#/definitions/{name}"}]
    if model := shape.model:
        if model.__name__ not in definitions:
            definitions[model.__name__] = _record(model, definitions)
        options.append({"$ref": f"#/definitions/{model.__name__}"})
        if model is Prose:
            options.append({"type": "string"})
    if shape.item:
        item = _options(shape.item, definitions)
        lists: list[JsonSchema] = [{"type": "array", "items": {"anyOf": item}}, _TABLE]
        replacement = {"type": "object", "properties": {REPLACE_KEY: {"anyOf": lists}}, "additionalProperties": False}
        options += [*lists, replacement, *(item if shape.item.notation else [])]
    if shape.entry:
        names, inner = shape.entry
        values = {"anyOf": [*(_options(inner, definitions) or [{}]), {"type": "null"}]}
        if isinstance(names, words.Choice):
            properties = dict.fromkeys(names.words, values)
            options.append({"type": "object", "properties": properties, "additionalProperties": False})
        else:
            options.append({"type": "object", "additionalProperties": values})
    return options


def _requirements(model: type[Model]) -> JsonSchema:
    """The required keys of a model, and of those inside it."""
    inner = {}
    for field in fields_of(model).values():
        if field.shape.model:
            inner[field.key] = _requirements(field.shape.model)
        elif field.shape.item and field.shape.item.model:
            inner[field.key] = {"items": _requirements(field.shape.item.model)}
    schema = {
        "required": [field.key for field in fields_of(model).values() if field.required],
        "properties": {key: value for key, value in inner.items() if value},
    }
    return {name: value for name, value in schema.items() if value}
