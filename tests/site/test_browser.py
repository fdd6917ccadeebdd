"""The site in a real Chromium, from a sub-path of a static server and from file://."""

import shutil
import subprocess
import sys
from contextlib import contextmanager
from functools import partial
from http.client import HTTPConnection
from http.server import SimpleHTTPRequestHandler

import pytest
from playwright.sync_api import expect, sync_playwright

from reportgen.publish.site.api import build
from tests.signing.credentials import serving
from tests.site.projects import write

HOSTILE = '<img src=x onerror="console.error(1)"></script>'
expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")
def browser():
    path = shutil.which("chromium") or shutil.which("chromium-browser")
    if path is None:
        pytest.skip("chromium is not on PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture(scope="module")
def site(built_once, tmp_path_factory):
    root = shutil.copytree(built_once, tmp_path_factory.mktemp("browser") / "intranet")
    write(root / "studies/alfa-b", revision="B", reactance=3, line="L38", fecha="2027-02-01", cliente="Minera Peñón")
    write(root / "studies/dos", "Línea 2", fecha="2026-03-01", cliente="Ávila y Compañía", line="L380")
    write(root / "studies/diez", "Línea 10", fecha="2026-11-01", cliente=f"Zeta {HOSTILE}", line="T7", buses=12)
    result = build(root / "studies", root / "output", pdf=False, jobs=1)
    assert result.ok and not result.warnings
    return root / "output"


class QuietHandler(SimpleHTTPRequestHandler):
    def log_message(self, *arguments):
        pass


@pytest.fixture(scope="module", params=["http", "file"])
def base(request, site):
    if request.param == "file":
        yield f"{site.as_uri()}/"
        return
    with serving(partial(QuietHandler, directory=site.parent.parent)) as url:
        yield f"{url}intranet/output/"


@contextmanager
def visiting(browser, base, **options):
    """A page that must end with no console error and no request outside `base`."""
    faults = []
    with browser.new_context(**options) as context:
        page = context.new_page()
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on("pageerror", lambda error: faults.append(error))
        page.on("request", lambda request: request.url.startswith((base, "data:")) or faults.append(request.url))
        page.goto(f"{base}index.html")
        yield page
    assert faults == []


@pytest.fixture
def page(browser, base):
    with visiting(browser, base) as page:
        yield page


def codes(page):
    return page.locator("#estudios tbody tr:visible .code").all_inner_texts()


def test_navigation(page, base):
    page.get_by_role("link", name="Historial (2 revisiones)").click()
    page.get_by_role("link", name="Diferencias con la revisión A").click()
    expect(page.locator("body")).to_contain_text("L38")
    page.go_back()
    page.get_by_role("link", name="Revisión A", exact=True).click()
    expect(page).to_have_url(f"{base}alfa/A/index.html")
    page.locator('a[href="../../index.html"]').first.click()
    page.get_by_role("link", name="Estudio Línea 2").click()
    expect(page.locator(".cover")).to_contain_text("Estudio Línea 2")


def test_search(page):
    for query, found in {
        "linea": ["Línea 10", "Línea 2"],
        "PENON minera": ["alfa"],
        "l3": ["alfa", "Línea 2"],
        "avila L380": ["Línea 2"],
        "<img": ["Línea 10"],
        "nada de esto": [],
        "": ["alfa", "Línea 10", "Línea 2"],
    }.items():
        page.get_by_role("searchbox").fill(query)
        assert codes(page) == found, query
        assert page.get_by_text("Ningún estudio coincide").is_visible() == (not found)
    page.get_by_role("searchbox").fill("L1")
    page.get_by_role("link", name="L1 (rev. A)").click()
    assert page.url.endswith("alfa/A/index.html")


def test_sorting_the_portal(page):
    for column, order in (
        ("Estudio", ["alfa", "Línea 2", "Línea 10"]),
        ("Estudio", ["Línea 10", "Línea 2", "alfa"]),
        ("Cliente", ["Línea 2", "alfa", "Línea 10"]),
        ("Fecha", ["Línea 2", "Línea 10", "alfa"]),
    ):
        page.get_by_role("button", name=column).click()
        assert codes(page) == order


def test_sorting_a_report_s_table(page, base):
    page.goto(f"{base}L%C3%ADnea%2010/A/index.html")
    table = page.locator("table.data:has(thead th.n button)").filter(has_text="B12").last
    head = table.locator("thead tr").last.locator("th.n").last

    def figures():
        column = head.evaluate("cell => cell.cellIndex")
        cells = table.locator(f"tbody tr > :nth-child({column + 1})").all_inner_texts()
        return [float("".join(cell.split()).replace("−", "-")) for cell in cells if cell != "—"]

    given = figures()
    assert len(set(given)) > 1
    for descending in (False, True):
        head.get_by_role("button").click()
        assert figures() == sorted(given, reverse=descending)


def test_downloads(page, base, site):
    page.goto(f"{base}alfa/index.html")
    for name in ("memoria.pdf", "resultados.xlsx", "resultados.json"):
        link = page.locator(f'a[href="A/{name}"]')
        if base.startswith("file") and name != "resultados.xlsx":  # From a file, Chromium shows what it can.
            assert link.evaluate("link => link.href") == (site / "alfa/A" / name).as_uri()
            continue
        with page.expect_download() as download:
            link.click()
        assert download.value.path().read_bytes() == (site / "alfa/A" / name).read_bytes()


def test_on_a_phone_without_javascript(browser, base):
    with visiting(browser, base, java_script_enabled=False, viewport={"width": 340, "height": 700}) as page:
        assert len(codes(page)) == 3 and not page.get_by_role("searchbox").is_visible()
        assert page.evaluate("document.documentElement.scrollWidth") <= 340
        page.get_by_role("link", name="Historial (2 revisiones)").click()
        expect(page.get_by_role("link", name="Memoria en PDF")).to_be_visible()
        assert page.evaluate("document.documentElement.scrollWidth") <= 340


def test_serve_shows_errors_and_rebuilds(browser, project):
    (project.output / "fuera").symlink_to(project.alfa)
    command = [sys.executable, "-m", "reportgen", "serve", "--port", "0", "--no-pdf"]
    with subprocess.Popen(command, cwd=project.root, stdout=subprocess.PIPE, encoding="utf-8") as server:
        try:
            url = next(word for line in server.stdout for word in line.split() if word.startswith("http://127.0.0.1:"))
            with visiting(browser, url) as page:
                page.goto(f"{url}alfa/A")
                write(project.alfa, reactance="<mucho>")
                expect(page.get_by_role("alert")).to_contain_text("<mucho>")
                write(project.alfa, titulo="Título nuevo")
                expect(page.locator(".cover")).to_contain_text("Título nuevo")
                expect(page.get_by_role("alert")).to_have_count(0)
            for path in ("/../studies/alfa/estudio.yaml", "/fuera/estudio.yaml", "/.reportgen/records/alfa/A.json"):
                assert status_of(url, path) == 404
            assert status_of(url, "/", Host="otro.invalid") == 403
        finally:
            server.kill()


def status_of(url, path, **headers):
    connection = HTTPConnection(url.split("/")[2])
    try:
        connection.request("GET", path, headers=headers)
        return connection.getresponse().status
    finally:
        connection.close()
