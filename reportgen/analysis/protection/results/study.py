"""The protection of a study, in every scenario."""

from collections.abc import Iterable
from functools import cached_property
from itertools import chain

from reportgen.analysis.export import JsonObject
from reportgen.analysis.faults.results.fault import Fault
from reportgen.analysis.findings.legacy import Finding
from reportgen.analysis.findings.model import Assumption
from reportgen.analysis.protection.changes import Change, changed
from reportgen.analysis.protection.export import export_protection
from reportgen.analysis.protection.judge import Judge
from reportgen.analysis.protection.layout import protective_devices
from reportgen.analysis.protection.link_choice import LinkChoice, choose_link
from reportgen.analysis.protection.protectors import RELAY_UNITS, Protective
from reportgen.analysis.protection.recommend import Ids, JointPlan, Recommendation, plan_jointly, recommend
from reportgen.analysis.protection.relay_setting import RelaySetting, set_relay
from reportgen.analysis.protection.scenario import ScenarioProtection
from reportgen.analysis.protection.sequence import OperatingSequence, sequence_of
from reportgen.analysis.protection.text.assumptions import protection_assumptions, setting_assumptions
from reportgen.analysis.protection.text.findings import Teller
from reportgen.analysis.state import States
from reportgen.study.model import Study
from reportgen.study.schema.devices import Fuse, Relay

_FAULTS = {fault.key: fault for fault in Fault}


def _is_automatic(element: Protective) -> bool:
    return element.is_automatic if isinstance(element, Fuse) else isinstance(element, Relay) and bool(element.setting)


def _choose_settings(judge: Judge) -> dict[str, LinkChoice | RelaySetting]:
    """From the leaves to the source. One set of settings serves every scenario."""
    pending = {name for name, element in judge.settings.items() if _is_automatic(element)}
    chosen: dict[str, LinkChoice | RelaySetting] = {}
    for name in [name for name in judge.leaves_first if name in pending] if pending else ():
        element = judge.settings[name]
        if isinstance(element, Fuse):
            chosen[name] = choose_link(judge, element, pending)
        elif isinstance(element, Relay):
            chosen[name] = set_relay(judge, element, pending)
        judge.adopt(chosen[name].element)
        pending.remove(name)
    return chosen


class ProtectionResults:
    """Automatic settings are chosen at once; all the rest, when first asked for.

    `study` has them in place of `auto`, but in a device that no scenario energises.
    """

    def __init__(self, study: Study, states: States) -> None:
        self._judge = Judge(study, states)
        self.automatic = _choose_settings(self._judge)
        self.study = _with_elements(study, [choice.element for choice in self.automatic.values()])
        self.scenarios = {name: ScenarioProtection(self._judge, scene) for name, scene in self._judge.scenes.items()}

    @cached_property
    def settings(self) -> dict[str, Protective]:
        """Every protector of some scenario, from the source outwards, before any scenario's own changes."""
        names = (name for results in self.scenarios.values() for name in results.layout.places)
        return {name: self._judge.settings[name] for name in names}

    @cached_property
    def labels(self) -> dict[str, str]:
        """A few characters for each fuse and relay: «25K», «50/51 50N/51N»."""
        links = self._judge.workshop.links
        found = {fuse.id: "sin elegir" if fuse.is_automatic else links[fuse.link].id for fuse in self.study.fuses}
        for relay in self.study.relays:
            units = sorted(name for attribute, name in RELAY_UNITS.items() if getattr(relay, attribute))
            groups = ("/".join(name.removesuffix("F") for name in units if name.endswith(end)) for end in "FN")
            found[relay.id] = " ".join(filter(None, groups))
        return found | {name: "" for name in self.settings if name not in found}

    def _failing(self, *, every: bool) -> list[Ids]:
        pairs = (results.all_pairs if every else results.pairs for results in self.scenarios.values())
        return list(dict.fromkeys(ids for found in pairs for ids, result in found.items() if not result.holds))

    @cached_property
    def recommendations(self) -> dict[Ids, Recommendation]:
        """For each pair that fails in some scenario."""
        return recommend(self._judge.afresh(), self._failing(every=False))

    @cached_property
    def plan(self) -> JointPlan:
        """One set of changes for all those pairs."""
        return plan_jointly(self._judge.afresh(), self._failing(every=True))

    def applying(self, changes: Iterable[Change]) -> Study:
        return _with_elements(self.study, list(changed(self._judge.settings, changes).values()))

    def links_that_guard(self, name: str) -> list[str]:
        """The links that would pass all of a fuse's own checks but sensitivity, the largest first."""
        judge, fuse = self._judge, self._judge.settings[name]
        rated_a = max(t.rated_a for scene, place in judge.scenes_of(name) for t in scene.duty(place).transformers)
        return [
            link.id
            for link in sorted(judge.workshop.links, key=lambda link: -link.rating_a)
            if rated_a / 2 < link.rating_a < 4 * rated_a
            and all(
                flaw.what[0].startswith("sensibilidad")
                for flaw in judge.check_flaws(name, {name: fuse.model_copy(update={"link": link.id})})
            )
        ]

    def sequence(
        self, bus: str, fault: Fault | str | None = None, *, scenario: str | None = None, minimum: bool = False
    ) -> OperatingSequence:
        """For a permanent fault at any bus; by default its greatest, in the first scenario."""
        results = self.scenarios[scenario or next(iter(self.scenarios))]
        return sequence_of(results, bus, _FAULTS[fault] if isinstance(fault, str) else fault, minimum=minimum)

    def requested_sequences(self, scenario: str) -> list[OperatingSequence]:
        requests = self.study.criteria.sequences
        return [self.sequence(r.bus, r.fault, scenario=scenario, minimum=r.level == "minima") for r in requests]

    @cached_property
    def assumptions(self) -> list[Assumption]:
        workshop = self._judge.workshop
        relays = [choice for choice in self.automatic.values() if isinstance(choice, RelaySetting)]
        found = (protection_assumptions(results, workshop) for results in self.scenarios.values())
        return [*chain.from_iterable(found), *setting_assumptions(relays, self._judge.study)]

    def findings(self, scenario: str) -> list[Finding]:
        return list(Teller(self, scenario).findings())

    def export(self, document: JsonObject) -> None:
        export_protection(self, document)


def _with_elements(study: Study, elements: list[Protective]) -> Study:
    present = {e.id: e for e in (*study.breakers, *study.relays, *study.reclosers, *study.fuses)}
    return study.with_changes(
        {e.id: {name: value for name, value in e if value != getattr(present[e.id], name)} for e in elements}
    )


def coordinate(study: Study, states: States) -> ProtectionResults | None:
    """Settings come from `study`, and the networks from `states`. None if nothing in it operates on a fault."""
    studies = (state.study for state in states.values())
    if study.sectionalisers or study.reclosers or any(next(protective_devices(s), None) for s in studies):
        return ProtectionResults(study, states)
    return None
