"""Tell a text file's encoding."""

import codecs
import re

from chardemand.errors import InputError

_MARKS = {
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# In order of preference, since a few words often read equally well in several.
_CODE_PAGES = ("gb18030", "cp950", "cp932", "cp949", "cp1251", "cp1252")
_WESTERN = re.compile(r"[À-ÿŠšŽžŒœ€£¥–—\u2018-\u201e°\u00a0®©™…§«»µ²]{1,3}")
_WORD = re.compile(rb"[\x40-\x7e]{0,20}[\x80-\xff][\x40-\xff]*")


def marked_encoding(start: bytes) -> str | None:
    """The encoding that a byte-order mark declares, or that UTF-16's zero bytes give away."""
    for mark, encoding in _MARKS.items():
        if start.startswith(mark):
            return encoding
    even, odd = start[0:400:2], start[1:400:2]
    for encoding, high, low in (("utf-16-le", odd, even), ("utf-16-be", even, odd)):
        if 2 * high.count(0) > len(high) and 10 * low.count(0) < len(low):
            return encoding
    return None


def check_encoding(encoding: str) -> None:
    try:
        "a,1".encode(encoding).decode(encoding)
        codecs.getincrementaldecoder(encoding)
    except (LookupError, ValueError):
        raise InputError(
            f"`encoding` is `{encoding}`, which is not a text encoding. Try utf-8, utf-16, "
            "cp1252 (Western Windows) or gb18030 (Chinese Windows)."
        ) from None


def guess_code_page(content: bytes) -> tuple[str, str] | None:
    """The code page of bytes that are not UTF-8, and one word as it then reads."""
    lines = [line for line in content.splitlines() if not line.isascii()][:2000]
    words = list(dict.fromkeys(word for line in lines for word in _WORD.findall(line[:10_000])))
    in_utf8 = sum("\ufffd" not in word.decode(errors="replace") for word in words)
    if 2 * in_utf8 >= len(words):
        return None  # UTF-8 with a damaged or pasted byte, which no code page would mend
    sample = b" ".join(words[:2000])
    encoding = "cp1252" if _is_western(sample) else _least_garbled(sample)
    return None if encoding is None else (encoding, words[0].decode(encoding, errors="replace"))


def _is_western(sample: bytes) -> bool:
    """Accents stand alone or beside ASCII letters, whereas other scripts fill whole words."""
    words = sample.decode("cp1252", errors="replace").split(" ")
    runs = [(run, word) for word in words for run in re.findall(r"[^\x00-\x7f]+", word)]
    return all(_WESTERN.fullmatch(run) and (len(run) == 1 or run != word) for run, word in runs)


def _least_garbled(sample: bytes) -> str | None:
    from charset_normalizer import from_bytes

    found = from_bytes(sample, cp_isolation=list(_CODE_PAGES))
    garbling = {name: one.chaos for one in found for name in one.could_be_from_charset}
    close = min(garbling.values(), default=0) + 0.02
    return next((name for name in _CODE_PAGES if garbling.get(name, 1) <= close), None)
