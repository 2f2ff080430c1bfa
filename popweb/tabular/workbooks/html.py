"""The tables of a web page, which many sites serve under the name .xls. As in Excel, they make one sheet."""

import re
from dataclasses import dataclass, field
from html.parser import HTMLParser

from popweb.tabular import limits
from popweb.tabular.grid import Cell, Look, Sheet, Span, Unreadable, Workbook
from popweb.tabular.workbooks.formats import without_superscripts

_BLOCKS = {"p", "div", "li", "caption", "h1", "h2", "h3", "h4", "h5", "h6"}
_UNSHOWN = {"script", "style", "title", "select", "xml"}
_BOLD = re.compile(r"font-weight\s*:\s*(?:bold|[6-9]00)")
_INDENT = re.compile(r"(?:mso-char-indent-count|padding-left|text-indent)\s*:\s*([0-9]{1,4})")
_CLASS_RULE = re.compile(r"\.([\w-]{1,100})\s{0,20}\{([^{}]*)\}")
_STORED_NUMBER = re.compile(r"-?[0-9]+(?:\.[0-9]+)?")


def read_html(text: str) -> Workbook:
    page = _Page()
    page.feed(text)
    page.close()
    if not page.has_cells:
        raise Unreadable("page", "")
    if page.open_tables and not re.search("</(?:body|html)", text[-1000:], re.IGNORECASE):
        raise Unreadable("damaged", "")
    page.end_text()
    return page.workbook


@dataclass
class _Text:
    """A cell, or a paragraph outside the cells, while it is read."""

    #: A cell's. A paragraph has none.
    attributes: dict[str, str] | None = None
    #: Each with whether it is raised.
    runs: list[tuple[str, bool]] = field(default_factory=list)
    is_bold: bool = False


class _Page(HTMLParser):
    """End tags may be missing, and a table may be laid out inside another's cell."""

    def __init__(self) -> None:
        super().__init__()
        self.sheet = Sheet()
        self.workbook = Workbook(sheets=[self.sheet])
        self.has_cells, self.open_tables = False, 0
        self.row, self.column, self.is_row_open = -1, 0, False
        #: For each column, the last row that a cell above spans.
        self.spanned: dict[int, int] = {}
        self.text = _Text()
        self.row_attributes: dict[str, str] = {}
        self.class_rules: dict[str, str] = {}
        self.unshown, self.is_raised = "", False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        attributes = {name: value or "" for name, value in attrs}
        if tag in ("td", "th"):
            self.end_text()
            self.text, self.has_cells = _Text(attributes, is_bold=tag == "th"), True
        elif tag == "tr":
            self.end_text()
            self._start_row(attributes)
        elif tag == "table":
            self._end_table()
            self.open_tables += 1
        elif tag in _UNSHOWN:
            self.unshown = tag
        elif tag in _BLOCKS or tag == "br":
            self._break_line()
        else:
            self.is_raised |= tag == "sup"
            is_first = not any(run.strip() for run, _is_raised in self.text.runs[:5])
            self.text.is_bold |= is_first and (
                tag in ("b", "strong") or bool(_BOLD.search(self._css(attributes)))
            )

    def handle_endtag(self, tag: str) -> None:
        if tag in ("td", "th", "tr"):
            self.end_text()
            self.is_row_open &= tag != "tr"
        elif tag == "table":
            self._end_table()
            self.open_tables = max(self.open_tables - 1, 0)
        elif tag == self.unshown:
            self.unshown = ""
        elif tag in _BLOCKS:
            self._break_line()
        self.is_raised &= tag != "sup"

    def handle_data(self, data: str) -> None:
        if self.unshown == "style":
            self.class_rules.update(_CLASS_RULE.findall(data))
        elif not self.unshown:
            self.text.runs.append((data, self.is_raised))

    def end_text(self) -> None:
        text, self.text, self.is_raised = self.text, _Text(), False
        # Only a space that does not break is kept where it stands: it is how pages indent.
        shown = (
            re.sub(r"[ \t\r\n]+", " ", without_superscripts(text.runs))
            .strip(" ")
            .replace("\xa0", " ")
            .rstrip()
        )
        if text.attributes is not None:
            self._put_cell(shown, text.attributes, text.is_bold)
        elif shown:
            self._start_row({})
            self.workbook.put(self.sheet, self.row, 0, shown, Look(bold=text.is_bold))
            self.is_row_open = False

    def _put_cell(self, shown: str, attributes: dict[str, str], is_bold: bool) -> None:
        if not self.is_row_open:
            self._start_row({})
        while self.spanned.get(self.column, -1) >= self.row:
            self.column += 1
        css = self._css(attributes)
        indent = _INDENT.search(css)
        is_bold |= bool(_BOLD.search(css + self._css(self.row_attributes)))
        # Excel and LibreOffice give the number itself beside its formatted text.
        stored = attributes.get("x:num") or attributes.get("sdval", "")
        is_figure = _STORED_NUMBER.fullmatch(stored) and re.fullmatch("[1-9][0-9., ]*", shown)
        value: Cell = float(stored) if is_figure and not _is_date(shown) else shown
        self.workbook.put(
            self.sheet, self.row, self.column, value, Look(int(indent[1]) if indent else 0, is_bold)
        )
        bottom = self.row + _count(attributes, "rowspan", limits.ROWS) - 1
        right = self.column + _count(attributes, "colspan", limits.COLUMNS) - 1
        if (bottom, right) != (self.row, self.column):
            self.sheet.merged.append(Span(self.row, self.column, bottom, right))
        if bottom > self.row:
            self.workbook.grow(self.sheet, self.row, self.column, right - self.column)
            self.spanned |= dict.fromkeys(range(self.column, right + 1), bottom)
        self.column = right + 1

    def _start_row(self, attributes: dict[str, str]) -> None:
        self.row, self.column, self.is_row_open, self.row_attributes = self.row + 1, 0, True, attributes

    def _end_table(self) -> None:
        self.end_text()
        self.is_row_open, self.spanned = False, {}

    def _break_line(self) -> None:
        if self.text.attributes is None:
            self.end_text()
        else:
            self.text.runs.append((" ", False))

    def _css(self, attributes: dict[str, str]) -> str:
        rules = (self.class_rules.get(name, "") for name in attributes.get("class", "").split())
        return ";".join([attributes.get("style", ""), *rules]).lower()


def _is_date(shown: str) -> bool:
    return bool(re.fullmatch(r"[0-9]+\.[0-9]{1,2}\.[0-9]+", shown))


def _count(attributes: dict[str, str], name: str, most: int) -> int:
    digits = re.match(r"\s*([1-9][0-9]{0,6})", attributes.get(name, ""))
    return min(int(digits[1]), most) if digits else 1
