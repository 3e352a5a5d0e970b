"""A small XML tree whose elements know their place. Nothing outside the text is ever loaded."""

from __future__ import annotations

from pyexpat import ErrorString, ExpatError, ParserCreate

from faulttree.errors import InputError, Location, Source
from faulttree.model.limits import MAX_NESTING


class Element:
    __slots__ = ("attributes", "children", "location", "tag", "text")

    def __init__(self, tag: str, attributes: dict[str, str], location: Location) -> None:
        self.tag = tag
        self.attributes = attributes
        self.location = location
        self.children: list[Element] = []
        self.text = ""

    def get(self, attribute: str) -> str:
        """Its value without the spaces around it; empty if it is not given."""
        return self.attributes.get(attribute, "").strip()

    def require(self, attribute: str) -> str:
        value = self.get(attribute)
        if not value:
            raise InputError(f"<{self.tag}> needs the attribute '{attribute}'", self.location)
        return value


def parse_xml(source: Source, whole: str | None = None) -> Element:
    """The root element. Tags lose their namespace. ``whole`` is read in place of the source."""
    whole = source.text if whole is None else whole
    # An XML declaration must come first, but people leave blank lines above it.
    text = whole.lstrip()
    skipped = whole.count("\n", 0, len(whole) - len(text))
    parser = ParserCreate("utf-8")
    parser.buffer_text = True
    stack = [Element("", {}, Location(source))]

    def here(length: int = 1) -> Location:
        line, column = parser.CurrentLineNumber + skipped, parser.CurrentColumnNumber + 1
        return Location(source, line, column, length)

    def start(tag: str, attributes: dict[str, str]) -> None:
        element = Element(tag.rpartition(":")[2], attributes, here(len(tag) + 1))
        stack[-1].children.append(element)
        stack.append(element)
        if len(stack) > MAX_NESTING:
            raise InputError(f"elements are nested more than {MAX_NESTING} levels deep", here())

    def characters(data: str) -> None:
        if stack[-1].text or not data.isspace():
            stack[-1].text += data

    def entity(name: str, *details: object) -> None:
        raise InputError(
            f"the XML entity '{name}' is refused",
            here(),
            "entities can read other files or grow without bound; write the text out",
        )

    parser.StartElementHandler = start
    parser.EndElementHandler = lambda tag: stack.pop()
    parser.CharacterDataHandler = characters
    parser.EntityDeclHandler = entity
    parser.SkippedEntityHandler = entity
    try:
        parser.Parse(text.encode(), True)
    except ExpatError as error:
        at = Location(source, error.lineno + skipped, error.offset + 1)
        raise InputError(f"syntax error in the XML: {ErrorString(error.code)}", at) from None
    return stack[0].children[0]
