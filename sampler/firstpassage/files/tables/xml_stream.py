"""The elements of an XML document, one by one, in bounded memory."""

from collections.abc import Iterable, Iterator
from itertools import chain
from xml.sax import ContentHandler, SAXException

from defusedxml import DefusedXmlException
from defusedxml.expatreader import DefusedExpatParser

#: The name of an element, that of its parent, its attributes, and its text if it has no children.
#: The names have no prefixes.
Element = tuple[str, str, dict[str, str], str]

# Each is far beyond any spreadsheet, and bounds something that the parser must hold.
_DEEPEST = 100
_MOST_NAMES = 2000
_LONGEST_ELEMENT = 500_000


def elements(blocks: Iterable[bytes]) -> Iterator[Element]:
    """Each element as it ends, so children come before their parent."""
    parser, pending = _Parser(), 0
    for block in chain(blocks, [b""]):
        try:
            if block:
                parser.feed(block)
            else:
                parser.close()
        except DefusedXmlException:
            raise ValueError("its XML declares a document type, as no spreadsheet does") from None
        except (SAXException, LookupError) as error:
            raise ValueError(f"its XML is damaged ({str(error)[:100]})") from None
        pending = 0 if parser.ended else pending + len(block)
        if pending > _LONGEST_ELEMENT:
            raise ValueError(f"an XML element is longer than {_LONGEST_ELEMENT:,} bytes")
        if len(parser.open) > _DEEPEST or len(parser.names) > _MOST_NAMES:
            raise ValueError("its XML is nested deeper, or has more names, than a spreadsheet's")
        yield from parser.ended
        parser.ended.clear()


class _Parser(DefusedExpatParser):
    """Namespaces stay unexpanded, or one long address would be copied into every name."""

    def __init__(self) -> None:
        super().__init__(forbid_dtd=True)
        self.open: list[tuple[str, dict[str, str]]] = [("", {})]
        self.ended: list[Element] = []
        self.names: set[str] = set()
        self._text: list[str] = []
        handler = ContentHandler()
        handler.characters = self._text.append  # type: ignore[method-assign, assignment]
        self.setContentHandler(handler)

    def start_element(self, name: str, attributes: dict[str, str]) -> None:
        self.names.add(name)
        self.names.update(attributes)
        self.open.append((name.rpartition(":")[2], attributes))
        self._text.clear()

    def end_element(self, _: str) -> None:
        name, attributes = self.open.pop()
        self.ended.append((name, self.open[-1][0], attributes, "".join(self._text)))
        self._text.clear()
