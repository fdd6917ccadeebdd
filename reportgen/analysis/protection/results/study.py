"""The protection of a study, in every scenario."""

from collections.abc import Iterable, Mapping
from functools import cached_property

from reportgen.analysis.faults.results.fault import Fault
from reportgen.analysis.protection.automatic.choose import choose_settings
from reportgen.analysis.protection.changes import changed
from reportgen.analysis.protection.checker import CoordinationChecker
from reportgen.analysis.protection.devices.registry import classified, passive_devices_of, protectors_of
from reportgen.analysis.protection.recommend import plan_jointly, recommend
from reportgen.analysis.protection.results.automatic import LinkChoice, RelaySetting
from reportgen.analysis.protection.results.changes import Change, JointPlan, Recommendation
from reportgen.analysis.protection.results.checks import CheckKind
from reportgen.analysis.protection.results.constants import METHOD
from reportgen.analysis.protection.results.devices import Nameplate
from reportgen.analysis.protection.results.operation import OperatingSequence
from reportgen.analysis.protection.results.pairs import PairIds, PairResult
from reportgen.analysis.protection.results.scenario import ScenarioProtection
from reportgen.analysis.protection.scenario import ScenarioCoordination
from reportgen.analysis.protection.sequence import sequence_of
from reportgen.analysis.state import States
from reportgen.study.connectivity import Connectivity
from reportgen.study.kinds import Role
from reportgen.study.model import Study
from reportgen.study.schema.base import Element
from reportgen.study.schema.devices import Device

_FAULTS = {fault.key: fault for fault in Fault}


class ProtectionResults:
    """Automatic settings are chosen at once; all the rest, when first asked for.

    `study` has them in place of `auto`, but in a device that no scenario energises.
    """

    def __init__(self, study: Study, states: States) -> None:
        self._checker = checker = CoordinationChecker(study, states)
        self.method = METHOD
        self.automatic = choose_settings(checker)
        self.study = _with_elements(study, [choice.element for choice in self.automatic.values()])
        self._scenarios = {name: ScenarioCoordination(checker, network) for name, network in checker.networks.items()}

    @property
    def scenarios(self) -> Mapping[str, ScenarioProtection]:
        return self._scenarios

    @property
    def link_choices(self) -> list[LinkChoice]:
        return [choice for choice in self.automatic.values() if isinstance(choice, LinkChoice)]

    @property
    def relay_settings(self) -> list[RelaySetting]:
        return [choice for choice in self.automatic.values() if isinstance(choice, RelaySetting)]

    @cached_property
    def settings(self) -> dict[str, Element]:
        """Every protector of some scenario, from the source outwards, before any scenario's own changes."""
        names = (name for scenario in self._scenarios.values() for name in scenario.layout.locations)
        return {name: self._checker.settings[name] for name in names}

    @cached_property
    def labels(self) -> dict[str, str | None]:
        """The catalog's name for each fuse's link, «25K»; None for one that is still to be chosen."""
        links = self._checker.catalog.links
        return {fuse.id: None if fuse.is_automatic else links[fuse.link].id for fuse in self.study.fuses}

    @cached_property
    def nameplates(self) -> list[Nameplate]:
        """The devices whose ratings this analysis checks, whether or not they are in service."""
        connectivity = Connectivity(self.study)
        return [
            Nameplate(
                device=element.id,
                kind=device_class.kind,
                on=element.on,
                bus=connectivity.terminal_of(element).bus,
                in_service=element.in_service,
                max_voltage_v=ratings.get(CheckKind.VOLTAGE),
                continuous_a=ratings.get(CheckKind.CONTINUOUS),
                interrupting_a=ratings.get(CheckKind.INTERRUPTING),
            )
            for element, device_class in classified(self.study)
            if isinstance(element, Device) and (ratings := device_class.ratings(element))
        ]

    @cached_property
    def recommendations(self) -> dict[PairIds, Recommendation]:
        """A recommendation for each pair that fails in some scenario."""
        return recommend(self._checker.afresh(), _failing(scenario.pairs for scenario in self.scenarios.values()))

    @cached_property
    def plan(self) -> JointPlan:
        """One set of changes for all those pairs, and for the pairs across fuses that fail with them."""
        failing = _failing(scenario.all_pairs for scenario in self.scenarios.values())
        return plan_jointly(self._checker.afresh(), failing)

    def applying(self, changes: Iterable[Change]) -> Study:
        """The study with those changes made."""
        return _with_elements(self.study, changed(self._checker.settings, changes).values())

    def sequence(
        self, bus: str, fault: Fault | str | None = None, *, scenario: str | None = None, minimum: bool = False
    ) -> OperatingSequence:
        """The sequence of a permanent fault at any bus; by default its greatest, in the first scenario."""
        protection = self._scenarios[scenario or next(iter(self._scenarios))]
        return sequence_of(protection, bus, _FAULTS[fault] if isinstance(fault, str) else fault, minimum=minimum)

    def requested_sequences(self, scenario: str) -> list[OperatingSequence]:
        """The sequences that the study's criteria ask for."""
        return [
            self.sequence(request.bus, request.fault, scenario=scenario, minimum=request.level == "minima")
            for request in self.study.criteria.sequences
        ]


def _failing(pairs_by_scenario: Iterable[Mapping[PairIds, PairResult]]) -> list[PairIds]:
    return list(dict.fromkeys(ids for pairs in pairs_by_scenario for ids, pair in pairs.items() if not pair.holds))


def _with_elements(study: Study, elements: Iterable[Element]) -> Study:
    present = {element.id: element for element in study.with_role(Role.DEVICE, Role.RELAY)}
    changes = {
        element.id: {name: value for name, value in element if value != getattr(present[element.id], name)}
        for element in elements
    }
    return study.with_changes(changes)


def coordinate(study: Study, states: States) -> ProtectionResults | None:
    """The protection of a study, or None if it has no device to check. The networks are those of `states`."""
    if any(passive_devices_of(study)) or any(any(protectors_of(state.study)) for state in states.values()):
        return ProtectionResults(study, states)
    return None
