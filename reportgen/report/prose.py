"""The engineer's own Markdown, as sanitised HTML. It is never evaluated as a template."""

import posixpath
import re
from collections.abc import Mapping
from html import unescape
from urllib.parse import unquote

from markupsafe import Markup

from reportgen.report.environment import data_uri
from reportgen.study.reading.files import decode

_TAGS = "p br hr em strong sub sup code pre blockquote ul ol li a img table thead tbody tr th td h3 h4 h5 h6"
_ATTRIBUTES = {"a": {"href"}, "img": {"src", "alt"}, "ol": {"start"}, "th": {"align"}, "td": {"align"}}
_LINK = re.compile(r"(?:https?://|mailto:)\S+", re.I)
_PICTURE = re.compile(r".+\.(?:png|jpe?g|svg)", re.I)
_IMAGE = re.compile(r'<img((?: [a-z]+="[^"]*")*)>')


def _folder_of(source: str, files: Mapping[str, bytes]) -> str:
    """The folder of the file that holds this text, since its pictures are named from there."""
    texts = (name for name in files if name.lower().endswith((".md", ".markdown", ".txt")))
    holders = (name for name in texts if decode(files[name], lenient=True).strip() == source.strip())
    return posixpath.dirname(next(holders, ""))


def to_html(source: str, files: Mapping[str, bytes]) -> Markup:
    """Raw HTML stays text. Headings go below a section's. A picture must be one of the study's `files`."""
    import markdown
    import nh3

    converter = markdown.Markdown(
        extensions=["tables", "sane_lists", "fenced_code", "toc"],
        extension_configs={"toc": {"baselevel": 3, "marker": ""}, "tables": {"use_align_attribute": True}},
    )
    converter.preprocessors.deregister("html_block")
    converter.inlinePatterns.deregister("html")

    folder = _folder_of(source, files)

    def kept(tag: str, attribute: str, value: str) -> str | None:
        return None if attribute == "href" and not _LINK.fullmatch(value) else value

    def embedded(image: re.Match[str]) -> str:
        attributes = dict(re.findall(r' ([a-z]+)="([^"]*)"', image[1]))
        written, alt = unquote(unescape(attributes.get("src", ""))), unescape(attributes.get("alt", ""))
        name = posixpath.normpath(posixpath.join(folder, written))
        if name not in files:  # the text is in a study file of a subfolder
            name = next((known for known in files if known.endswith(f"/{name}")), name)
        if name in files and _PICTURE.fullmatch(name):
            return str(Markup('<img src="{}" alt="{}">').format(data_uri(name, files[name]), alt))
        return str(Markup("<em>[Imagen no incluida{}]</em>").format(f": {alt}" if alt else ""))

    try:
        html = converter.convert(source)
    except RecursionError:
        html = Markup("<pre>{}</pre>").format(source)
    clean = nh3.clean(html, tags=set(_TAGS.split()), attributes=_ATTRIBUTES, attribute_filter=kept)
    return Markup(f'<div class="own">{_IMAGE.sub(embedded, clean)}</div>')
