"""Seeded changes to a study's files: slips of the keyboard, and values that can be read but make little sense."""

import random
import re

import yaml

import reportgen
from reportgen.report.render import render
from reportgen.study.fields import fields_of
from reportgen.study.loading import load_files
from reportgen.study.problems import StudyError
from reportgen.study.schema.loads import HostingRequest

JUNK = [
    *"{}[],:-#&*!|>'\"%\t\n ;", "", "0", "-1", "1e12", "1e-12", "1,200", "null", "~", "auto", "no", "[]", "{}", "[[a]]",
    "{a: b}", "infinita", "0 ohm", "0 km", "0 %", "1j", "ñ", "²", "\x00", "../x.csv", "<<", "eliminar", "reemplazar",
]  # fmt: skip
EXTREMES = ("0", "1e-12", "1e-6", "0.01", "1", "100", "1e6", "1e12")


def mistyped(data, rng):
    """One change: a line dropped, doubled or moved; a token or a value replaced; or a byte."""
    text = data.decode("utf-8", "replace")
    kind = rng.randrange(7)
    if kind == 0:
        lines = text.split("\n")
        line = lines.pop(rng.randrange(len(lines)))
        for _ in range(rng.randrange(3)):
            lines.insert(rng.randint(0, len(lines)), line)
        return "\n".join(lines).encode()
    if kind == 1:
        at = rng.randint(0, len(data))
        return data[:at] + bytes([rng.randrange(256)]) + data[at + 1 :]
    pattern = (r"\w+|\S", r"[0-9.]+", r"[0-9.]+", r"(?<=: )[^,}\n]+|[^,\n]+(?=,)", r"\w+: [^,{}\n]+,")[kind - 2]
    found = list(re.finditer(pattern, text))
    if not found:
        return data
    old, new = rng.choice(found), rng.choice(found)[0] if rng.random() < 0.6 else rng.choice(JUNK)
    return (text[: old.start()] + new + text[old.end() :]).encode()


def mistyped_files(study, rng):
    files = dict(study.origin.files)
    for name in rng.choices([study.origin.entry, *sorted(files)], k=rng.randint(1, 3)):
        files[name] = mistyped(files[name], rng)
    return study.origin.entry, files


def strained_files(study, rng):
    """A revision with extreme figures, swapped references, or elements switched out or removed."""
    revision = {"formato": 1, "basado_en": study.origin.entry}
    fields = fields_of(type(study)).values()
    parts = {f.key: getattr(study, f.attribute) for f in fields if f.key in ("sistema", "criterios")}
    elements = {element.id for element in study.elements()}
    lists = {f.key: getattr(study, f.attribute) for f in fields if f.key not in ("barras", "escenarios")}
    lists = {k: v for k, v in lists.items() if isinstance(v, tuple) and v and getattr(v[0], "id", None) in elements}
    for _ in range(rng.randint(1, 4)):
        key = rng.choice([*parts, *lists, *lists, "capacidad_de_alojamiento"])
        if key == "capacidad_de_alojamiento":
            request = HostingRequest.model_construct(bus=rng.choice(list(study.nominal_v)))
            kind = rng.choice(["inversor", "sincrono", "induccion"])
            revision[key] = [{"barra": request.bus, "tipo": kind} | _strained(request, study, rng)]
            continue
        if key in parts:
            revision[key] = _strained(parts[key], study, rng)
            continue
        chosen = lists[key] if rng.random() < 0.25 else [rng.choice(lists[key])]
        change = rng.choices([{"en_servicio": "no"}, {"eliminar": "si"}, _strained(chosen[0], study, rng)], [2, 1, 9])
        revision[key] = [{"id": element.id, **change[0]} for element in chosen]
    if rng.random() < 0.15:
        out = rng.sample(sorted(elements), rng.choice([1, 2, len(elements) // 2, len(elements)]))
        revision["escenarios"] = [{"id": "apagado", "fuera_de_servicio": out}]
    return "x.yaml", {**study.origin.files, "x.yaml": yaml.safe_dump(revision, allow_unicode=True).encode()}


def _strained(item, study, rng):
    """One key of the item, stated or not, with another value."""
    field = rng.choice([each for each in fields_of(type(item)).values() if each.key != "id"])
    value = getattr(item, field.attribute)
    if hasattr(type(value), "model_fields"):
        return {field.key: _strained(value, study, rng)}
    if isinstance(value, str) and value in study.nominal_v:
        return {field.key: rng.choice(list(study.nominal_v))}
    if isinstance(value, str) and value in (ids := [element.id for element in study.elements()]):
        return {field.key: rng.choice(ids)}
    if words := getattr(field.notation, "words", None):
        return {field.key: rng.choice(list(words))}
    if field.notation and field.notation.is_numeric:
        unit = rng.choice(field.units) if field.units else ""
        return {field.key: f"{rng.choice(EXTREMES)}{'j' * (rng.random() < 0.1)} {unit}".strip()}
    return _strained(item, study, rng)


def mutants(study, mutate, seed, count):
    """Each mutant that is a valid study; any other must have given located, printable errors."""
    rng = random.Random(seed)
    for _ in range(count):
        entry, files = mutate(study, rng)
        try:
            yield load_files(entry, files)
        except StudyError as error:
            assert_located(error, files)


def assert_located(error, files):
    assert error.problems
    for problem in error.problems:
        assert problem.location.file.partition("#")[0] in files
        assert problem.message.replace("\u00a0", " ").isprintable(), problem
        assert not re.search(r"\b(None|nan)\b", problem.message), problem


def assert_reported(study, with_html):
    """The study gives its figures, and a page with no trace of Python; or else located errors."""
    try:
        results = reportgen.calculate(study)
        text = results.json_bytes.decode()
        if with_html:
            text += render(results, pdf=False)["index.html"].decode()
    except StudyError as error:
        assert_located(error, study.origin.files)
    else:
        leak = re.search(r".{0,80}[ >−-](None|nan|inf)[ <\u00a0].{0,40}", text)
        assert not leak, leak[0]
