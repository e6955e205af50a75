"""A Word document with real headings, tables, captions and equations."""

import io
from collections.abc import Mapping
from datetime import UTC, datetime
from typing import Any

from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_COLOR_INDEX
from docx.oxml import parse_xml
from docx.shared import Mm, Pt

from riskmc.messages import say
from riskmc.report.document import Bullets, Document, Figure, Formulas, Heading, Listing, Paragraph, Table
from riskmc.report.formats.word import markup, styles, tables
from riskmc.report.wording import printable

PICTURE_WIDTH, MOST_PICTURE_HEIGHT = 140, 190  # mm
HALF_A_PAGE = 110  # mm: two such figures fit, with their captions


def word(document: Document, pictures: Mapping[str, bytes], template: bytes | None = None) -> bytes:
    """`pictures` are PNG. A `template` gives the styles, and its text is the title page."""
    file = styles.blank() if template is None else styles.from_template(template)
    about = file.core_properties
    about.title, about.comments, about.last_modified_by = printable(document.title)[:255], "", ""
    about.created = about.modified = datetime.now(UTC)
    if not styles.fill_title_page(file, document):
        _title_page(file, document)
    _contents(file, document)
    for block in document.printed:
        match block:
            case Heading(text, level):
                heading = file.add_paragraph(printable(text), f"Heading {level}")
                opens_a_part = block is document.contents[0] or block is _first_annex(document)
                heading.paragraph_format.page_break_before = opens_a_part or None
            case Paragraph():
                _paragraph(file, block)
            case Bullets(items, numbered):
                for number, item in enumerate(items, start=1):
                    mark = f"{number}. " if numbered else "" if styles.has_bullets(file) else "– "
                    file.add_paragraph(mark + printable(item), None if numbered else "List Bullet")
            case Listing(lines):
                file.add_paragraph(printable("\n".join(lines)), "Command")
            case Formulas(lines):
                for line in lines:
                    content = parse_xml(markup.element("w:p", markup.typeset(line)))
                    file.add_paragraph(style="Formula")._p.extend(list(content))
            case Figure():
                _figure(file, block, pictures[block.name])
            case Table():
                _caption(
                    file, say("Table"), block.number, block.caption
                ).paragraph_format.keep_with_next = True
                tables.add_table(file, block)
    content_of_file = io.BytesIO()
    file.save(content_of_file)
    return content_of_file.getvalue()


def _first_annex(document: Document) -> Heading | None:
    return next((each for each in document.contents if each.is_annex), None)


def _paragraph(file: Any, block: Paragraph, style: str | None = None) -> Any:
    paragraph = file.add_paragraph(style=style)
    paragraph.add_run(printable(block.text)).font.highlight_color = (
        WD_COLOR_INDEX.YELLOW if block.to_fill else None
    )
    return paragraph


def _title_page(file: Any, document: Document) -> None:
    def line(key: str, space: int) -> None:
        if key in document.cover:
            _paragraph(file, document.cover[key], "Title Page").paragraph_format.space_before = Mm(space)

    line("organisation", 0)
    file.add_paragraph(printable(document.title), "Title").paragraph_format.space_before = Mm(65)
    file.add_paragraph(document.subtitle, "Subtitle")
    for key, space in (("address", 5), ("author", 60), ("date", 3)):
        line(key, space)


def _contents(file: Any, document: Document) -> None:
    """A field, which Word fills with page numbers when the file is opened."""
    file.add_paragraph(say("Contents"), "TOC Heading").paragraph_format.page_break_before = True
    entries = [file.add_paragraph(printable(each.text), "toc 1") for each in document.contents]
    instruction = '<w:r><w:instrText xml:space="preserve"> TOC \\o "1-1" \\h \\z </w:instrText></w:r>'
    marks = {kind: f'<w:r><w:fldChar w:fldCharType="{kind}"/></w:r>' for kind in ("begin", "separate", "end")}
    for run in list(parse_xml(markup.element("w:p", marks["begin"] + instruction + marks["separate"]))):
        entries[0].runs[-1]._r.addprevious(run)
    entries[-1]._p.extend(list(parse_xml(markup.element("w:p", marks["end"]))))
    styles.update_fields_on_opening(file)


def _figure(file: Any, figure: Figure, picture: bytes) -> None:
    shape = file.add_picture(io.BytesIO(picture), width=Mm(PICTURE_WIDTH))
    tall = shape.height > Mm(1.3 * HALF_A_PAGE)
    if (excess := shape.height / Mm(MOST_PICTURE_HEIGHT if tall else HALF_A_PAGE)) > 1:
        shape.width, shape.height = round(shape.width / excess), round(shape.height / excess)
    shape._inline.docPr.set("descr", figure.caption)
    holder = file.paragraphs[-1]
    holder.alignment, holder.paragraph_format.keep_with_next = WD_ALIGN_PARAGRAPH.CENTER, True
    holder.paragraph_format.space_before = Pt(10)
    _caption(file, say("Figure"), figure.number, figure.caption).alignment = WD_ALIGN_PARAGRAPH.CENTER


def _caption(file: Any, label: str, number: int, text: str) -> Any:
    """Numbered by a field, so that Word can renumber it, refer to it and list it."""
    paragraph = file.add_paragraph(f"{label} ", "Caption")
    styles.add_field(paragraph, f"SEQ {label} \\* ARABIC", str(number))
    paragraph.add_run(say(". ") + printable(text))
    return paragraph
