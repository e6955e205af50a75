"""Formulas in plain text, read into a tree that each format can typeset.

A sign / or ^ takes only the nearest factor on each side. Words between formulas stay words.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby
from typing import Literal

from riskmc.report.wording import with_powers

_NAMES = ("alpha", "beta", "delta", "eps", "theta", "kappa", "mu", "pi", "rho", "sigma", "tau", "phi", "Phi")
_GREEK = dict(zip(_NAMES, "αβδεθκμπρστφΦ", strict=True)) | {"dP": "ΔP", "sum": "∑", "grad": "∇"}
_UPRIGHT = {
    "exp",
    "ln",
    "lg",
    "min",
    "max",
    "cos",
    "erf",
    "div",
    "mean",
    "Pr",
    "Ri",
    "RH",
    "LFL",
    "НКПР",
    "ΔP",
    "∑",
    "∇",
}
_SHORT_WORDS = {"of", "in", "is", "at", "by", "to", "or", "on", "as", "an", "it", "no", "if", "up"}
_SIGNS = {"-": "−", ">=": "≥", "<=": "≤", ":=": "≔"}
_TOKEN = re.compile(
    r"\s+|k?[gW]/[ms][23]?\b|\d+(?:[.,]\d+)?(?:e-\d+)?|[^\W\d]\w*(?:['*](?![a-z]))?|[<>:]=|\S"
)
_FORMULA = re.compile(r"[=^<>/(]|^[^\W\d]\w*['*]?$")
_BRACKETS = {"(": ")", "[": "]"}


@dataclass(frozen=True)
class Node:
    """A leaf has `text`; a fence has its two brackets there. A row holds its parts side by side."""

    kind: Literal["name", "function", "number", "sign", "row", "fence", "root", "fraction", "power", "index"]
    text: str = ""
    parts: tuple["Node", ...] = ()


def pieces(line: str) -> list[str | Node]:
    """Words and formulas, in turn. What cannot be read as a formula stays text."""
    found: list[str | Node] = [""]
    for is_text, run in groupby(_marked(_TOKEN.findall(line)), lambda pair: pair[1]):
        text = "".join(token for token, _ in run)
        body = text.strip()
        if not is_text and _FORMULA.search(body) and (node := _formula(body)):
            before, _, after = text.partition(body)
            found[-1:] = [f"{found[-1]}{before}", node, after]
        else:
            found[-1] = f"{found[-1]}{text}"
    return [with_powers(each) if isinstance(each, str) else each for each in found if each]


def _marked(tokens: list[str]) -> Iterator[tuple[str, bool]]:
    """Each token, and whether it is a word, or a mark that parts two formulas."""
    depth = 0
    for at, token in enumerate(tokens):
        depth += (token in _BRACKETS) - (token in _BRACKETS.values())
        is_article = token == "a" and any(map(_is_word, tokens[at + 2 : at + 3]))
        yield token, is_article or _is_word(token) or (token in ",;:" and not depth)


def _is_word(token: str) -> bool:
    base = token.rstrip("'*").partition("_")[0]
    if not token[0].isalpha() or base in _GREEK or base in _UPRIGHT or base == "sqrt":
        return False
    return len(base) > 2 or not base.isascii() or base in _SHORT_WORDS


def _formula(text: str) -> Node | None:
    tokens = _TOKEN.findall(text)[::-1]
    try:
        return _row(tokens, "")
    except IndexError:  # a bracket or a sign lacks its other side
        return None


def _row(tokens: list[str], end: str) -> Node:
    parts: list[Node] = []
    while tokens or end:
        if tokens[-1].isspace():
            tokens.pop()
        elif tokens[-1] == end:
            tokens.pop()
            break
        elif tokens[-1] == "/":
            tokens.pop()
            parts.append(Node("fraction", parts=(_bare(parts.pop()), _bare(_factor(tokens)))))
        else:
            factor = _factor(tokens)
            starts_with_a_number = _first(factor).kind == "number"
            parts += [Node("sign", "·")] * (bool(parts) and parts[-1].kind != "sign" and starts_with_a_number)
            parts.append(factor)
    return Node("row", parts=tuple(parts))


def _first(node: Node) -> Node:
    return _first(node.parts[0]) if node.kind in ("row", "power") and node.parts else node


def _factor(tokens: list[str]) -> Node:
    while tokens[-1].isspace():
        tokens.pop()
    base = _atom(tokens)
    if tokens[-1:] != ["^"]:
        return base
    tokens.pop()
    sign = [_atom(tokens)] if tokens[-1] == "-" else []
    return Node("power", parts=(base, Node("row", parts=(*sign, _slashed(_bare(_atom(tokens)))))))


def _atom(tokens: list[str]) -> Node:
    token = tokens.pop()
    if token in _BRACKETS:
        return Node("fence", token + _BRACKETS[token], (_row(tokens, _BRACKETS[token]),))
    if token in _BRACKETS.values():
        raise IndexError(token)
    if token[0].isdigit():
        digits, _, exponent = token.partition("e-")
        power = Node("power", parts=(Node("number", "10"), Node("number", f"−{exponent}")))
        scaled = Node("row", parts=(Node("number", digits), Node("sign", "·"), power))
        return Node("number", token) if not exponent else power if digits == "1" else scaled
    if not token[0].isalpha():
        return Node("sign", _SIGNS.get(token, token))
    if tokens[-1:] not in (["("], ["["]):
        return _symbol(token)
    argument = _atom(tokens)
    return (
        Node("root", parts=argument.parts)
        if token == "sqrt"
        else Node("row", parts=(_symbol(token), argument))
    )


def _symbol(token: str) -> Node:
    base, _, index = token.replace("'", "′").partition("_")
    if base not in _GREEK and base not in _UPRIGHT and len(base) == 2 and base[1] != "′":
        if base[0] == "d" or base in ("Du", "Dh", "Dt"):  # a differential
            return Node("row", parts=(Node("name", base[0]), Node("name", base[1])))
        base, index = base[0], base[1]
    base = _GREEK.get(base, base)
    name = Node("function" if base in _UPRIGHT else "name", base)
    return Node("index", parts=(name, Node("function", index))) if index else name


def _bare(node: Node) -> Node:
    return node.parts[0] if node.kind == "fence" and node.text == "()" else node


def _slashed(node: Node) -> Node:
    """In an exponent a simple fraction is easier to read in one line."""
    (only, *more) = node.parts if node.kind == "row" and node.parts else (node,)
    if more or only.kind != "fraction" or any(each.parts for each in only.parts):
        return node
    return Node("row", parts=(only.parts[0], Node("sign", "/"), only.parts[1]))
