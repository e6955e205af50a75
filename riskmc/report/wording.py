"""Numbers, units and terms, as the findings, the figures and the reports all write them."""

import math
import re
from collections.abc import Sequence

from riskmc.messages import say
from riskmc.messages.language import local_marks, number

_UNPRINTABLE = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_SUPERSCRIPT = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def percent(share: float) -> str:
    """A percentage, without its sign, that is 0 or 100 only if it is exactly so."""
    if 0 < share < 0.01 or 0.99 < share < 1:
        return "<1" if share < 0.5 else ">99"
    return f"{100 * share:.0f}"


def chance(probability: float) -> str:
    return f"{percent(probability)} %"


def share_of(share: float) -> str:
    """As a part of a whole, which must not be taken for a certainty."""
    return say("(all)") if share > 1 - 1e-12 else chance(share)


def rate(value: float) -> str:
    """For a terminal, whose code page may have no superscripts."""
    return "0" if value == 0 else number(value, ".2e")


def scientific(value: float) -> str:
    """Plain text such as 2.50·10⁻⁴, which needs no typesetting."""
    if value == 0:
        return "0"
    digits, exponent = f"{value:.2e}".split("e")
    return f"{local_marks(digits)}·10{str(int(exponent)).translate(_SUPERSCRIPT)}"


def power_of_ten(value: float) -> str:
    """As `scientific`, with no idle digits: 2.5·10⁻⁴, or 10⁻⁴."""
    return re.sub(r"[.,]?0+·", "·", scientific(value)).removeprefix("1·")


def plain(value: float, digits: int = 4) -> str:
    """So many significant digits, or all of a whole part that has more."""
    if value == 0 or 1e-3 <= abs(value) < 1e9:
        return number(value, ".0f" if abs(value) >= 10**digits - 0.5 else f".{digits}g")
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    return f"{number(float(mantissa), f'.{digits}g')}·10{str(int(exponent)).translate(_SUPERSCRIPT)}"


def length(value: float) -> str:
    return number(value, ".0f" if abs(value) >= 100 else ".1f")


def metres(value: float) -> str:
    return say("not reached") if math.isnan(value) else say("{distance} m", distance=length(value))


def unit(symbol: str) -> str:
    """A unit as the results record it, such as kW/m2, in print."""
    return with_powers(say(symbol).replace("degC", "°C"))


def with_powers(text: str) -> str:
    return re.sub(r"(?<=[mм])[23]", lambda power: power[0].translate(_SUPERSCRIPT), text)


def in_words(items: Sequence[str]) -> str:
    *most, last = items
    return say("{most} and {last}", most=", ".join(most), last=last) if most else last


def subject_name(receptor: str | None) -> str:
    """A receptor's risk, or without one PLL."""
    return say("PLL") if receptor is None else say("the risk at {receptor}", receptor=receptor)


def printable(text: str) -> str:
    """Office files cannot hold control characters, so these are spelt as a study file would spell them."""
    return _UNPRINTABLE.sub(lambda found: f"\\u{ord(found[0]):04X}", text)
