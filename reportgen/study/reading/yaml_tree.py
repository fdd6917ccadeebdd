"""YAML as a tree of texts with their lines. Nothing is typed here, so «NO», «010» and «1.10» stay as written."""

import re
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import yaml

from reportgen.study import limits

_Loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_NULLS = ("", "~", "null", "Null", "NULL")
_STANDARD_TAG = re.compile(r"tag:yaml\.org,2002:(str|int|float|bool|null|timestamp|map|seq)")
_NOT_IN_YAML = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]")
_TOO_MANY_VALUES = f"el YAML excede el límite de {limits.YAML_NODES} valores. Use tablas CSV."
# Words in the parser's complaint, and what to tell the user. The first that fits is taken.
_ADVICE = (
    ("nesting depth", f"excede el límite de {limits.YAML_DEPTH} niveles de anidación"),
    ("mapping values are not allowed", "sobra un «:» o la sangría no es la de la línea anterior. Un texto que "
     "contiene «: » va entre comillas, y toda clave lleva «:» y un espacio"),
    ("expected ',' or '}'", "falta una coma o la llave «}» de cierre"),
    ("expected ',' or ']'", "falta una coma o el corchete «]» de cierre"),
    ("expected ':'", "falta «:» y un espacio después de la clave"),
    ("escape", "entre comillas dobles la barra «\\» es especial. Use comillas simples"),
    ("quoted scalar", "faltan las comillas de cierre"),
    ("cannot start any token", "un valor empieza con un signo reservado. Escríbalo entre comillas"),
    ("block", "la sangría no coincide con la de las líneas anteriores, o sobra texto tras un cierre"),
)  # fmt: skip


@dataclass(slots=True)
class Scalar:
    """A text; `plain` if it has no quotes.

    It is `glued` when only a comma parts its first digit from the last digit of the text before it, as in «1,5».
    `cut_comment` is the «#2» that follows it and that YAML takes for a comment.
    """

    line: int
    text: str
    plain: bool = True
    glued: bool = False
    cut_comment: str = ""

    @property
    def is_null(self) -> bool:
        return self.text in _NULLS if self.plain else not self.text.strip()


@dataclass(slots=True)
class Sequence:
    line: int
    items: list["Node"] = field(default_factory=list)


@dataclass(slots=True)
class Mapping:
    """A mapping, whose keys and values alternate in `items`."""

    line: int
    items: list["Node"] = field(default_factory=list)
    in_braces: bool = False

    def pairs(self) -> list[tuple["Node", "Node"]]:
        return list(zip(self.items[::2], self.items[1::2], strict=True))


Node = Scalar | Sequence | Mapping


class YamlError(Exception):
    def __init__(self, line: int, message: str) -> None:
        super().__init__(message)
        self.line = line


def parse(text: str) -> Node | None:
    """The file's one document; None if it is empty."""
    if control := _NOT_IN_YAML.search(text):
        line = text.count("\n", 0, control.start()) + 1
        raise YamlError(line, f"hay un carácter de control (U+{ord(control[0]):04X}). Bórrelo.")
    if sum(map(text.count, (",", ": ", "- "))) > limits.YAML_NODES:
        raise YamlError(0, _TOO_MANY_VALUES)
    # Text pasted from a word processor or a web page is spaced with no-break spaces.
    text = text.replace("\u00a0", " ").replace("\ufeff", "")
    builder = _TreeBuilder(text)
    try:
        for event in yaml.parse(text, _Loader):
            builder.take(event)
    except yaml.MarkedYAMLError as error:
        raise _explained(error, text.split("\n")) from None
    except (yaml.YAMLError, UnicodeError):
        raise YamlError(0, "el archivo no es YAML válido.") from None
    documents = [node for node in builder.documents if not (isinstance(node, Scalar) and node.is_null)]
    if len(documents) > 1:
        raise YamlError(documents[1].line, "aquí empieza un segundo documento YAML. Quite la línea «---» anterior.")
    return documents[0] if documents else None


def _explained(error: yaml.MarkedYAMLError, lines: list[str]) -> YamlError:
    """The parser's complaint in Spanish, at the line that needs mending."""
    cause = f"{error.problem} {error.context}"
    opened_earlier = re.search("flow|quoted|simple key", error.context or "")
    mark = error.context_mark if opened_earlier else error.problem_mark
    line = min(mark.line, len(lines) - 1) if mark else 0
    advice = next((advice for sign, advice in _ADVICE if sign in cause), "revise la sangría, las comas y las comillas")
    if re.match(" *\t", lines[line]):
        advice = "la sangría lleva tabuladores. Use espacios"
    elif re.match("<{7}|={7}|>{7}", lines[line]):
        advice = "quedan marcas de un conflicto de git. Resuélvalo"
    return YamlError(line + 1, f"el YAML no es válido: {advice}.")


class _OpenCollection(NamedTuple):
    """A list or mapping whose end is still to come, and how many nodes came before it."""

    node: Sequence | Mapping
    anchor: str | None
    nodes_before: int


class _TreeBuilder:
    """Builds the tree from the parser's events, without recursion, counting what aliases would expand to."""

    def __init__(self, text: str) -> None:
        self.documents: list[Node] = []
        self._lines = text.split("\n")
        self._open: list[_OpenCollection] = []
        self._anchors: dict[str, tuple[Node, int]] = {}  # each with its size in nodes
        self._nodes = self._aliased = 0

    def take(self, event: Any) -> None:
        line = event.start_mark.line + 1
        if getattr(event, "tag", None) and not _STANDARD_TAG.fullmatch(event.tag):
            raise YamlError(line, "un valor empieza con «!», que en YAML es una etiqueta. Escríbalo entre comillas.")
        if isinstance(event, yaml.ScalarEvent):
            size = 1 + len(event.value) // 100  # a long text counts as several nodes
            self._add(self._scalar(event, line), event.anchor, size)
            self._nodes += size
        elif isinstance(event, yaml.CollectionStartEvent):
            if len(self._open) >= limits.YAML_DEPTH:
                raise YamlError(line, f"el YAML excede el límite de {limits.YAML_DEPTH} niveles de anidación.")
            is_mapping = isinstance(event, yaml.MappingStartEvent)
            node = Mapping(line, in_braces=bool(event.flow_style)) if is_mapping else Sequence(line)
            self._open.append(_OpenCollection(node, event.anchor, self._nodes))
            self._nodes += 1
        elif isinstance(event, yaml.CollectionEndEvent):
            node, anchor, before = self._open.pop()
            self._add(node, anchor, self._nodes - before)
        elif isinstance(event, yaml.AliasEvent):
            self._alias(event.anchor or "", line)
        if self._nodes > limits.YAML_NODES:
            raise YamlError(line, _TOO_MANY_VALUES)

    def _scalar(self, event: Any, line: int) -> Scalar:
        scalar = Scalar(line, event.value, plain=not event.style)
        if scalar.plain and scalar.text:
            start, end = event.start_mark, event.end_mark
            before = self._lines[start.line][max(0, start.column - 2) : start.column]
            after = self._lines[end.line][end.column : end.column + 20]
            scalar.glued = before[1:] == "," and before[0].isdigit() and scalar.text[0].isdigit()
            if after[:2] == " #" and after[2:3].isdigit():
                scalar.cut_comment = after.split()[0]
        return scalar

    def _alias(self, anchor: str, line: int) -> None:
        if anchor not in self._anchors:
            raise YamlError(line, f"el alias «*{anchor}» no se definió antes. Si es un texto, use comillas.")
        node, size = self._anchors[anchor]
        self._nodes += size
        self._aliased += size
        if self._aliased > limits.ALIAS_NODES:
            raise YamlError(line, f"los alias del YAML exceden el límite de {limits.ALIAS_NODES} valores.")
        self._add(node, None, size)

    def _add(self, node: Node, anchor: str | None, size: int) -> None:
        if anchor:
            self._anchors[anchor] = node, size
        siblings = self._open[-1].node.items if self._open else self.documents
        siblings.append(node)
