"""Objetivo, alcance y normas de referencia."""

from functools import cached_property

from reportgen.report.chapter import Chapter
from reportgen.report.kit.table import Table, from_rows
from reportgen.spanish import join_words, sentence

# What the study is also for, by the key of the chapter that does it.
_AIMS = {
    "interruptores": "establecer la capacidad que requieren los interruptores",
    "coordinacion": "verificar la coordinación de las protecciones",
    "flujo": "conocer las tensiones, las cargas y las pérdidas en operación normal",
    "generacion": "evaluar el efecto de la generación distribuida",
}


class Objective(Chapter):
    key, title, template = "objetivo", "Objetivo y alcance", "objective"

    @property
    def further_aims(self) -> str:
        return join_words(_AIMS[chapter.key] for chapter in self.chapters if chapter.key in _AIMS)

    @cached_property
    def items(self) -> list[str]:
        return [item for chapter in self.chapters for item in chapter.scope()]

    @cached_property
    def standards(self) -> Table:
        uses: dict[str, dict[str, None]] = {}
        for name, use in (reference for chapter in self.chapters for reference in chapter.references()):
            uses.setdefault(name, {})[sentence(use.rstrip("."))] = None
        rows = [(name, " ".join(sentences)) for name, sentences in uses.items()]
        return from_rows("normas", "Documentos de referencia", ("Documento", "Aplicación en este estudio"), rows)


CHAPTER = Objective
