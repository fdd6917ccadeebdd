"""Empty signature fields on the cover's boxes.

«Sin firmar» is the field's own appearance and no part of the page, so signing replaces it. WeasyPrint has
already cut its fonts down when a finisher runs, so the notice brings its own few letters, as PDF/A requires.
"""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any, NamedTuple

from reportgen.report.locations import BUILT_IN_TEMPLATES
from reportgen.study.schema.header import Signer

# A private entry of the field: the name that the cover prints under the box.
NAME_KEY = "ReportgenNombre"

_FONT = BUILT_IN_TEMPLATES / "fonts" / "FiraSans-Regular.ttf"
_EM = 1000
_GLYPH_BOX = (-100, -300, 1000, 1000)
_PT_PER_PX = 0.75
_PRINT_FLAG = 4
_NOTICE = (("SIN FIRMAR", 10.0, 1.5), ("Pendiente de firma electrónica", 7.0, -8.5))  # text, size and rise in pt
_GREY = (0.42, 0.45, 0.50)

Finisher = Callable[[Any, Any], None]


class _Glyph(NamedTuple):
    name: str
    width: int
    path: str


def signature_fields(signers: Sequence[Signer]) -> Finisher:
    """A WeasyPrint finisher that puts a field on each element `firma-1`, `firma-2`..., named for its signer's role.

    A signer whose element a template left out gets an invisible field, and can still sign.
    """

    def finish(document: Any, pdf: Any) -> None:
        import pydyf

        if signers:
            font = _add_font(pdf)
            fields = [_add_field(document, pdf, f"firma-{n}", signer, font) for n, signer in enumerate(signers, 1)]
            form = pydyf.Dictionary({"Fields": pydyf.Array(fields)})
            pdf.add_object(form)
            pdf.catalog["AcroForm"] = form.reference

    return finish


def _add_field(document: Any, pdf: Any, name: str, signer: Signer, font: bytes) -> bytes:
    import pydyf

    page_index, (left, bottom, right, top) = _find_box(document, name)
    page = pdf.objects[pdf.pages["Kids"][3 * page_index]]
    appearance = _unsigned_appearance(right - left, top - bottom, font)
    pdf.add_object(appearance)
    field = pydyf.Dictionary(
        {
            "Type": "/Annot",
            "Subtype": "/Widget",
            "FT": "/Sig",
            "T": pydyf.String(name),
            "TU": pydyf.String(signer.role),
            "F": _PRINT_FLAG,
            "P": page.reference,
            "Rect": pydyf.Array([left, bottom, right, top]),
            "AP": pydyf.Dictionary({"N": appearance.reference}),
        }
    )
    if signer.name:
        field[NAME_KEY] = pydyf.String(signer.name)
    pdf.add_object(field)
    reference: bytes = field.reference
    page.setdefault("Annots", pydyf.Array()).append(reference)
    return reference


def _find_box(document: Any, element_id: str) -> tuple[int, tuple[float, ...]]:
    """The element's page, and its rectangle in points from the bottom left corner."""
    for index, page in enumerate(document.pages):
        if element_id in page.anchors:
            left, top, right, bottom = page.anchors[element_id]
            corners = (left, page.height - bottom, right, page.height - top)
            return index, tuple(round(px * _PT_PER_PX, 2) for px in corners)
    return 0, (0, 0, 0, 0)


def _unsigned_appearance(width: float, height: float, font: bytes) -> Any:
    import pydyf

    resources = pydyf.Dictionary({"Font": pydyf.Dictionary({"Notice": font})})
    extra = {"Type": "/XObject", "Subtype": "/Form", "BBox": pydyf.Array([0, 0, width, height]), "Resources": resources}
    stream = pydyf.Stream(extra=extra, compress=True)
    if width and height:
        stream.set_color_rgb(*_GREY)
        fit = min(1.0, 0.9 * width / max(_length(text) * size for text, size, _ in _NOTICE), height / 24)
        for text, size, rise in _NOTICE:
            stream.begin_text()
            stream.set_font_size("Notice", size * fit)
            stream.move_text_to((width - _length(text) * size * fit) / 2, height / 2 + rise * fit)
            stream.stream.append(f"<{text.encode('latin-1').hex()}> Tj")
            stream.end_text()
    return stream


def _add_font(pdf: Any) -> bytes:
    """The notice's letters as a Type 3 font, coded as in Latin-1."""
    import pydyf

    glyphs = _glyphs()
    procedures, differences = pydyf.Dictionary(), pydyf.Array()
    for code, glyph in glyphs.items():
        drawing = pydyf.Stream([f"{glyph.width} 0 {' '.join(map(str, _GLYPH_BOX))} d1", glyph.path], compress=True)
        pdf.add_object(drawing)
        procedures[glyph.name] = drawing.reference
        differences += [code, f"/{glyph.name}"]
    codes = range(min(glyphs), max(glyphs) + 1)
    font = pydyf.Dictionary(
        {
            "Type": "/Font",
            "Subtype": "/Type3",
            "Name": f"/{_FONT.stem}",
            "FontBBox": pydyf.Array(_GLYPH_BOX),
            "FontMatrix": pydyf.Array([1 / _EM, 0, 0, 1 / _EM, 0, 0]),
            "CharProcs": procedures,
            "Encoding": pydyf.Dictionary({"Type": "/Encoding", "Differences": differences}),
            "FirstChar": codes[0],
            "LastChar": codes[-1],
            "Widths": pydyf.Array([glyphs[code].width if code in glyphs else 0 for code in codes]),
            "Resources": pydyf.Dictionary(),
        }
    )
    pdf.add_object(font)
    reference: bytes = font.reference
    return reference


def _length(text: str) -> float:
    """The width of the text at type size 1."""
    return sum(_glyphs()[ord(letter)].width for letter in text) / _EM


@cache
def _glyphs() -> dict[int, _Glyph]:
    from fontTools.agl import UV2AGL
    from fontTools.pens.basePen import BasePen
    from fontTools.ttLib import TTFont

    operators: list[str] = []

    def operator(name: str) -> Callable[..., None]:
        return lambda *points: operators.append(" ".join([*(f"{x:.0f} {y:.0f}" for x, y in points), name]))

    glyphs = {}
    with TTFont(_FONT, lazy=True) as font:
        outlines, names = font.getGlyphSet(), font.getBestCmap()
        pen = BasePen(outlines)
        pen._moveTo, pen._lineTo, pen._curveToOne, pen._closePath = map(operator, "mlch")
        for code in sorted({ord(letter) for text, _, _ in _NOTICE for letter in text}):
            operators.clear()
            outlines[names[code]].draw(pen)
            path = "\n".join([*operators, "f"]) if operators else ""
            glyphs[code] = _Glyph(UV2AGL[code], outlines[names[code]].width, path)
    return glyphs
