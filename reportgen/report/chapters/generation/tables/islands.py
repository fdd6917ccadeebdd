"""The table of a scenario's islands."""

from collections.abc import Sequence

import numpy as np

from reportgen.analysis.generation.results.island import Island
from reportgen.analysis.generation.text.wording import FUNCTION_NAMES
from reportgen.report.kit.formats import kilo
from reportgen.report.kit.table import Badge, Table, number, text
from reportgen.spanish import join_words


def island_table(key: str, title: str, islands: Sequence[Island]) -> Table:
    columns = [
        text("Abre", (island.device.id for island in islands)),
        text("Unidades", (join_words((unit.id for unit in island.units), limit=4) for island in islands)),
        number("Barras", (island.bus_count for island in islands), decimals=0),
        number("Generación", (kilo(island.generation_w) for island in islands), "kW", 1, optional=True),
        number("Carga", (kilo(island.load_va.real) for island in islands), "kW", 1),
        number("Relación", (island.ratio and 100 * island.ratio for island in islands), "%", 0, optional=True),
        text("Tierra", map(_grounding_badge, islands)),
        text("Protección", (", ".join(island.functions) for island in islands)),
    ]
    used = {function for island in islands for function in island.functions}
    legend = "; ".join(f"{function}, {name}" for function, name in FUNCTION_NAMES.items() if function in used)
    critical = np.argsort([-island.capacity_va for island in islands], kind="stable").tolist()
    return Table(key, title, columns, f"Protección: {legend}.", critical=critical, criterion="las de mayor generación")


def _grounding_badge(island: Island) -> Badge:
    if island.grounded:
        return Badge("La conserva", "ok")
    return Badge("La pierde", "warn") if island.loses_ground else Badge("No tiene", "note")
