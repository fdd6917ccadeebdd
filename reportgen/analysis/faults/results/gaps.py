"""The buses whose faults have no figure, or a trivial one, by cause."""

from typing import NamedTuple


class MissingZeroSequence(NamedTuple):
    """The buses whose ground faults cannot be calculated, and the elements whose Z0 is not given."""

    buses: tuple[str, ...]
    elements: tuple[str, ...]


class Gaps(NamedTuple):
    """`dead` buses have no source, `infinite` ones no impedance behind them, and `ungrounded` ones no path to ground.

    `minimum_without_z0` has the buses that lack data for their minimum faults alone.
    """

    dead: tuple[str, ...]
    infinite: tuple[str, ...]
    ungrounded: tuple[str, ...]
    without_z0: MissingZeroSequence | None
    minimum_without_z0: MissingZeroSequence | None
