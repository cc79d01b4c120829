"""Text from bytes, whatever saved them."""

import codecs
import re
from unicodedata import normalize

from charset_normalizer import from_bytes

from selsp.core.errors import InputError
from selsp.tables.reading import Reading

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp932", "gbk", "cp949", "big5"]
_NOT_WESTERN = re.compile(r"[^\x00-\x7f]{4}|[^\x00-\x7fÀ-ÿŠšŽžŒœ€£°µ²®©½ºª\xa0\u2013-\u201e]")
# Any consonant with a simple vowel, or a plain one with a glide; then a common final, or none.
_USUAL_SYLLABLE = re.compile(
    "([\u1100-\u1112][\u1161\u1162\u1165\u1166\u1169\u116e\u1173\u1175]"
    "|[\u1100\u1102\u1105-\u1107\u1109\u110b\u1112][\u1163\u1167\u1168\u116a\u116c\u116d\u116f\u1172])"
    "[\u11a8\u11ab\u11af\u11b7\u11b8\u11ba\u11bc]?"
)
_PIECE = 2**22
_FIX = "save the file as UTF-8, or name its encoding, as in --set encoding=cp1250"


def encoding_of(data: bytes, place: str, reading: Reading) -> str:
    """An encoding that decodes all of the data. A guessed code page is noted."""
    declared = reading.settings.encoding
    encoding = _marked(data) or ("utf-8" if _decodes(data, "utf-8") else declared)
    encoding = encoding or _guess_code_page(data, place, reading)
    try:
        fault = _first_fault(data, encoding)
    except LookupError:
        raise InputError(f"Unknown encoding {encoding!r}; name one such as cp1252.") from None
    if fault is not None:
        row = data.count(b"\n", 0, fault) + 1
        raise InputError(f"{place}, row {row}: this is not {encoding} text; {_FIX}")
    return encoding


def _marked(data: bytes) -> str | None:
    """The encoding that a byte-order mark shows, or the zero bytes of UTF-16 without one."""
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    even, odd = data[0:400:2], data[1:400:2]
    for encoding, high, low in (("utf-16-le", odd, even), ("utf-16-be", even, odd)):
        if high.count(0) > len(high) / 2 and low.count(0) < len(low) / 10:
            return encoding
    return None


def _guess_code_page(data: bytes, place: str, reading: Reading) -> str:
    fields = re.findall(rb"[^\r\n,;\t]{0,40}[\x80-\xff][^\r\n,;\t]*", _unusual_lines(data))
    sample = b"\n".join(dict.fromkeys(fields))
    as_utf8 = sample.decode(errors="replace")
    broken = as_utf8.count("\ufffd")
    if len(re.findall(r"[^\x00-\x7f]", as_utf8)) >= 3 * broken:
        return "utf-8"  # With a stray byte, whose row the caller reports.
    encoding = _likeliest(sample)
    if encoding is None:
        raise InputError(f"{place}: the encoding is not one that selsp can tell; {_FIX}")
    example = fields[0].decode(encoding, errors="replace")
    reading.note(place, f"read as {encoding}. If {example!r:.60} looks wrong, {_FIX}")
    return encoding


def _unusual_lines(data: bytes) -> bytes:
    start = re.search(rb"[\x80-\xff]", data)
    first = 0 if start is None else data.rfind(b"\n", 0, start.start()) + 1
    lines = data[first : first + 2**20].splitlines(keepends=True)
    whole = lines[:-1] if len(data) > first + 2**20 and len(lines) > 1 else lines
    return b"".join([line for line in whole if not line.isascii()][:500])


def _likeliest(sample: bytes) -> str | None:
    # A few accents are too little for statistics, which then often miss the commonest page.
    if _decodes(sample, "cp1252") and not _NOT_WESTERN.search(sample.decode("cp1252")):
        return "cp1252"
    if _is_chinese_or_korean(sample):
        return "cp949" if _is_korean(sample) and _decodes(sample, "cp949") else "gbk"
    match = from_bytes(sample, cp_isolation=_CODE_PAGES).best()
    return None if match is None else match.encoding


def _is_chinese_or_korean(sample: bytes) -> bool:
    """Both code pages keep their everyday characters in the same pairs of bytes."""
    pairs = re.findall(rb"(?s)[\x80-\xff].?", sample)
    everyday = [pair for pair in pairs if re.fullmatch(rb"[\xa1-\xa3\xb0-\xd7][\xa1-\xfe]", pair)]
    return len(everyday) > 0.8 * len(pairs) and _decodes(sample, "gbk")


def _is_korean(sample: bytes) -> bool:
    """Chinese that is decoded as Korean is full of ideographs and of syllables that are rare."""
    text = sample.decode("cp949", errors="replace")
    letters = [normalize("NFD", letter) for letter in text if letter > "\u3400"]
    usual = [letter for letter in letters if _USUAL_SYLLABLE.fullmatch(letter)]
    return len(usual) > 0.7 * len(letters)


def _decodes(data: bytes, encoding: str) -> bool:
    return _first_fault(data, encoding) is None


def _first_fault(data: bytes, encoding: str) -> int | None:
    """Where decoding fails. It goes piece by piece, to keep no second copy of a large file."""
    b"\0\0\0\0".decode(encoding, errors="ignore")  # Refuses a codec that is not for text.
    decoder = codecs.getincrementaldecoder(encoding)()
    for start in range(0, len(data), _PIECE):
        try:
            decoder.decode(data[start : start + _PIECE], final=start + _PIECE >= len(data))
        except UnicodeError as error:
            return start + getattr(error, "start", 0)
    return None
