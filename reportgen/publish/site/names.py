"""The names of the output's folders and files."""

PAGE = "index.html"
PDF = "memoria.pdf"
RESULTS = "resultados.json"
WORKBOOK = "resultados.xlsx"
CHANGES_PAGE = "cambios.html"
CHANGES_PDF = "cambios.pdf"
CHANGES_JSON = "cambios.json"
CHANGES = (CHANGES_PAGE, CHANGES_PDF, CHANGES_JSON)
ASSETS = "_sitio"


def report_folder(code: str, revision: str) -> str:
    """The folder of a revision. The reader admits only portable names, but those that the site uses get a prefix."""
    return "/".join(f"-{name}" if name.casefold() in (ASSETS, PAGE) else name for name in (code, revision))
