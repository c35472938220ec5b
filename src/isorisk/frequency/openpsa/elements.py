"""XML as a tree of elements that know their line. Entities are refused, so nothing expands or is fetched."""

from dataclasses import dataclass, field
from typing import Any
from xml.sax import ContentHandler, SAXParseException

import defusedxml.sax
from defusedxml import DefusedXmlException

from isorisk.errors import InputError, quoted
from isorisk.frequency.trees.logic import Place

MOST_DEPTH = 150
_DECORATION = ("label", "attributes")


@dataclass
class Element:
    tag: str
    attributes: dict[str, str]
    place: Place
    children: list["Element"] = field(default_factory=list)
    text: str = ""

    @property
    def parts(self) -> list["Element"]:
        """The children that carry meaning."""
        return [child for child in self.children if child.tag not in _DECORATION]

    @property
    def label(self) -> str:
        return " ".join(word for child in self.children if child.tag == "label" for word in child.text.split())

    def annotation(self, name: str) -> str | None:
        listed = (each.attributes for child in self.children if child.tag == "attributes" for each in child.children)
        return next((each.get("value") for each in listed if each.get("name") == name), None)

    def __getitem__(self, attribute: str) -> str:
        if not (value := self.attributes.get(attribute, "").strip()):
            raise self.refusal(f'it has no "{attribute}".', "Add that attribute.")
        return value

    def only_part(self) -> "Element":
        if len(self.parts) != 1:
            raise self.refusal(f"it should hold one element, and holds {len(self.parts)}.", "Correct it.")
        return self.parts[0]

    def refusal(self, cause: str, remedy: str) -> InputError:
        name = f" {quoted(self.attributes['name'])}" if "name" in self.attributes else ""
        return InputError(self.place.problem(f"<{self.tag}>{name}", cause, remedy))

    def unsupported(self) -> InputError:
        return self.refusal("isorisk does not support this element here.", "See the docs for those it reads.")


class _Handler(ContentHandler):
    def __init__(self, file: str) -> None:
        super().__init__()
        self.file, self.open = file, [Element("", {}, Place(file))]
        self.locator: Any = None

    @property
    def place(self) -> Place:
        return Place(self.file, self.locator.getLineNumber() if self.locator else None)

    def setDocumentLocator(self, locator: Any) -> None:
        self.locator = locator

    def startElement(self, name: str, attrs: Any) -> None:
        element = Element(name, dict(attrs), self.place)
        if len(self.open) > MOST_DEPTH:
            raise element.refusal(
                f"nesting is over the limit of {MOST_DEPTH} levels.", "Name the inner parts as gates."
            )
        self.open[-1].children.append(element)
        self.open.append(element)

    def endElement(self, name: str) -> None:
        self.open.pop()

    def characters(self, content: str) -> None:
        if self.open[-1].tag == "label":
            self.open[-1].text += content


def parse_xml(data: bytes, file: str) -> Element:
    handler = _Handler(file)
    try:
        defusedxml.sax.parseString(data, handler)
    except DefusedXmlException:
        line = data.count(b"\n", 0, max(data.find(b"<!ENTITY"), data.find(b"<!DOCTYPE"), 0)) + 1
        raise InputError(
            Place(file, line).problem(
                "", "XML entities and external references are not allowed.", "Remove the DOCTYPE."
            )
        ) from None
    except SAXParseException as error:
        place = Place(file, error.getLineNumber())
        raise InputError(
            place.problem(
                "", f"this is not well-formed XML: {error.getMessage()}.", "Correct it, and save it as UTF-8."
            )
        ) from None
    except (LookupError, ValueError):
        raise InputError(Place(file, 1).problem("", "its encoding cannot be read.", "Save it as UTF-8.")) from None
    return handler.open[0].children[0]
