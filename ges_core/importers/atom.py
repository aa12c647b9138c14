"""The entries of a Green Button feed, and the links between them. A document type is refused, so no entity expands."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from xml.etree.ElementTree import Element, ParseError

from ges_core.importers.export import Export
from ges_core.language import Text
from ges_core.reading import limits
from ges_core.reading.faults import accessing, fault

_START_BYTES = 1 << 14

_NO_FEED = Text("It is not an XML feed of meter readings.", "Ce n'est pas un flux XML de relevés de compteur.")
_ENTITIES = Text(
    "this XML file declares a document type or entities, which a Green Button file never needs and ges does not "
    "expand. Download it again from the supplier.",
    "ce fichier XML déclare un type de document ou des entités, dont un fichier Green Button n'a jamais besoin et que "
    "ges ne développe pas. Téléchargez-le de nouveau chez le fournisseur.",
)
_DAMAGED = Text(
    "this XML file is damaged or cut short ({why}). Download it again.",
    "ce fichier XML est endommagé ou tronqué ({why}). Téléchargez-le de nouveau.",
)


@dataclass(frozen=True, eq=False)
class Resource:
    kind: str
    """The name of its element, such as `UsagePoint`."""
    title: str
    addresses: frozenset[str]
    """Its own, and that of the collection that it is in."""
    address: str
    related: frozenset[str]
    fields: dict[str, str]
    readings: list[tuple[str, str, str]]
    """The start, duration and value of each."""

    def leads_to(self, other: Resource) -> bool:
        return bool(self.related & other.addresses) or bool(
            self.address and other.address.startswith(f"{self.address}/")
        )


def is_feed(export: Export) -> bool:
    with accessing(export.name), export.path.open("rb") as file:
        start = file.read(_START_BYTES).replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    return start.startswith(b"<") and any(word in start for word in (b"naesb.org/espi", b"/2005/Atom", b"<!ENTITY"))


def resources(export: Export) -> list[Resource]:
    from defusedxml import DefusedXmlException
    from defusedxml.ElementTree import iterparse

    if not is_feed(export):
        raise fault("wrong_kind", _NO_FEED, export.name)
    found: list[Resource] = []
    with accessing(export.name), export.path.open("rb") as file:
        limits.check_size(size := export.path.stat().st_size, limits.WORKBOOK_BYTES, export.name)
        try:
            for _, element in iterparse(file, forbid_dtd=True):
                element.tag = element.tag.rpartition("}")[2]
                if element.tag == "entry":
                    found += _of_entry(element)
                    element.clear()
                    export._progress(file.tell(), size)
        except DefusedXmlException:
            raise export.error(_ENTITIES) from None
        except (ParseError, LookupError, ValueError) as error:
            raise export.error(_DAMAGED.format(why=error)) from None
    if not any(each.kind in ("UsagePoint", "IntervalBlock") for each in found):
        raise fault("wrong_kind", _NO_FEED, export.name)
    return found


def _of_entry(entry: Element) -> Iterator[Resource]:
    links = [(link.get("rel"), link.get("href", "").rstrip("/")) for link in entry.iterfind("link")]
    address = next((href for rel, href in links if rel == "self"), "")
    addresses = frozenset(href for rel, href in links if rel in ("self", "up") and href)
    related = frozenset(href for rel, href in links if rel == "related")
    for content in entry.iterfind("content/*"):
        readings = [
            (
                each.findtext("timePeriod/start", ""),
                each.findtext("timePeriod/duration", ""),
                each.findtext("value", ""),
            )
            for each in content.iterfind("IntervalReading")
        ]
        fields = {} if readings else {each.tag: (each.text or "").strip() for each in content.iter()}
        title = " ".join(entry.findtext("title", "").split())
        yield Resource(content.tag, title, addresses, address, related, fields, readings)
