"""Where the built-in templates are, and where a report's page links to in the site."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent.parent
# Inside the package in a wheel; beside it in a checkout.
BUILT_IN_TEMPLATES = _PACKAGE / "templates" if (_PACKAGE / "templates").is_dir() else _PACKAGE.parent / "templates"
SITE_LINKS = (("Revisiones", "../index.html"), ("Todos los estudios", "../../index.html"))
