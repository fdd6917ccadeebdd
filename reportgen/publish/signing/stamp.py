"""What a signed box shows: who signed, when, and with which certificate."""

import io
from datetime import datetime
from html import escape

from pyhanko.pdf_utils.content import PdfContent
from pyhanko.pdf_utils.layout import AxisAlignment, BoxConstraints, Margins, SimpleBoxLayoutRule
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.stamp import StaticStampStyle

from reportgen.publish.signing.certificates import Identity, local_time
from reportgen.publish.signing.document import SignatureBox
from reportgen.report.environment import font_faces
from reportgen.report.pdf import lay_out

_POINTS_PER_PIXEL = 0.75
_FONT_SIZES_PT = (7.0, 6.0, 5.0, 4.0, 3.0)
_PAGE = """<!doctype html><html lang="es"><meta charset="utf-8"><style>
{fonts}
@page {{ size: {box.width_pt}pt {box.height_pt}pt; margin: 2pt 4pt }}
body {{ margin: 0; color: #1c2530; font: {size}pt/1.25 "Fira Sans", "DejaVu Sans"; text-align: center }}
p {{ margin: 0; overflow-wrap: anywhere }}
.name {{ margin: 0.15em 0; color: #14395b; font-size: 1.15em; font-weight: 600; line-height: 1.1 }}
.serial {{ color: #5a6674; font-size: 0.85em }}
</style><body><div id="stamp"><p>Firmado electrónicamente por</p><p class="name">{name}</p>{rfc}<p>{time}</p>
<p class="serial">Certificado {serial}</p></div>"""


class _Drawing(PdfContent):
    """The first page of a PDF, raised by `rise_pt`. pyHanko's own class reads it only from a file."""

    def __init__(self, pdf: bytes, box: SignatureBox, rise_pt: float) -> None:
        super().__init__(box=BoxConstraints(width=box.width_pt, height=box.height_pt))
        self._pdf, self._rise_pt = pdf, rise_pt

    def render(self) -> bytes:
        page = self._ensure_writer.import_page_as_xobject(PdfFileReader(io.BytesIO(self._pdf)))
        self.resources.xobject["/Stamp"] = page
        return b"1 0 0 1 0 %.2f cm /Stamp Do" % self._rise_pt


def stamp_style(box: SignatureBox, identity: Identity, now: datetime) -> StaticStampStyle:
    centred = SimpleBoxLayoutRule(AxisAlignment.ALIGN_MID, AxisAlignment.ALIGN_MID, Margins())
    drawing = _draw(box, identity, now) if box.width_pt and box.height_pt else None
    return StaticStampStyle(border_width=0, background=drawing, background_layout=centred)


def _draw(box: SignatureBox, identity: Identity, now: datetime) -> _Drawing:
    """The stamp, in the largest type that fits the box, centred from top to bottom."""
    fields = {
        "name": escape(identity.name),
        "rfc": f"<p>RFC {escape(identity.rfc)}</p>" if identity.rfc else "",
        "time": local_time(now),
        "serial": identity.serial,
    }
    for size in _FONT_SIZES_PT:
        document = lay_out(_PAGE.format(fonts=font_faces(), box=box, size=size, **fields))
        if len(document.pages) == 1:
            break
    page = document.pages[0]
    _, top, _, bottom = page.anchors["stamp"]
    return _Drawing(document.write_pdf(), box, _POINTS_PER_PIXEL * (top + bottom - page.height) / 2)
