"""From the bytes of a text file to its lines, in any usual encoding."""

import codecs
import re
import unicodedata
from collections.abc import Iterator

from vrpce._files import Document
from vrpce._model.errors import InputError
from vrpce._readers.draft import Findings

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# On a few names many code pages score alike, so the commoner ones come first.
_CODE_PAGES = (
    *("cp1252", "cp1250", "cp1251", "mac_roman", "cp850", "cp1253", "cp1254", "cp1257"),
    *("cp1255", "cp1256", "cp932", "gb18030", "cp949", "cp950"),
)
# Windows, old Macs and DOS put the same letters in different places.
_WESTERN = ("cp1252", "mac_roman", "cp850")
_USUAL = re.compile(r"[àáâãäåæçèéêëíîïñóôõöøúüß°ºª€]|\b[ÁÄÅÇÉÍÑÓÖØÚÜ]|(?<=[A-Z])[ÁÄÉÍÑÓÖÚÜ]")
_INVISIBLE = dict.fromkeys([*range(9), *range(14, 28), 0x200B, 0x200E, 0x200F, 0x2060, 0xFEFF])


def decode(document: Document, findings: Findings) -> str:
    """The text of a file. A guess at its encoding is noted in `findings`."""
    name, data = document
    encoding = _unicode_form(data)
    text: str | None
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        if encoding != "utf-8" or b"\0" in data:
            text = None
        elif (mended := _mend_utf8(data)) is not None:
            text = mended
            findings.warn(
                name,
                "the file mixes UTF-8 with another encoding. Check the accented letters.",
            )
        else:
            encoding = _code_page(data)
            text = data.removeprefix(codecs.BOM_UTF8).decode(encoding, errors="replace")
            findings.warn(
                name,
                f"the file does not say its encoding, and was read as {encoding}. "
                "If accented letters look wrong, save it as UTF-8.",
            )
    if text is None or "\0" in (text := text.lstrip("\ufeff").rstrip("\x1a\0")):
        raise InputError(
            f"{name}: this is neither text nor a workbook, or it is damaged. "
            "Save it again as CSV, XLSX or plain text."
        )
    if not text or text.isspace():
        raise InputError(f"{name}: the file is empty. Save it again with its content.")
    return text


def lines(text: str) -> Iterator[str]:
    """The lines with their endings, one at a time, so that a large file is not copied."""
    start, feed = 0, -1
    while start < len(text):
        # `find` is many times as fast as a pattern, which shows on a line of megabytes.
        if feed < start and (feed := text.find("\n", start)) < 0:
            feed = len(text)
        back = text.find("\r", start, feed)
        end = feed + 1 if back < 0 else back + 1
        if back >= 0 and feed - back < 10 and not text[back:feed].strip("\r"):
            end = feed + 1
        yield text[start:end]
        start = end


def filled_lines(text: str) -> Iterator[tuple[int, str]]:
    """Each line that is neither blank nor a comment, trimmed, with its number."""
    for number, line in enumerate(lines(text), 1):
        if (line := line.strip()) and not line.startswith("#"):
            yield number, line


def tidy(text: str) -> str:
    """A cell without stray spaces, line breaks or invisible characters."""
    if text.isascii() and text.isprintable():
        return " ".join(text.split())
    return " ".join(unicodedata.normalize("NFC", text).translate(_INVISIBLE).split())


def quoted(cell: object) -> str:
    """A user's value as a message shows it: short, and on one line."""
    text = tidy(str(cell)[:200])
    return f'"{text[:40]}…"' if len(text) > 40 else f'"{text}"'


def _unicode_form(data: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero byte of every digit and separator.
    head = data[:2000]
    if head.count(0) > len(head) / 4:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    return "utf-8"


def _mend_utf8(data: bytes) -> str | None:
    """UTF-8 into which a few letters of Windows' code page were pasted, if that is what it is."""
    text = data.decode("utf-8", errors="surrogateescape")
    strays = len(data) - len(text.encode("utf-8", errors="ignore"))
    sound = len(text) - len(text.encode("ascii", errors="ignore")) - strays
    if sound < 2 * strays:
        return None
    letters = bytes(range(128, 256)).decode("cp1252", errors="replace")
    return text.translate(dict(enumerate(letters, 0xDC80)))


def _code_page(data: bytes) -> str:
    from charset_normalizer import from_bytes  # slow to import, and seldom needed

    sample = b"\n".join(line for line in data[:200_000].splitlines() if not line.isascii())
    matches = from_bytes(sample, cp_isolation=list(_CODE_PAGES), preemptive_behaviour=False)
    chaos = {page: match.chaos for match in matches for page in match.could_be_from_charset}
    least = min(chaos.values(), default=0)
    best = next((page for page in _CODE_PAGES if chaos.get(page, 1) <= least + 0.02), "cp1252")
    if best not in _WESTERN:
        return best
    return max(_WESTERN, key=lambda page: len(_USUAL.findall(sample.decode(page, "replace"))))
