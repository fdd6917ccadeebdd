"""Reads one YAML file into drafts, guided by the schema."""

import re
from dataclasses import dataclass
from typing import Any, NamedTuple

from reportgen.spanish import join_words
from reportgen.study import limits
from reportgen.study.fields import Field, Shape, fields_by_key, fields_of
from reportgen.study.notation import words
from reportgen.study.notation.base import Notation
from reportgen.study.notation.numerals import DecimalStyle, UnreadableError
from reportgen.study.problems import Location
from reportgen.study.reading.attachments import read_markdown, read_picture
from reportgen.study.reading.context import Context, quoted
from reportgen.study.reading.drafts import Draft, DraftList, Placeholder
from reportgen.study.reading.keys import REMOVE, REPLACE_KEY, closest_field
from reportgen.study.reading.rows import read_rows
from reportgen.study.reading.tables import names_table
from reportgen.study.reading.yaml_tree import Mapping, Node, Scalar, Sequence
from reportgen.study.schema.base import Model
from reportgen.study.schema.document import Prose


class _Pair(NamedTuple):
    key: Scalar
    value: Node


@dataclass
class DeferredChanges:
    """A scenario's changes to one element, which can be read only once the element's kind is known."""

    reader: "MappingReader"
    node: Mapping
    location: Location
    base: "DeferredChanges | None" = None


def _replacement(node: Mapping) -> Node | None:
    """The value in «{reemplazar: …}», if that is the whole mapping."""
    match node.items:
        case [Scalar(text=key), value] if words.word_key(key) == REPLACE_KEY:
            return value
    return None


def _takes_any_values(shape: Shape) -> bool:
    """Whether it is a mapping whose values the schema leaves open, as are a scenario's changes to one element."""
    if shape.entry is None:
        return False
    _, values = shape.entry
    return values == Shape()


class MappingReader:
    """Reads the nodes of the YAML file `name`. Each error is logged, and leaves its value as UNREAD."""

    def __init__(self, context: Context, name: str) -> None:
        self._context, self._log, self._name = context, context.log, name
        self._shown = context.files.shown(name)
        self._style = context.styles.setdefault(name, DecimalStyle())

    def _at(self, node: Node) -> Location:
        return Location(self._shown, node.line)

    def draft(self, node: Mapping, model: type[Model], parent: Draft | None = None, key: str = "") -> Draft:
        draft = Draft(model, self._at(node), {}, parent=parent, key=key)
        self._context.count_records(1, draft.location)
        self.fill(draft, node)
        return draft

    def fill(self, draft: Draft, node: Mapping) -> None:
        """Reads the node's keys into the draft, `id` first, so that every message can name the element."""
        known = fields_by_key(draft.model)
        pairs, split = self._pairs(node)
        for name in sorted(pairs, key=lambda name: name != "id"):
            key, value = pairs[name]
            field = known.get(name)
            if name in split:
                self._log.error(
                    self._at(key),
                    f"{draft.prefix}la coma de «{quoted(key.text)}: {quoted(split[name])}» parte el valor, porque "
                    "entre llaves la coma separa claves. Use punto decimal, o escriba el valor entre comillas.",
                )
                if field:
                    draft.put(field.attribute, Placeholder.UNREAD, self._at(key))
            elif field:
                draft.put(field.attribute, self._value(value, field.shape, field, draft), self._at(key))
            elif name == REMOVE.key and "id" in known:
                draft.removes = self._value(value, REMOVE.shape, REMOVE, draft) is True
            else:
                self._report_unknown(draft, key, value, node, pairs)

    def _pairs(self, node: Mapping, *, exact: bool = False, depth: int = 0) -> tuple[dict[str, _Pair], dict[str, str]]:
        """The pairs by key, with `<<` merged in; and the whole text of each value that a decimal comma split.

        Keys that are `exact` are ids, in which case and accents count.
        """
        pairs: dict[str, _Pair] = {}
        inherited: dict[str, _Pair] = {}
        split: dict[str, str] = {}
        last = ""
        for key, value in node.pairs():
            if not isinstance(key, Scalar):
                self._log.error(self._at(key), "una clave debe ser un texto. Revise las llaves y los corchetes.")
            elif key.glued and last and isinstance(value, Scalar) and not value.text:
                before = pairs[last].value
                split[last] = f"{split.get(last, before.text if isinstance(before, Scalar) else '')},{key.text}"
            elif key.text == "<<" and key.plain and depth < limits.YAML_DEPTH:
                for base in value.items if isinstance(value, Sequence) else [value]:
                    if isinstance(base, Mapping):
                        more, more_split = self._pairs(base, exact=exact, depth=depth + 1)
                        inherited, split = more | inherited, more_split | split
                    else:
                        self._log.error(self._at(key), "«<<» debe ir seguido del alias de un grupo de claves.")
            else:
                last = key.text.strip() if exact else words.word_key(key.text[: limits.ID_CHARACTERS])
                if last in pairs:
                    self._log.error(
                        self._at(key),
                        f"la clave «{quoted(key.text)}» está repetida: ya aparece en la línea {pairs[last].key.line}. "
                        "Deje solo una.",
                    )
                pairs.setdefault(last, _Pair(key, value))
        return inherited | pairs, split

    def _report_unknown(self, draft: Draft, key: Scalar, value: Node, node: Mapping, pairs: dict[str, _Pair]) -> None:
        """Reports a key that the model lacks. The one probably meant counts as unread, and so not as missing."""
        unspaced = re.fullmatch(r"(?P<key>[^:=]+)[:=](?P<value>.+)", key.text)
        meant = closest_field(unspaced["key"] if unspaced else key.text, draft.model, pairs)
        if unspaced:
            spaced = f"{quoted(unspaced['key'].strip())}: {quoted(unspaced['value'].strip())}"
            hint = f"Escriba «{spaced}», con «:» y un espacio."
        elif meant:
            hint = f"¿Quiso decir «{meant.key}»?"
        elif node.in_braces and isinstance(value, Scalar) and not value.text:
            hint = "Si es parte del valor anterior, escríbalo entre comillas: entre llaves, la coma separa claves."
        else:
            hint = f"Las claves válidas son {join_words(field.key for field in fields_of(draft.model).values())}."
        self._log.error(self._at(key), f"{draft.prefix}la clave «{quoted(key.text)}» no existe. {hint}")
        if meant:
            draft.values.setdefault(meant.attribute, Placeholder.UNREAD)
        else:
            draft.has_stray_keys = True
            is_list = isinstance(value, Sequence) and any(isinstance(item, Mapping) for item in value.items)
            draft.has_stray_list |= is_list or (isinstance(value, Scalar) and names_table(value.text))

    def _value(self, node: Node, shape: Shape, field: Field, owner: Draft) -> Any:
        if isinstance(node, Scalar):
            return self._scalar(node, shape, field, owner)
        if isinstance(node, Sequence):
            return self._items(node, shape.item, field, owner) if shape.item else self._misshapen(node, field, owner)
        if shape.model:
            return self.draft(node, shape.model, owner, field.key)
        if shape.entry:
            return self._entries(node, *shape.entry, field, owner)
        if shape.item and (replacement := _replacement(node)):
            items = self._value(replacement, shape, field, owner)
            if isinstance(items, DraftList):
                items.replaces = True
            return items
        return self._misshapen(node, field, owner, shape)

    def _scalar(self, node: Scalar, shape: Shape, field: Field, owner: Draft) -> Any:
        text, at = node.text.strip(), self._at(node)
        # Where an id is required, the word «null» is one.
        if node.is_null and not (text.isalpha() and field.required and isinstance(shape.notation, words.Id)):
            return Placeholder.DROPPED
        if node.cut_comment and shape.notation:
            self._log.warn(
                at,
                f"{owner.prefix}«{field.key}» se leyó como «{quoted(text)}», porque «{quoted(node.cut_comment)}» "
                "empieza un comentario. Si es parte del texto, escríbalo todo entre comillas.",
            )
        if shape.item and (names_table(text) or (shape.item.model and not shape.notation)):
            return read_rows(self._context, text, beside=self._name, at=at, shape=shape.item, key=field, owner=owner)
        if isinstance(shape.notation, words.Markdown):
            return read_markdown(self._context, text, self._name, at)
        if isinstance(shape.notation, words.Picture):
            return read_picture(self._context, text, self._name, at)
        if shape.notation:
            return self._context.read_value(text, shape.notation, field, owner, at, self._style)
        if shape.item:
            return self._items(Sequence(node.line, [node]), shape.item, field, owner)
        if shape.model is Prose:
            return self.draft(Mapping(node.line, [Scalar(node.line, REPLACE_KEY), node]), Prose, owner, field.key)
        return self._misshapen(node, field, owner, shape)

    def _items(self, node: Sequence, shape: Shape, field: Field, owner: Draft) -> DraftList:
        is_numeric = shape.notation and shape.notation.is_numeric
        if is_numeric and any(isinstance(item, Scalar) and item.glued for item in node.items):
            self._log.error(
                self._at(node),
                f"{owner.prefix}«{field.key}» es ambiguo: entre corchetes la coma separa valores. Use punto decimal "
                "y deje un espacio después de cada coma.",
            )
            return DraftList(incomplete=True)
        values = [self._value(item, shape, field, owner) for item in node.items]
        return DraftList(
            [value for value in values if not isinstance(value, Placeholder)], incomplete=Placeholder.UNREAD in values
        )

    def _entries(self, node: Mapping, keys: Notation, shape: Shape, field: Field, owner: Draft) -> dict[str, Any]:
        """A mapping whose keys are the user's own, or a choice of words: a scenario's «cambios», or «textos»."""
        entries: dict[str, Any] = {}
        pairs, _ = self._pairs(node, exact=not isinstance(keys, words.Choice))
        for key, value in pairs.values():
            try:
                name = keys.read(key.text.strip(), self._style)
            except UnreadableError as error:
                self._log.error(self._at(key), f"en «{field.key}», «{quoted(key.text)}» {error}")
                continue
            if _takes_any_values(shape) and isinstance(value, Mapping):
                entries[name] = DeferredChanges(self, value, self._at(key))
            else:
                entries[name] = self._value(value, shape, field, owner)
        return entries

    def _misshapen(self, node: Node, field: Field, owner: Draft, shape: Shape | None = None) -> Placeholder:
        """Reports a node that is a list, a mapping or a text where the key takes something else."""
        shape = shape or field.shape
        if shape.item and not (isinstance(node, Sequence) and shape is field.shape):
            wanted = "una lista, con un guion antes de cada elemento, o el nombre de una tabla"
        elif model := shape.model or (shape.item and shape.item.model):
            keys = [f"{inner.key}: …" for inner in fields_of(model).values()]
            wanted = f"claves con sus valores, como «{{{', '.join(keys[:2])}}}»"
        elif shape.entry:
            wanted = "nombres, cada uno con sus claves y valores, como «{nombre: {clave: valor}}»"
        else:
            wanted = "un solo valor. Si es un texto con corchetes, llaves o «: », escríbalo entre comillas"
        self._log.error(self._at(node), f"{owner.prefix}«{field.key}» debe llevar {wanted}.")
        return Placeholder.UNREAD
