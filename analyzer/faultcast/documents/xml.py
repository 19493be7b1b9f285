"""XML as elements that know their line. Entities are refused, never expanded."""

import io
import re
from dataclasses import dataclass, field
from xml.sax import SAXParseException
from xml.sax.handler import ContentHandler
from xml.sax.xmlreader import AttributesImpl

from defusedxml import DefusedXmlException
from defusedxml.sax import make_parser

from faultcast.documents.model_error import ModelError
from faultcast.errors import LimitError

MAX_ELEMENTS = 1_000_000
MAX_DEPTH = 200


@dataclass(slots=True, eq=False)
class Element:
    tag: str
    attributes: dict[str, str]
    file: str
    line: int
    children: list["Element"] = field(default_factory=list)
    text: str = ""

    def fault(self, problem: str) -> ModelError:
        return ModelError(problem, f"line {self.line}", self.file)

    def required(self, attribute: str) -> str:
        if value := self.attributes.get(attribute, "").strip():
            return value
        raise self.fault(f"<{self.tag}> has no `{attribute}`. Add it.")


class _Reader(ContentHandler):
    def __init__(self, file: str) -> None:
        super().__init__()
        self.parser = make_parser()
        self.parser.setContentHandler(self)
        self.open = [Element("", {}, file, 0)]
        self._count = 0
        self._text: list[str] = []

    def startElement(self, name: str, attrs: AttributesImpl) -> None:
        parent = self.open[-1]
        element = Element(
            name.rpartition(":")[2], dict(attrs.items()), parent.file, self.parser.getLineNumber()
        )
        self._count += 1
        if self._count > MAX_ELEMENTS:
            raise LimitError(f"The file is past the limit of {MAX_ELEMENTS:,} XML elements. Split it.")
        if len(self.open) > MAX_DEPTH:
            raise element.fault(f"elements are nested past the limit of {MAX_DEPTH}. Flatten them.")
        parent.children.append(element)
        self._keep_text()
        self.open.append(element)

    def characters(self, content: str) -> None:
        self._text.append(content)

    def endElement(self, name: str) -> None:
        self._keep_text()
        self.open.pop()

    def _keep_text(self) -> None:
        self.open[-1].text += "".join(self._text).strip()
        self._text.clear()


def parse_xml(text: str, file: str) -> Element:
    if not text.strip():
        raise ModelError("the file is empty.", source=file)
    reader = _Reader(file)
    # The text is decoded already, whatever its declaration says.
    bare = re.sub(r"\A\ufeff?\s*<\?xml[^>]*>", lambda found: "\n" * found[0].count("\n"), text)
    try:
        reader.parser.parse(io.BytesIO(bare.encode(errors="replace")))
    except SAXParseException as error:
        advice = "Mend it there." if "<" in text else "For JSON, YAML or CSV, use `solve blocks`."
        place = f"line {error.getLineNumber()}, column {(error.getColumnNumber() or 0) + 1}"
        raise ModelError(f"not valid XML: {error.getMessage()}. {advice}", place, file) from None
    except DefusedXmlException:
        raise ModelError(
            "XML entities and external references are never expanded. Remove the DOCTYPE.",
            f"line {reader.parser.getLineNumber()}",
            file,
        ) from None
    return reader.open[0].children[0]
