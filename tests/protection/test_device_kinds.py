"""Every kind of device has its class, its wording and its tables, so that a new one cannot be missed in silence."""

import inspect

import pytest

from reportgen.analysis.protection.automatic.choose import CHOOSERS
from reportgen.analysis.protection.devices.base import InstalledDevice, PassiveDevice, Protector
from reportgen.analysis.protection.devices.registry import DEVICE_CLASSES
from reportgen.analysis.protection.results.automatic import Demand
from reportgen.analysis.protection.results.changes import SettingField, SettingGroup
from reportgen.analysis.protection.results.checks import CheckKind
from reportgen.analysis.protection.results.devices import UNIT_NAMES, DeviceKind, Traits, UnitId
from reportgen.analysis.protection.text import wording
from reportgen.report.chapters.protection.chapter import ProtectionChapter
from reportgen.report.chapters.protection.figures.styles import CHART_STYLES
from reportgen.report.chapters.protection.tables.settings import SETTINGS_TABLES
from reportgen.study.kinds import Role, kinds_with
from tests.protection.feeders import chain, fuse, protect, recloser, relay, transformer, unit

STUDY_KINDS = kinds_with(Role.DEVICE, Role.RELAY)
CLASSES = [device_class for classes in DEVICE_CLASSES.values() for device_class in classes]


@pytest.mark.parametrize("kind", STUDY_KINDS, ids=lambda kind: kind.key)
def test_each_kind_of_a_study_has_its_class_wording_and_settings_table(kind):
    assert DEVICE_CLASSES[kind.model]
    for device_class in DEVICE_CLASSES[kind.model]:
        assert not inspect.isabstract(device_class)
        assert device_class.kind in wording.DEVICE_WORDS and device_class.kind in SETTINGS_TABLES


@pytest.mark.parametrize("device_class", CLASSES, ids=lambda device_class: device_class.__name__)
def test_each_class_states_all_that_the_analysis_asks_of_it(device_class):
    assert hasattr(device_class, "terminal_order")
    if issubclass(device_class, Protector):
        assert isinstance(device_class.traits, Traits) and device_class.kind in CHART_STYLES
    else:
        assert issubclass(device_class, PassiveDevice) and isinstance(device_class.lacks_settings, bool)
    if device_class.is_automatic.__func__ is not InstalledDevice.is_automatic.__func__:
        assert device_class.kind in CHOOSERS


def test_each_device_kind_has_a_class():
    assert {device_class.kind for device_class in CLASSES} == set(DeviceKind)


@pytest.mark.parametrize(
    ("keys", "table"),
    [
        (UnitId, wording.UNIT_WORDS),
        (UnitId, [*UNIT_NAMES, UnitId.LINK]),
        (SettingGroup, wording.GROUP_NOUNS),
        (SettingField, wording.FIELD_NOUNS),
        (CheckKind, wording.CHECK_NAMES),
        (Demand, wording.DEMANDS),
    ],
)
def test_each_typed_key_has_its_words(keys, table):
    assert set(table) == set(keys)


def test_each_setting_group_is_an_attribute_of_some_device():
    assert set(SettingGroup) <= {attribute for kind in STUDY_KINDS for attribute in kind.model.model_fields}


def test_a_protector_without_pair_rules_cannot_be_built():
    assert {"rules_as_backup", "milestone_under"} <= Protector.__abstractmethods__


def test_a_study_with_every_kind_checks_and_lists_each(tmp_path):
    keys = relay(**{"51F": unit(300, 0.5)})
    keys["interruptores"].append({"id": "QT", "en": "T", "lado": "T-BT", "instantaneo": {"arranque": "3000 A"}})
    results = protect(
        tmp_path,
        lineas=chain(2, 2, 2, 2),
        transformadores=[transformer("T", "N4", 300)],
        restauradores=[recloser("RA", "L2"), {"id": "RB", "en": "L4"}],
        seccionalizadores=[{"id": "S", "en": "L3", "conteos": 2, "arranque": "80 A"}],
        fusibles=[fuse("F", "T", "15T")],
        **keys,
    )
    assert all(kind.elements(results.study) for kind in STUDY_KINDS)
    assert set(results.protection.scenarios["base"].checks) == {"R", "RA", "RB", "S", "F", "QT"}
    assert len(ProtectionChapter(results).settings) == len(DeviceKind)
