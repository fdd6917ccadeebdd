"""Checks and phrases that several kinds of element share."""

from reportgen.spanish import Numbers, join_words
from reportgen.study.checks.sink import Sink
from reportgen.study.fields import fields_of, key_of
from reportgen.study.schema.base import Model
from reportgen.study.values import Impedance, NeutralCurrent

# Messages quote figures as a study may state them anywhere, with a decimal point.
NUMBERS = Numbers()


def volts(value: float) -> str:
    return NUMBERS.scaled(value, "V", 5)


def percent(per_unit: float) -> str:
    return NUMBERS.quantity(100 * per_unit, "%", 3)


def stated(item: Model, attribute: str) -> str:
    """«“longitud: 900 km”»."""
    field = fields_of(type(item))[attribute]
    return f"«{field.key}: {field.write(getattr(item, attribute))}»"


def given(item: Model, *attributes: str) -> list[str]:
    return [attribute for attribute in attributes if getattr(item, attribute) is not None]


def keys(item: Model, attributes: list[str] | tuple[str, ...], conjunction: str = "y") -> str:
    return join_words((f"«{key_of(item, attribute)}»" for attribute in attributes), conjunction)


def at_most_one(item: Model, name: str, attributes: tuple[str, ...], sink: Sink) -> bool:
    """Whether no more than one of these attributes is given. If more are, the last one written is blamed."""
    present = given(item, *attributes)
    if len(present) <= 1:
        return True
    present.sort(key=lambda attribute: sink.locate(item, attribute).line)
    inherited = [attribute for attribute in present if sink.locate(item, attribute).file != sink.locate(item).file]
    if not inherited and sink.is_in_scenario:
        inherited = present[:1]
    hint = f": «{key_of(item, inherited[0])}: null» quita el que se hereda" if inherited else ""
    own = [attribute for attribute in present if attribute not in inherited] or present
    sink.certain_error(item, own[-1], f"{name} indica {keys(item, present)}, que son excluyentes. Deje solo uno{hint}.")
    return False


def refuse_unused(item: Model, name: str, attribute: str, reason: str, sink: Sink) -> None:
    """No value is accepted and then ignored."""
    if getattr(item, attribute) is not None:
        sink.error(item, attribute, f"en {name}, «{key_of(item, attribute)}» no se usaría: {reason}. Quite ese dato.")


def refuse_capacitive(item: Model, name: str, attribute: str, z: complex, sink: Sink) -> None:
    if z.imag < 0:
        message = f"en {name}, {stated(item, attribute)} tiene reactancia negativa, que no se admite. Revise el signo."
        sink.certain_error(item, attribute, message)


def check_neutral(item: Model, name: str, attribute: str, sink: Sink) -> None:
    neutral = getattr(item, attribute)
    if isinstance(neutral, complex | Impedance):
        refuse_capacitive(item, name, attribute, neutral.value if isinstance(neutral, Impedance) else neutral, sink)
    elif isinstance(neutral, NeutralCurrent) and not 1 <= neutral.current_a <= 10e3:
        doubt(item, name, attribute, "no es la corriente usual de un resistor de neutro. Revise la unidad.", sink)


def doubt(item: Model, name: str, attribute: str, cause: str, sink: Sink) -> None:
    sink.warn(item, attribute, f"en {name}, {stated(item, attribute)} {cause}")
