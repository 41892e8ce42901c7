"""Keys under which different spellings of one name meet."""

import re
import unicodedata
from functools import lru_cache

_LETTERS = str.maketrans({"ø": "o", "ł": "l", "đ": "d", "ð": "d", "þ": "th", "æ": "a", "œ": "o", "\u0131": "i"})
_LETTERS |= dict.fromkeys(range(0x300, 0x370), "")  # accents
_WORD = re.compile(r"[^\W_]+")
_ARTICLES = {"the", "el", "els", "la", "las", "le", "les", "los", "l", "il", "lo"}
_LINKS = _ARTICLES | {"de", "del", "dels", "des", "du", "d", "di", "da", "do", "dos", "das", "della", "of"}
# Short forms that have two meanings, as St has, make both meanings one word.
_SHORT = {
    "st": "street saint sankt sint",
    "ste": "sainte",
    "sta": "santa",
    "str": "strasse straat strada",
    "rd": "road",
    "av": "ave avenue avenida avinguda avda",
    "bd": "blvd boulevard bvd",
    "ln": "lane",
    "dr": "drive doctor doktor",
    "pl": "place platz plaza placa piazza praca",
    "sq": "square",
    "ct": "court",
    "cl": "close",
    "cres": "crescent",
    "hwy": "highway",
    "mt": "mount",
    "c": "calle carrer",
    "ctra": "carretera",
    "r": "rue rua",
    "ul": "ulica",
    "n": "north",
    "s": "south",
    "e": "east",
    "w": "west",
}
_NUMBER = r"\d+(?: ?[a-z]\b)?(?: ?[-/] ?\d+[a-z]?)?"


def _words(text: str) -> list[str]:
    text = text.casefold()
    if not text.isascii():
        text = unicodedata.normalize("NFKD", text).translate(_LETTERS)
    # München is typed Munchen and Muenchen alike.
    return _WORD.findall(text.replace("ae", "a").replace("oe", "o").replace("ue", "u"))


def _shortened(words: list[str]) -> str:
    return "".join(_SHORT_KEYS.get(word, word) for word in words)


_SHORT_KEYS = {word: short for short, words in _SHORT.items() for word in _words(words)}


@lru_cache(maxsize=4096)
def town_key(name: str) -> str:
    """The same for Les Escaldes and escaldes, and for St. Albans and Saint Albans."""
    words = _words(name)
    return _shortened(words[1:] if len(words) > 1 and words[0] in _ARTICLES else words)


@lru_cache(maxsize=4096)
def street_key(name: str) -> str:
    """The same for Hauptstraße and Haupt Str., and for Carrer de la Unió and C/ Unio."""
    return re.sub("(strasse|straat)$", "str", _shortened([word for word in _words(name) if word not in _LINKS]))


def code_key(code: str) -> str:
    """For postcodes and house numbers. A spreadsheet drops leading zeros, so they do not count."""
    return re.sub(r"[\W_]", "", code.casefold()).lstrip("0")


def readings(address: str) -> list[tuple[str, str]]:
    """The streets, each with its house number or none, that the lines of an address may mean."""
    lines = [line.strip() for line in re.split(r"[,;\n]", address.casefold()) if line.strip()]
    found = []
    for before, line, after in zip(["", *lines], lines, [*lines[1:], ""], strict=False):
        if split := re.fullmatch(rf"({_NUMBER})\s+(.+)", line):
            found.append((split[2], split[1]))
            found.append((line.partition(" ")[2], line.partition(" ")[0]))  # 12 N Main Street
        if split := re.fullmatch(rf"(.+?)[\s.]+(?:n[or°º]?\.? ?)?({_NUMBER})", line):
            found.append((split[1], split[2]))
        found.append((line, next((part for part in (after, before) if re.fullmatch(_NUMBER, part)), "")))
    keys = ((street_key(street), number_key(number)) for street, number in found)
    return [key for key in dict.fromkeys(keys) if key[0] and not key[0].isdigit()]


def number_key(number: str) -> str:
    """12 A is 12a, but 1-3 is not 13."""
    return "-".join(map(code_key, re.split("[-/]", number)))
