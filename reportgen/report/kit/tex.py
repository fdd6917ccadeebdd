"""A small part of TeX as HTML, so that equations are text: searchable, cheap to lay out, and able to wrap."""

import re
import unicodedata
from functools import lru_cache
from html import escape, unescape

from markupsafe import Markup

_GREEK = "alpha beta gamma delta epsilon zeta eta theta kappa lambda mu nu xi pi rho sigma tau phi chi psi omega"
_SIGNS = {
    **{
        spelled: unicodedata.lookup(f"GREEK {case} LETTER {name.replace('lambda', 'lamda')}")
        for name in _GREEK.split()
        for spelled, case in ((name, "SMALL"), (name.capitalize(), "CAPITAL"))
    },
    "varphi": "φ", "cdot": "·", "times": "×", "le": "≤", "leq": "≤", "ge": "≥", "geq": "≥", "ne": "≠", "pm": "±",
    "approx": "≈", "infty": "∞", "angle": "∠", "parallel": "∥", "sum": "∑", "to": "→", "ldots": "…", "circ": "°",
    "partial": "∂", "%": "%", "{": "{", "}": "}", "_": "_", "|": "‖",
}  # fmt: skip
_SPACES = {",": "\u202f", ";": "\u00a0", " ": "\u00a0", "!": "", "quad": "\u00a0" * 3, "qquad": "\u00a0" * 7 + " "}
_FUNCTIONS = {name: name for name in ("ln", "log", "exp", "cos", "tan", "arctan")}
_FUNCTIONS |= {"min": "mín", "max": "máx", "sin": "sen"}
_UPRIGHT = ("text", "mathrm", "operatorname")
_RELATIONS, _OPERATORS = set("=≈≤≥≠<>→"), set("+−±×∥")
_TOKEN = re.compile(
    r"\\(?:text|mathrm|operatorname)\{(?:\\.|[^{}\\])*\}|\\[A-Za-z]+|\\."
    r"|(?:(?<=[|(])−)?\d+(?:[.,\u00a0]\d+)*(?:\u00a0[+−]\u00a0j\d+(?:[.,\u00a0]\d+)*)?"  # a complex number is one
    r"|'+|[^ \n]",
    re.S,
)


class Tex(str):
    """Marks a table's head or cell, or a symbol, as TeX. A study's text goes in only through `literal`."""

    __slots__ = ()


def literal(text: object) -> str:
    """TeX that prints any text as it is, upright."""
    return "\\text{" + re.sub(r"([\\{}])", r"\\\1", str(text)) + "}"


@lru_cache(maxsize=2048)
def to_html(source: str) -> Markup:
    """The TeX as HTML. Raises ValueError for a command that it does not know."""
    return Markup(f'<span class="math">{_Parser(source).sequence(script=False)}</span>')


def to_text(source: str) -> str:
    """The TeX as plain text, for the workbook and the terminal."""
    return unescape(re.sub(r"<[^>]*>", "", to_html(source))).replace("\u00a0", " ")


class _Parser:
    def __init__(self, source: str) -> None:
        self._source = source
        self._tokens = _TOKEN.findall(source)[::-1]

    def sequence(self, script: bool, until: str = "}") -> str:
        """In a script, letters are upright and operators have no space round them."""
        parts: list[str] = []
        after_operand = False
        while self._tokens and (token := self._tokens.pop()) != until:
            sign = _SIGNS.get(token[1:], token) if token[0] == "\\" else token.replace("-", "−")
            if not script and (sign in _RELATIONS or (sign in _OPERATORS and after_operand)):
                parts.append(f" {escape(sign)}\u00a0" if parts else f"{escape(sign)}\u00a0")
            elif not script and sign in ("·", ","):
                parts.append("\u202f·\u202f" if sign == "·" else ",\u00a0")
            else:
                gap = "\u202f" if parts and after_operand and token[0] == "\\" and token[1:] in _FUNCTIONS else ""
                parts.append(gap + self._atom(token, script))
            after_operand = sign not in _RELATIONS and sign not in ("(", "[", ",", "·", "∠")
        return "".join(parts)

    def _argument(self, script: bool) -> str:
        if not self._tokens:
            raise ValueError(f"an argument is missing in {self._source!r}")
        return self._atom(self._tokens.pop(), script)

    def _atom(self, token: str, script: bool) -> str:
        if token == "{":
            return self.sequence(script)
        if token in ("_", "^"):
            tag, content = "sub" if token == "_" else "sup", self._argument(script=True)
            return content if content in ("°", "′", "″") else f"<{tag}>{content}</{tag}>"
        if token[0] == "'":
            return "′" if len(token) == 1 else "″"
        if token[0] == "\\":
            return self._command(token[1:], script)
        if token.isalpha() and not script and token not in "jΩΔ":
            return f"<i>{token}</i>"
        return escape(token.replace("-", "−").replace("~", "\u00a0"))

    def _command(self, name: str, script: bool) -> str:
        if name.startswith(_UPRIGHT) and name.endswith("}"):
            return escape(re.sub(r"\\(.)", r"\1", name[name.index("{") + 1 : -1], flags=re.S))
        if name in ("frac", "dfrac", "tfrac"):
            top, bottom = self._argument(script), self._argument(script)
            if script:
                return "/".join(f"({part})" if re.search("[+−/]", part[1:]) else part for part in (top, bottom))
            return f'<span class="frac"><span>{top}</span><span class="under">{bottom}</span></span>'
        if name == "sqrt":
            inside = self._argument(script)
            kind = "of raised" if "<sup>" in inside else "of"
            return f'<span class="root"><span class="sign">√</span><span class="{kind}">{inside}</span></span>'
        if name == "left":
            opening = self._argument(script=True)
            inside = self.sequence(script, until="\\right")
            closing = self._argument(script=True)
            fence = '<span class="tall">{}</span>' if 'class="frac"' in inside else "{}"
            return fence.format(opening.strip(".")) + inside + fence.format(closing.strip("."))
        if name == "mathbf":
            return f"<b>{self._argument(script=True)}</b>"
        if name in _FUNCTIONS:
            return _FUNCTIONS[name] + ("" if script or self._tokens[-1:] in (["("], ["_"]) else "\u202f")
        if name in _SIGNS:
            return self._atom(_SIGNS[name], script) if _SIGNS[name].islower() else _SIGNS[name]
        if name in _SPACES:
            return _SPACES[name]
        raise ValueError(f"unknown TeX command \\{name} in {self._source!r}")


def localised(source: str, decimal_sign: str) -> str:
    """The TeX with another decimal sign in its numbers; literal text is left alone."""

    def written(token: re.Match[str]) -> str:
        return token[0].replace(".", decimal_sign) if token[0].lstrip("−")[:1].isdigit() else token[0]

    return _TOKEN.sub(written, source)
