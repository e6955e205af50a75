"""The look of the document: riskmc's own, or that of a user's template."""

import io
import re
import zipfile
from copy import deepcopy
from typing import Any

import docx
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Mm, Pt, RGBColor

from riskmc.messages import InputError
from riskmc.messages.language import Language, spoken
from riskmc.report.document import Document
from riskmc.report.wording import printable

_PROOFING = {Language.ENGLISH: "en-GB", Language.RUSSIAN: "ru-RU"}
_BUILT_IN = ("Title", "Subtitle", "Heading 1", "Heading 2", "TOC Heading", "Caption", "List Bullet")
_OWN = {
    "Table Text": 9,
    "Table Number": 9,
    "Command": 9.5,
    "Formula": None,
    "Title Page": None,
    "toc 1": None,
}
_PLACES = {  # in a template, within braces
    "title": "объект",
    "subtitle": "подзаголовок",
    "address": "адрес",
    "organisation": "организация",
    "author": "исполнитель",
    "date": "дата",
}
# Word refuses a file whose settings are out of order. These follow updateFields.
_LATER_SETTINGS = (
    "hdrShapeDefaults",
    "footnotePr",
    "endnotePr",
    "compat",
    "docVars",
    "rsids",
    "mathPr",
    "themeFontLang",
    "clrSchemeMapping",
    "shapeDefaults",
    "decimalSymbol",
    "listSeparator",
)


def blank() -> Any:
    """A4, with page numbers."""
    file: Any = docx.Document()
    file.core_properties.author = ""
    section = file.sections[0]
    section.page_width, section.page_height = Mm(210), Mm(297)
    section.left_margin, section.right_margin = Mm(25), Mm(15)
    section.top_margin = section.bottom_margin = Mm(20)
    section.different_first_page_header_footer = True
    footer = section.footer.paragraphs[0]
    footer.alignment = WD_ALIGN_PARAGRAPH.CENTER
    add_field(footer, "PAGE", "1")

    styles = file.styles
    styles.element.find(f".//{qn('w:lang')}").set(qn("w:val"), _PROOFING[spoken()])
    styles["Normal"].font.name, styles["Normal"].font.size = "Times New Roman", Pt(12)
    spacing = styles["Normal"].paragraph_format
    spacing.space_before, spacing.space_after, spacing.line_spacing = Pt(5), Pt(3), 1.05
    for name in _BUILT_IN[:4]:
        look = styles[name].element.rPr
        look.remove(look.rFonts)  # the theme's font, which would win over any other
        styles[name].font.name, styles[name].font.color.rgb = "Times New Roman", RGBColor(0, 0, 0)
    for name in ("Title", "Subtitle"):
        styles[name].paragraph_format.alignment = WD_ALIGN_PARAGRAPH.CENTER
    for border in styles["Title"].element.xpath(".//w:pBdr"):
        border.getparent().remove(border)
    styles["Caption"].font.size, styles["Caption"].font.color.rgb = Pt(10), RGBColor(0, 0, 0)
    styles["Caption"].paragraph_format.space_before = Pt(10)
    _add_own_styles(styles)
    return file


def _add_own_styles(styles: Any) -> None:
    for name, size in ((name, size) for name, size in _OWN.items() if name not in styles):
        style = styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH, builtin=name == "toc 1")
        style.base_style, look = styles.default(WD_STYLE_TYPE.PARAGRAPH), style.paragraph_format
        look.first_line_indent, look.alignment = 0, WD_ALIGN_PARAGRAPH.LEFT
        if size:
            style.font.size, look.line_spacing = Pt(size), 1
            look.space_before = look.space_after = Pt(2)
        if name in ("Table Number", "Title Page", "Formula"):
            look.alignment = WD_ALIGN_PARAGRAPH.RIGHT if size else WD_ALIGN_PARAGRAPH.CENTER
        if name == "Command":
            style.font.name = "Courier New"


def from_template(content: bytes) -> Any:
    """Word saves only the styles in use, so any other is riskmc's. Faults are ValueErrors."""
    try:
        file: Any = docx.Document(_as_document(content))
    except Exception as error:  # zipfile, lxml and python-docx each have their own
        raise InputError("it is not a Word file; save it as .docx or .dotx") from error
    usual, normal = blank().styles, file.styles.default(WD_STYLE_TYPE.PARAGRAPH)
    for name in (name for name in _BUILT_IN if name not in file.styles):
        style = deepcopy(usual[name].element)
        for foreign in style.xpath(".//w:numPr | .//w:link | .//w:next | .//w:rFonts"):
            foreign.getparent().remove(foreign)
        file.styles.element.append(style)
        file.styles[name].base_style = file.styles["Heading 1"] if name == "TOC Heading" else normal
    _add_own_styles(file.styles)
    return file


def _as_document(content: bytes) -> io.BytesIO:
    """A .dotx differs only in the type that it declares."""
    changed = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(changed, "w") as target:
        for name in source.namelist():
            part = source.read(name)
            if name == "[Content_Types].xml":
                part = part.replace(b".template.main+xml", b".document.main+xml")
            target.writestr(name, part)
    return changed


def fill_title_page(file: Any, document: Document) -> bool:
    """Puts in what a template's braces ask for, in its headers too. False if it has no page of its own."""
    values = {"title": document.title, "subtitle": document.subtitle} | {
        key: each.text for key, each in document.cover.items()
    }
    values = {
        word: printable(values.get(key, "")) for key, russian in _PLACES.items() for word in (key, russian)
    }
    place = re.compile(r"\{+\s*(" + "|".join(values) + r")\s*\}+", re.IGNORECASE)
    margins = (
        each.target_part.element
        for each in file.part.rels.values()
        if each.reltype.endswith(("/header", "/footer"))
    )
    for paragraph in (each for part in (file.element.body, *margins) for each in part.iter(qn("w:p"))):
        texts = paragraph.xpath("./w:r/w:t")
        # Word cuts a phrase into runs as it likes, so each letter is traced to its own.
        letters = [[each, letter] for each in texts for letter in each.text or ""]
        if found := list(place.finditer("".join(letter for _, letter in letters))):
            for match in found:
                for at in range(*match.span()):
                    letters[at][1] = values[match[1].lower()] if at == match.start() else ""
            for each in texts:
                each.text = "".join(letter for owner, letter in letters if owner is each)
                each.set(qn("xml:space"), "preserve")
    return bool(file.element.body.xpath(".//w:t | .//w:drawing | .//w:pict"))


def has_bullets(file: Any) -> bool:
    return bool(file.styles["List Bullet"].element.xpath(".//w:numPr"))


def update_fields_on_opening(file: Any) -> None:
    settings, update = file.settings.element, OxmlElement("w:updateFields", {qn("w:val"): "true"})
    later = [each for each in settings if str(each.tag).rpartition("}")[2] in _LATER_SETTINGS]
    if settings.find(update.tag) is None:
        later[0].addprevious(update) if later else settings.append(update)


def add_field(paragraph: Any, instruction: str, shown: str) -> None:
    field = OxmlElement("w:fldSimple", {qn("w:instr"): instruction})
    field.append(paragraph.add_run(shown)._r)
    paragraph._p.append(field)
