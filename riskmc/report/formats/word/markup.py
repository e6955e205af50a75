"""Word's own XML for text and equations. Building it as text is many times faster than by objects."""

from xml.sax.saxutils import escape

from docx.oxml.ns import nsdecls

from riskmc.report.equations import Node, pieces
from riskmc.report.wording import printable

_MATH_FONT = '<w:rPr><w:rFonts w:ascii="Cambria Math" w:hAnsi="Cambria Math"/></w:rPr>'
_SLOTS = {
    "fraction": ("f", "num", "den"),
    "power": ("sSup", "e", "sup"),
    "index": ("sSub", "e", "sub"),
}


def element(tag: str, inner: str) -> str:
    return f"<{tag} {nsdecls('w', 'm')}>{inner}</{tag}>"


def run(text: str, bold: bool = False) -> str:
    look = "<w:rPr><w:b/></w:rPr>" * bold
    return f'<w:r>{look}<w:t xml:space="preserve">{escape(printable(text))}</w:t></w:r>'


def typeset(line: str) -> str:
    return "".join(
        run(each) if isinstance(each, str) else f"<m:oMath>{_math(each)}</m:oMath>" for each in pieces(line)
    )


def _math(node: Node) -> str:
    parts = list(map(_math, node.parts))
    if node.kind in _SLOTS:
        tag, *slots = _SLOTS[node.kind]
        inner = "".join(f"<m:{slot}>{part}</m:{slot}>" for slot, part in zip(slots, parts, strict=True))
        return f"<m:{tag}>{inner}</m:{tag}>"
    if node.kind == "root":
        return f'<m:rad><m:radPr><m:degHide m:val="1"/></m:radPr><m:deg/><m:e>{parts[0]}</m:e></m:rad>'
    if node.kind == "fence":
        ends = f'<m:begChr m:val="{node.text[0]}"/><m:endChr m:val="{node.text[1]}"/>'
        return f"<m:d><m:dPr>{ends}</m:dPr><m:e>{parts[0]}</m:e></m:d>"
    if node.kind == "row":
        return "".join(parts)
    # As plain text, a decimal comma gets no space after it.
    plain = "<m:rPr><m:nor/></m:rPr>" * (node.kind in ("function", "number"))
    return f"<m:r>{plain}{_MATH_FONT}<m:t>{escape(node.text)}</m:t></m:r>"
