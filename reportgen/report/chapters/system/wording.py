"""The sentences that describe the system."""

from collections import Counter
from collections.abc import Iterable

from reportgen.network.topology import Network
from reportgen.report.elements.registry import VIEWS
from reportgen.spanish import Numbers, join_words, plural
from reportgen.study.kinds import BUS, KIND_OF_MODEL, Noun, Role
from reportgen.study.model import Study
from reportgen.study.schema.base import Element
from reportgen.study.schema.grid import Line, ThreeWindingTransformer, Transformer
from reportgen.study.schema.machines import Motor

# The description counts these kinds first, and then the others in the order of their tables.
_COUNTED_FIRST: tuple[type[Element], ...] = (Line, Transformer, ThreeWindingTransformer, Motor)


def _counted(count: int, noun: Noun, numbers: Numbers) -> str:
    """«un tramo», «52 barras»."""
    return f"{noun.indefinite_article if count == 1 else numbers.fixed(count)} {noun.agreeing(count)}"


def outline(study: Study, network: Network) -> str:
    """«una red radial de 52 barras en 13.8 kV»."""
    levels = [study.numbers.scaled(volts, "V") for volts in sorted(set(study.nominal_v.values()), reverse=True)]
    count = len(study.nominal_v)
    shape = "una instalación" if count == 1 else "una red radial" if network.is_radial else "una red mallada"
    own = ", con generación propia" if network.generators and network.sources else ""
    return f"{shape} de {_counted(count, BUS, study.numbers)} en {join_words(levels, limit=6)}{own}"


def _inventory(study: Study, roles: Iterable[Role]) -> str:
    """«31 tramos (12 km en total) y un reactor». Kinds with one noun are counted together."""
    counts: Counter[Noun] = Counter()
    totals: dict[Noun, str] = {}
    for model in dict.fromkeys((*_COUNTED_FIRST, *VIEWS)):
        kind, view = KIND_OF_MODEL[model], VIEWS[model]
        if kind.role in roles and (elements := kind.elements(study)):
            noun = view.counted_as(elements[0])
            counts[noun] += view.count(elements)
            totals[noun] = view.total(elements, study)
    return join_words(_counted(count, noun, study.numbers) + totals[noun] for noun, count in counts.items())


def description(study: Study, system_outline: str) -> list[str]:
    sentences = [f"El sistema, de {study.numbers.quantity(study.system.frequency_hz, 'Hz')}, es {system_outline}."]
    if study.sources:
        supplies = join_words((f"{source.id} (barra {source.bus})" for source in study.sources), limit=6)
        sentences.append(
            f"Recibe energía por {plural(len(study.sources), 'la acometida', 'las acometidas')} {supplies}."
        )
    else:
        sentences.append("Opera aislado de la red, con generación propia.")
    if equipment := _inventory(study, (Role.SERIES, Role.TRANSFORMER, Role.SHUNT)):
        sentences.append(f"Comprende {equipment}.")
    if devices := _inventory(study, (Role.DEVICE, Role.RELAY)):
        sentences.append(f"Para su protección cuenta con {devices}.")
    return sentences
