"""`eslabon: auto`: the smallest link that meets everything, or else the one that gives up the least."""

from collections.abc import Collection
from typing import NamedTuple

from reportgen.analysis.protection.automatic.constraints import conflicts, count_of, settled_pairs, unmet_by
from reportgen.analysis.protection.checker import CoordinationChecker
from reportgen.analysis.protection.results.automatic import Constraint, Demand, LinkChoice, TriedLink
from reportgen.catalog.fuses import Link
from reportgen.study.schema.devices import Fuse

SLOW_FAMILY = "T"


class _Loss(NamedTuple):
    """What a link gives up, the gravest first. The link with the least loss is chosen."""

    melts_in_service: int
    # Where none carries the service, the largest comes nearest to it.
    smallness: float
    misses_faults: int
    outruns_downstream: int
    # Where none guards its cable or its transformer, the smallest comes nearest to it.
    unguarded_rating_a: float
    lags_upstream: int
    unmet: int
    rating_a: float


def _loss(tried: TriedLink, *, is_dedicated: bool) -> _Loss:
    link, unmet = tried
    melts_in_service = count_of(unmet, Demand.LOAD, Demand.INRUSH)
    unguarded = count_of(unmet, Demand.CABLE_DAMAGE)
    if is_dedicated:
        unguarded += count_of(unmet, Demand.TRANSFORMER_DAMAGE, Demand.SECONDARY_SENSITIVITY)
    return _Loss(
        melts_in_service=melts_in_service,
        smallness=-link.rating_a if melts_in_service else 0,
        misses_faults=count_of(unmet, Demand.SENSITIVITY),
        outruns_downstream=count_of(unmet, Demand.WAIT_FOR_DOWNSTREAM),
        unguarded_rating_a=link.rating_a if unguarded else 0,
        lags_upstream=count_of(unmet, Demand.CLEAR_BEFORE_UPSTREAM, Demand.OUTLAST_FAST_CURVE),
        unmet=len(unmet),
        rating_a=link.rating_a,
    )


def choose_link(checker: CoordinationChecker, fuse: Fuse, pending: Collection[str]) -> LinkChoice:
    """Unless the study states the family, a T link that meets everything is taken where no K link does."""
    criteria, duties = checker.criteria, checker.duties_of(fuse.id)
    load_a = max(duty.load_a or 0.0 for duty in duties)
    installed_a = 0.0 if load_a else max(duty.installed_a or 0.0 for duty in duties)
    pairs = settled_pairs(checker, fuse.id, pending)

    def with_link(link: Link) -> Fuse:
        return fuse.model_copy(update={"link": link.id})

    def up_to_first_fit(family: str) -> list[TriedLink]:
        tried = []
        links = (link for link in checker.catalog.links if link.family == family)
        for link in sorted(links, key=lambda link: link.rating_a):
            unmet = unmet_by(checker, with_link(link), pairs)
            if link.rating_a * criteria.link_loading < installed_a:
                unmet.insert(0, Constraint(Demand.LOAD))
            tried.append(TriedLink(link, unmet))
            if not unmet:
                break
        return tried

    family = criteria.link_family.upper()
    tried = up_to_first_fit(family)
    if tried[-1].unmet and not criteria.states("link_family"):
        slow = up_to_first_fit(SLOW_FAMILY)
        if not slow[-1].unmet:
            tried = slow
    is_dedicated = any(duty.is_dedicated for duty in duties)
    chosen = min(tried, key=lambda option: _loss(option, is_dedicated=is_dedicated))
    return LinkChoice(
        element=with_link(chosen.link),
        link=chosen.link,
        load_a=load_a or installed_a or None,
        load_is_installed=bool(installed_a),
        family_is_changed=chosen.link.family != family,
        tried=tried,
        conflicts=conflicts(chosen.unmet, [option.unmet for option in tried]),
    )
