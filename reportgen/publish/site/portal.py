"""The list of studies, each study's history, and the files that they need."""

import json
from collections.abc import Iterable
from pathlib import Path
from urllib.parse import quote

from reportgen.publish.signing.guard import STATE_FOLDER
from reportgen.publish.site.names import ASSETS, PAGE
from reportgen.publish.site.output import Output
from reportgen.publish.site.recipes import Recipes
from reportgen.publish.site.records import Record, Summary, WrittenFile, digest_of, histories, written_files
from reportgen.publish.site.views import study_view
from reportgen.spanish import natural_key, plural
from reportgen.study.problems import Problem, StudyError
from reportgen.version import __version__

_STATE = f"{STATE_FOLDER}/portal.json"
_MARK = f"/* reportgen {__version__} */\n"


def publish_portal(output: Output, records: Iterable[Record], recipes: Recipes, studies: list[Path]) -> None:
    """Write the pages that changed. Raises `StudyError` for those that could not be, after writing the rest."""
    studies_by_folder = histories(records)
    templates = recipes.portal_templates(studies)
    shown = {folder: [vars(record) for record in history] for folder, history in studies_by_folder.items()}
    key = digest_of(recipes.recipe(templates), shown)
    last_key, known = _last_state(output)
    if key == last_key and all(file.intact for file in known.values()):
        return
    pages: dict[str, bytes | None] = dict.fromkeys(known)
    pages |= _render(studies_by_folder, templates)
    problems: list[Problem] = []
    for relative, data in pages.items():
        earlier = known.get(relative)
        if data is not None and earlier == WrittenFile.of(data):
            continue
        folder, _, name = relative.rpartition("/")
        try:
            output.publish(folder, {name: data}, {name: earlier} if earlier else {})
        except StudyError as error:
            problems += error.problems
            continue
        if data is None:
            del known[relative]
        else:
            known[relative] = WrittenFile.of(data)
    _save_state(output, "" if problems else key, known)
    if problems:
        raise StudyError(problems)


def _last_state(output: Output) -> tuple[str, dict[str, WrittenFile]]:
    """The digest of what the portal showed at the last build, and the files that it wrote."""
    try:
        key, stored = json.loads(output.read(_STATE) or b"")
        known = written_files(stored)
    except (ValueError, TypeError, AttributeError):
        return "", {}
    if output.check("", known, _STATE):
        _save_state(output, key, known)
    return key, known


def _save_state(output: Output, key: str, known: dict[str, WrittenFile]) -> None:
    output.write_state(_STATE, json.dumps([key, known], sort_keys=True).encode())


def _render(studies: dict[str, list[Record]], templates: tuple[Path, ...]) -> dict[str, bytes]:
    """The portal's files by path. The pages come after the files that they load."""
    from reportgen.report.environment import Templates

    environment = Templates(templates)
    by_name = sorted(studies, key=natural_key)
    latest_first = sorted(by_name, key=lambda folder: studies[folder][-1].summary.date, reverse=True)
    views = {folder: study_view(studies[folder]) for folder in latest_first}
    companies = {history[-1].summary.company for history in studies.values()}
    revisions = sum(map(len, studies.values()))
    count = f"{len(views)} {plural(len(views), 'estudio')}"
    if revisions > len(views):
        count += f", {revisions} revisiones"
    texts = {
        f"{ASSETS}/portal.css": _MARK + str(environment.render("site/portal.css")),
        f"{ASSETS}/portal.js": _MARK + str(environment.render("site/portal.js")),
        f"{ASSETS}/elementos.js": _MARK + _search_index(studies),
    }
    for folder, view in views.items():
        texts[f"{folder}/{PAGE}"] = environment.render("site/study.html", root="../", study=view, assets=ASSETS)
    company = companies.pop() if len(companies) == 1 else ""
    texts[PAGE] = environment.render(
        "site/index.html", root="", studies=list(views.values()), company=company, count=count, assets=ASSETS
    )
    return {name: text.encode() for name, text in texts.items()}


def _search_index(studies: dict[str, list[Record]]) -> str:
    """The search's index: each id under the latest revision that has it. A script, since file:// forbids fetching."""
    index = []
    for folder in sorted(studies):
        seen: set[str] = set()
        revisions = []
        for record in reversed(studies[folder]):
            ids = [name for name in record.summary.ids if name not in seen]
            seen.update(ids)
            revisions.append([record.summary.revision, quote(record.revision_folder), ids])
        index.append([quote(folder), revisions])
    return f"const ELEMENTS = new Map({json.dumps(index, separators=(',', ':'))});\n"


def render_pdf_only_page(summary: Summary, templates: tuple[Path, ...]) -> bytes:
    from reportgen.report.environment import Templates

    page = Templates(templates).render("site/pdf_only.html", root="../../", summary=summary, assets=ASSETS)
    return page.encode()
