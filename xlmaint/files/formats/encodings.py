"""Turn the bytes of a text file into characters, and admit it when that takes a guess."""

import codecs
import locale
import re
import unicodedata
from collections.abc import Iterable
from itertools import islice

from xlmaint.files.faults import FileError

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
SAVE_AS_UTF8 = 'Save it from Excel as "CSV UTF-8", or as a workbook.'

# Each Windows code page lists the letters beyond ASCII of its languages, likeliest first.
_ALPHABETS = {
    "cp1252": (
        "äöüßé", "àâæçéèêëîïôœùûüÿ", "áéíñóúü", "áàâãçéêíóôõú", "àèéìíòóùú", "æøåé", "åäöé",
        "éëïèöü", "áéíóúýþæðöø", "àçéèíïòóúü",
    ),
    "cp1250": (
        "áčďéěíňóřšťúůýž", "ąćęłńóśźż", "áéíóöőúüű", "áäčďéíĺľňóôŕšťúýž", "čćđšž", "ăâîşţ",
    ),
    "cp1254": ("çğıöşüâîû",),
    "cp1257": ("ąčęėįšųūž", "āčēģīķļņšūž", "äõöüšž"),
}  # fmt: skip
_OTHER_SCRIPTS = (
    "cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "gb18030", "cp949", "cp950"
)  # fmt: skip
_NAMES = {
    "cp1252": "Western European", "cp1250": "Central European", "cp1254": "Turkish",
    "cp1257": "Baltic", "cp1251": "Cyrillic", "cp1253": "Greek", "cp1255": "Hebrew",
    "cp1256": "Arabic", "cp874": "Thai", "cp932": "Japanese", "gb18030": "Simplified Chinese",
    "cp949": "Korean", "cp950": "Traditional Chinese",
}  # fmt: skip
_SIGNS = set("€£¥¢§°±²³µ·×÷¼½¾©®™–—‘’“”„«»…•´\xa0\xadºª¿¡‰†‚‹›¬¦¶")
# This matches "£o¿ysko" and "wa³", which are Polish, but not "£k" or "ft³".
_SIGN_FOR_A_LETTER = re.compile(r"[£¥][a-z]{3}|\w[¿¡¹¾§]|³[a-z]|(?<=[a-z]{2})(?<!.m|ft|in|yd)³")
_WORD = re.compile(rb"(?<![@-~\x80-\xff])[@-~]*+[\x80-\xff][@-~\x80-\xff]*+")
_UTF8_LETTER = re.compile(rb"\xc3[\x80-\xbf]|\xe2\x82\xac")
_SAMPLE_WORDS = 2000
_ENOUGH_TO_JUDGE = 400  # bytes
_CLEAR_LEAD = 0.02


def unicode_text(data: bytes) -> str | None:
    """Return a file's text if it is in some form of Unicode, or None if it needs a code page."""
    marked = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    encoding = marked or _wide_encoding(data[:4096])
    try:
        return data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        at_the_end = error.end == len(data)
        if encoding is None and (not at_the_end or data[: error.start].isascii()):
            return None
        if at_the_end:
            raise FileError("The file is cut off within a character.", "Export it again.") from None
        raise FileError("The file mixes Unicode with another encoding.", SAVE_AS_UTF8) from None


def _wide_encoding(start: bytes) -> str | None:
    """Detect UTF-16 without a mark by the zero beside each digit and separator."""
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > max(len(start) / 10, 4 * min(even, odd)):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def code_page_of(files: Iterable[bytes]) -> tuple[str, str]:
    """Return one code page for files that are not Unicode, and a sentence that admits the guess."""
    found = (word[0] for data in files for word in _WORD.finditer(data))
    words = list(islice(dict.fromkeys(found), _SAMPLE_WORDS))
    page = None if any(map(_is_utf8, words)) else (_latin_page(words) or _other_page(words))
    if page is None:
        raise FileError(
            "The file is not in Unicode, and its letters fit no one code page.", SAVE_AS_UTF8
        )
    examples = ", ".join(f'"{word.decode(page, "replace")[:30]}"' for word in words[:3])
    return page, f"The text is not in Unicode. It was read as {_NAMES[page]}, as in {examples}."


def _latin_page(words: list[bytes]) -> str | None:
    """Return a Latin code page if most letters are ASCII and the rest fit a language's alphabet."""
    foreign = [word for word in words if len(word) > 1 and _high_share(word) > 0.7]
    if 2 * len(foreign) > len(words):
        return None
    pages = sorted(_ALPHABETS, key=lambda page: page != _page_of_this_computer())
    letters = {page: _letters(words, page) for page in pages}
    for page, used in letters.items():
        if used is not None and any(used <= set(alphabet) for alphabet in _ALPHABETS[page]):
            return page
    for page, used in letters.items():  # Names may come from several languages.
        if used is not None and used <= set("".join(_ALPHABETS[page])):
            return page
    # A long export may hold an odd sign or two among its Western words.
    western = set("".join(_ALPHABETS["cp1252"]))
    each = (_letters([word], "cp1252") for word in words)
    sensible = sum(used is not None and used <= western for used in each)
    return "cp1252" if sensible >= 0.9 * len(words) else None


def _is_utf8(word: bytes) -> bool:
    """Tell whether a Latin word was pasted in from a Unicode file."""
    return bool(_UTF8_LETTER.search(word) and re.search(rb"[a-z]{2}", word))


def _high_share(word: bytes) -> float:
    return sum(byte > 0x7F for byte in word) / len(word)


def _letters(words: list[bytes], page: str) -> set[str] | None:
    """Return the words' letters beyond ASCII in a code page, or None if they make no sense."""
    letters: set[str] = set()
    for word in words:
        text = word.decode(page, "replace").replace("İ", "I")
        if _SIGN_FOR_A_LETTER.search(text):
            return None
        rest = {mark for mark in text if not mark.isascii() and mark not in _SIGNS}
        rest -= set("øØ") if len(text) == 1 else set()  # Alone, it means a diameter.
        if any(not unicodedata.category(mark).startswith(("Ll", "Lu")) for mark in rest):
            return None
        letters |= {mark.lower() for mark in rest}
    return letters


def _other_page(words: list[bytes]) -> str | None:
    """Return the one non-Latin code page in which the words look most like a language, or None."""
    from charset_normalizer import from_bytes

    sample = b" ".join(words) + b" "
    sample *= 1 + _ENOUGH_TO_JUDGE // len(sample)
    matches = from_bytes(sample, cp_isolation=list(_OTHER_SCRIPTS), threshold=0.1)
    scores = {match.encoding: match.coherence - match.chaos for match in matches}
    best = [page for page in scores if scores[page] > max(scores.values()) - _CLEAR_LEAD]
    if len(best) > 1:
        best = [page for page in best if page == _page_of_this_computer()]
    return best[0] if best else None


def _page_of_this_computer() -> str:
    """Return the encoding in which Excel saves a CSV file here. Outside Windows that is UTF-8."""
    page = locale.getencoding().lower()
    return "gb18030" if page == "cp936" else page
