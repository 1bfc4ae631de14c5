"""The pieces of a Word file that pandoc has no way to say. Lengths are in twentieths of a point."""

from __future__ import annotations

import re
from collections.abc import Sequence

EM, LINE, NUMBER = 220, 9070, 620

_PAGE = (
    '<w:sectPr><w:pgSz w:w="11906" w:h="16838"/><w:pgMar w:top="1418" w:right="1418" w:bottom="1418" w:left="1418" '
    'w:header="709" w:footer="709" w:gutter="0"/></w:sectPr>'
)
_HEADING = '<w:keepNext/><w:spacing w:before="{}" w:after="60"/><w:outlineLvl w:val="{}"/>'
_BOLD = '<w:b/><w:sz w:val="{}"/>'
_STYLES = {
    "Title": ("Title", '<w:keepNext/><w:spacing w:after="240"/><w:jc w:val="center"/>', _BOLD.format(34)),
    "Heading1": ("heading 1", _HEADING.format(280, 0), _BOLD.format(26)),
    "Heading2": ("heading 2", _HEADING.format(200, 1), _BOLD.format(22)),
    "BodyText": ("Body Text", '<w:spacing w:before="100" w:after="60"/>', ""),
    "Lead": ("Lead", '<w:keepNext/><w:spacing w:before="100" w:after="40"/>', ""),
    "Cell": ("Cell", '<w:spacing w:before="40" w:after="40"/>', ""),
    "EquationNumber": ("Equation Number", '<w:spacing w:before="40" w:after="40"/><w:jc w:val="right"/>', ""),
    "CaptionedFigure": ("Captioned Figure", '<w:keepNext/><w:spacing w:before="160"/><w:jc w:val="center"/>', ""),
    "ImageCaption": ("Image Caption", '<w:jc w:val="center"/>', '<w:sz w:val="20"/>'),
}
_FONT = '<w:rPrDefault><w:rPr><w:rFonts w:ascii="Cambria" w:hAnsi="Cambria"/><w:sz w:val="22"/></w:rPr></w:rPrDefault>'


def table(widths: Sequence[float], indent: float) -> str:
    """The opening of a table with no rules."""
    grid = "".join(f'<w:gridCol w:w="{width:.0f}"/>' for width in widths)
    size = f'<w:tblW w:w="{sum(widths):.0f}" w:type="dxa"/><w:tblInd w:w="{indent:.0f}" w:type="dxa"/>'
    margins = '<w:tblCellMar><w:left w:w="0" w:type="dxa"/><w:right w:w="0" w:type="dxa"/></w:tblCellMar>'
    return f'<w:tbl><w:tblPr>{size}<w:tblLayout w:type="fixed"/>{margins}</w:tblPr><w:tblGrid>{grid}</w:tblGrid>'


def cell(width: float) -> str:
    return f'<w:tc><w:tcPr><w:tcW w:w="{width:.0f}" w:type="dxa"/><w:vAlign w:val="center"/></w:tcPr>'


def number_field(number: int, *, restart: bool) -> str:
    """It counts equations as Word's own captions do, and is bookmarked for references to it."""
    field = _field(r"SEQ Equation \* ARABIC" + rf" \r {number}" * (restart and number > 1), str(number))
    mark = f'w:id="{100_000 + number}"'  # clear of the bookmarks of pandoc's headings
    start = f'<w:bookmarkStart {mark} w:name="equation_{number}"/>'
    return f"{start}{_run('(')}{field}{_run(')')}<w:bookmarkEnd {mark}/>"


def reference_field(number: int) -> str:
    return _field(rf"REF equation_{number} \h", f"({number})")


def _field(instruction: str, shown: str) -> str:
    begin, middle, end = (f'<w:r><w:fldChar w:fldCharType="{kind}"/></w:r>' for kind in ("begin", "separate", "end"))
    code = f'<w:r><w:instrText xml:space="preserve"> {instruction} </w:instrText></w:r>'
    return begin + code + middle + _run(shown) + end


def _run(text: str) -> str:
    return f"<w:r><w:t>{text}</w:t></w:r>"


def restyled(name: str, data: bytes) -> bytes:
    """A member of pandoc's file, with our page, our styles, equations set from the left, and no date."""
    if name == "docProps/core.xml":
        return re.sub(rb"<dcterms:(created|modified) .*?</dcterms:\1>", b"", data)
    if name == "word/document.xml":
        xml = re.sub(r"<w:sectPr\s*/>|<w:sectPr>.*?</w:sectPr>", _PAGE, data.decode(), flags=re.S)
        return re.sub(r'<m:jc m:val="center"\s*/>', '<m:jc m:val="left"/>', xml).encode()
    if name != "word/styles.xml":
        return data
    xml = re.sub("<w:rPrDefault>.*?</w:rPrDefault>", _FONT, data.decode(), flags=re.S)
    for key, (title, paragraph, letters) in _STYLES.items():
        xml = re.sub(f'<w:style [^>]*w:styleId="{key}(Char)?".*?</w:style>', "", xml, flags=re.S)
        head = f'<w:style w:type="paragraph" w:styleId="{key}"><w:name w:val="{title}"/><w:basedOn w:val="Normal"/>'
        style = f"{head}<w:qFormat/><w:pPr>{paragraph}</w:pPr><w:rPr>{letters}</w:rPr></w:style>"
        xml = xml.replace("</w:styles>", f"{style}</w:styles>")
    return xml.encode()
