"""The sentences of a comparison, which the terminal, the report and the site share."""

from collections import Counter

from reportgen.publish.diff.attribution import INTERACTION, Cause, Result
from reportgen.publish.diff.comparison import Comparison
from reportgen.publish.diff.findings import Status
from reportgen.publish.diff.inputs import Kind
from reportgen.publish.diff.outcomes import Outcome
from reportgen.publish.diff.wording import lower
from reportgen.spanish import NBSP, NO_VALUE, join_words, named, plural
from reportgen.study.kinds import ELEMENT_LISTS

_LISTED = 8
_MOST_CAUSES_NAMED = 4
_KINDS: dict[Kind, tuple[str, str]] = {
    "changed": ("modificación", "modificaciones"),
    "added": ("adición", "adiciones"),
    "removed": ("eliminación", "eliminaciones"),
}
_UNEXPLAINED = {True: "ningún cambio por sí solo: su combinación", False: "cómo están escritos los datos"}
_GROUPED = {
    "alike": "los cambios semejantes de una misma lista se aplicaron juntos",
    "by_list": "los de cada lista se aplicaron juntos",
    "none": "todos se aplicaron juntos",
}


def counted(count: int, one: str, many: str | None = None) -> str:
    return f"{count} {plural(count, one, many)}"


class Prose:
    def __init__(self, comparison: Comparison) -> None:
        self.comparison, self.numbers = comparison, comparison.new.study.numbers
        old, new = comparison.old.study.header, comparison.new.study.header
        self.is_revision = old.code == new.code and old.revision != new.revision
        self.sides = (
            (f"Rev.{NBSP}{old.revision}", f"Rev.{NBSP}{new.revision}") if self.is_revision else ("Antes", "Ahora")
        )
        self.threshold = f"{self.numbers.plain(100 * comparison.threshold)}{NBSP}%"
        self.has_scenarios = len({*comparison.old.figures["escenarios"], *comparison.new.figures["escenarios"]}) > 1

    @property
    def title(self) -> str:
        old, new = self.comparison.old.study.header, self.comparison.new.study.header
        if self.is_revision:
            return f"Cambios de la revisión {old.revision} a la {new.revision}"
        if old.code == new.code:
            return f"Cambios dentro de la revisión {new.revision}"
        return f"Cambios de {old.code}, revisión {old.revision}, a {new.code}, revisión {new.revision}"

    def signed(self, value: float | None, decimals: int = 0) -> str:
        text = self.numbers.fixed(value, decimals)
        return f"+{text}" if value and value > 0 and text.strip("0.,") else text

    def percent(self, change: float | None) -> str:
        """One decimal, or as many as the threshold needs."""
        if change is None:
            return NO_VALUE
        return f"{self.signed(100 * change, 1 if self.comparison.threshold >= 0.005 else 3)}{NBSP}%"

    def cause_name(self, cause: Cause) -> str:
        """«L52 y L53»."""
        names = (
            change.id
            if change.id and change.path[0] in (*ELEMENT_LISTS, "catalog")
            else lower(change.title if change.id else change.data[0].label)
            for change in cause.changes
        )
        return join_words(dict.fromkeys(names), limit=2)

    def explanation(self, result: Result) -> str:
        """«CFE (+4.1 %), L37 (+2.0 %); interactúan»."""
        attribution = self.comparison.attribution
        found = attribution.explanations[result]
        names = []
        for number, effect in found.effects.items():
            name = self.cause_name(attribution.causes[number - 1])
            is_share = effect is not None and (len(found.effects) > 1 or found.interacts or found.by_program)
            if is_share and effect and isinstance(result, Outcome) and result.old:
                name += f"{NBSP}({self.percent(effect / result.old)})"
            names.append(name)
        has_sizes = None not in found.effects.values()
        parts = [join_words(names, "y" if has_sizes or found.interacts else "o", _MOST_CAUSES_NAMED)] if names else []
        if found.interacts:
            parts.append("los cambios interactúan" if names else _UNEXPLAINED[len(attribution.causes) > 1])
        if found.by_program:
            parts.append("el recálculo no reproduce lo entregado")
        return "; ".join(parts)

    def summary(self) -> str:
        """One line."""
        c = self.comparison
        if not c.changes and not c.has_results:
            return "Sin cambios en los datos ni en los resultados."
        parts = [f"{counted(len(c.changes), 'cambio')} en los datos" if c.changes else "Los mismos datos"]
        if c.currents:
            buses = counted(len({outcome.subject for outcome in c.currents}), "barra")
            largest = next((outcome.change for outcome in c.currents if outcome.change is not None), None)
            parts.append(f"cambian las corrientes de {buses}" + f", hasta {self.percent(largest)}" * bool(largest))
        else:
            parts.append(f"ninguna corriente de falla cambia más de {self.threshold}")
        return "; ".join([*parts, *filter(None, [self._finding_counts()])]) + "."

    def _finding_counts(self) -> str:
        counts = Counter({each.key: each.status for each in self.comparison.findings}.values())
        names: dict[Status, str] = {"appeared": "nuevo", "resolved": "resuelto", "changed": "modificado"}
        found = [(counts[status], name) for status, name in names.items() if counts[status]]
        return join_words(
            f"{count} {(plural(count, 'hallazgo') + ' ') * (position == 0)}{plural(count, name)}"
            for position, (count, name) in enumerate(found)
        )

    def highlights(self) -> list[str]:
        """What a reviewer reads first."""
        c = self.comparison
        lines = [self._data(), *self._came_and_went(), self._currents()]
        if c.flow:
            lines.append(
                f"En el flujo de carga {plural(len(c.flow), 'cambia', 'cambian')} {counted(len(c.flow), 'valor')}."
            )
        count = len({(outcome.subject, outcome.label) for outcome in c.choices})
        if count:
            changed = counted(count, "selección, ajuste o dictamen", "selecciones, ajustes o dictámenes")
            lines.append(f"{plural(count, 'Cambia', 'Cambian')} {changed}.")
        else:
            lines.append("No cambia ningún interruptor elegido ni ningún ajuste.")
        findings = self._finding_counts()
        return [*lines, f"Hay {findings}." if findings else "No aparece ni se resuelve ningún hallazgo."]

    def _data(self) -> str:
        counts = Counter(change.kind for change in self.comparison.changes)
        if not counts:
            return "Los datos de ambos estudios significan lo mismo."
        found = (counted(counts[kind], *forms) for kind, forms in _KINDS.items() if counts[kind])
        return f"En los datos hay {join_words(found)}."

    def _came_and_went(self) -> list[str]:
        c = self.comparison
        return [
            f"Se {plural(len(names), verb, verb + 'n')} {plural(len(names), *nouns)} "
            f"{join_words(names, limit=_LISTED)}."
            for names, verb, nouns in (
                (c.added_buses, "agrega", ("la barra", "las barras")),
                (c.removed_buses, "elimina", ("la barra", "las barras")),
                (c.added_scenarios, "agrega", ("el escenario", "los escenarios")),
                (c.removed_scenarios, "elimina", ("el escenario", "los escenarios")),
            )
            if names
        ]

    def _currents(self) -> str:
        currents = self.comparison.currents
        if not currents:
            return f"Ninguna corriente de falla cambia más de {self.threshold}."
        buses = counted(len({outcome.subject for outcome in currents}), "barra")
        sentences = [f"Las corrientes de falla cambian más de {self.threshold} en {buses}."]
        if gaps := dict.fromkeys(outcome.subject for outcome in currents if outcome.change is None):
            where = named(gaps)
            sentences.append(f"En {where} hay corrientes que solo existen en uno de los dos estudios.")
        for noun, sign in (("El mayor aumento", 1), ("La mayor disminución", -1)):
            if found := next((outcome for outcome in currents if sign * (outcome.change or 0) > 0), None):
                old, new = (self.numbers.fixed(value) for value in (found.old, found.new))
                scenario = f", escenario «{found.scenario}»" * self.has_scenarios
                sentences.append(
                    f"{noun} es en la barra {found.subject}{scenario}: la {found.label} pasa de {old} a "
                    f"{new}{NBSP}A ({self.percent(found.change)})."
                )
        return " ".join(sentences)

    def cautions(self) -> list[str]:
        """What limits the comparison."""
        c = self.comparison
        lines = [
            f"Al recalcular «{side.origin}» con esta versión del programa, {counted(side.drift, 'cifra')} no "
            f"{plural(side.drift, 'coincide', 'coinciden')} con lo entregado. Se compara lo entregado, y esa "
            "diferencia no se atribuye a ningún dato. «reportgen verify --recalculate» la detalla."
            for side in (c.old, c.new)
            if side.drift
        ]
        if grouped := _GROUPED.get(c.attribution.separation):
            lines.append(f"Los cambios son demasiados para separar el efecto de cada uno: {grouped}.")
        if renamed := c.renamed_scenario:
            lines.append(f"No hay escenarios en común: se compara «{renamed[0]}» con «{renamed[1]}», los primeros.")
        if len(c.added_buses) == len(c.new.study.nominal_v):
            lines.append("No hay barras en común, así que no se compara ninguna corriente.")
        old, new = c.old.study.header, c.new.study.header
        if old.code != new.code:
            lines.append(f"Son estudios distintos ({old.code} y {new.code}): los elementos se emparejan por su nombre.")
        return lines

    def method(self) -> str:
        interacting = sum(found.interacts for found in self.comparison.attribution.explanations.values())
        limit = f"{self.numbers.plain(100 * INTERACTION)}{NBSP}%"
        ending = f", como ocurre en {counted(interacting, 'resultado')}." if interacting else "; aquí no ocurre."
        return (
            "El estudio anterior se volvió a calcular con un solo cambio a la vez; los que no pueden ir solos, como "
            "los tramos de un ramal nuevo, se aplicaron juntos. Los efectos separados no suman exactamente el total: "
            f"se dice que los cambios interactúan cuando la diferencia pasa del {limit} de ese total{ending}"
        )
