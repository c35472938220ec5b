"""Cells of an .xlsx file that hold an error, or a formula that was never worked out. They would read as empty."""

import io
import posixpath
import re
import zipfile

from defusedxml import DefusedXmlException, ElementTree

_CELL = re.compile(rb'<c r="([A-Z]{1,3})(\d+)"([^>/]*)>(<f[^>]*/>|<f[^>]*>[^<]*</f>)?(?:<v>([^<]+)</v>)?')


def broken_cells(data: bytes, sheet: str) -> dict[int, dict[int, str]]:
    """What each shows, by row (from 1) and column (from 0)."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            book, links = (
                ElementTree.fromstring(archive.read(f"xl/{name}"))
                for name in ("workbook.xml", "_rels/workbook.xml.rels")
            )
            own = next(each for each in book.iterfind(".//{*}sheet") if each.get("name") == sheet).attrib.values()
            target = next(link.attrib["Target"] for link in links if link.get("Id") in own)
            xml = archive.read(posixpath.join("/xl", target).lstrip("/"))
    except (zipfile.BadZipFile, KeyError, StopIteration, ElementTree.ParseError, DefusedXmlException):
        return {}  # another kind of workbook
    found: dict[int, dict[int, str]] = {}
    for match in _CELL.finditer(xml) if b"<f" in xml or b't="e"' in xml else ():
        letters, row, attributes, formula, value = match.groups()
        if b't="e"' in attributes or (formula and not value and b't="str"' not in attributes):
            column = sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters))) - 1
            found.setdefault(int(row), {})[column] = (value or b"a formula with no value").decode(errors="replace")
    return found
