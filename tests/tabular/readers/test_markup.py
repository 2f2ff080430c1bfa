"""Web pages and XML, which sites serve under the name .xls."""

import base64
import datetime as dt

import pytest

from popweb.lib.errors import Refusal
from popweb.tabular.grid import Fault, Look, Span
from popweb.tabular.readers import read_workbook

PAGE = """<html><head><meta charset="iso-8859-2"><title>Unseen</title>
<style>.t {font-weight:700}</style></head>
<body><h1>Census of 2005</h1><table><tr><td><table>
<tr><th rowspan=2>Area<th colspan="2">People
<tr><th>Men<th>Women
<tr class=t><td>Łódź &amp; co<sup>1</sup></td><td x:num="1234">1.234</td><td>5<sup>2</sup></td></tr>
<tr><td>&nbsp;&nbsp;Alba<br>Sur</td><td>&nbsp;</td><td>007</td></tr>
</table></td></tr></table><script>let a = "<td>9</td>"</script><p>Source: fictional</p></body></html>"""
XML = """<?xml version="1.0" encoding="windows-1252"?><?mso-application progid="Excel.Sheet"?>
<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet"
 xmlns:ss="urn:schemas-microsoft-com:office:spreadsheet">
<Styles><Style ss:ID="b"><Font ss:Bold="1"/><Alignment ss:Indent="2"/></Style></Styles>
<Worksheet ss:Name="Año"><Table>
<Row ss:Index="2"><Cell ss:MergeAcross="1" ss:StyleID="b"><Data ss:Type="String">Peña</Data></Cell>
<Cell><Data ss:Type="Number">12</Data></Cell>
<Cell ss:Index="5"><Data ss:Type="DateTime">2005-06-30T00:00:00.000</Data></Cell></Row>
<Row><Cell><Data ss:Type="Error">#N/A</Data></Cell></Row></Table></Worksheet>
<Worksheet ss:Name="Old"><Table/><WorksheetOptions xmlns="urn:schemas-microsoft-com:office:excel">
<Visible>SheetHidden</Visible></WorksheetOptions></Worksheet></Workbook>"""
ENVELOPE = b"MIME-Version: 1.0\nContent-Type: text/html\nContent-Transfer-Encoding: base64\n\n"


@pytest.mark.parametrize(
    "content",
    [PAGE.encode("iso-8859-2"), PAGE.encode("utf-16"), ENVELOPE + base64.encodebytes(PAGE.encode())],
    ids=["as declared", "in Unicode", "in a single file"],
)
def test_a_web_page_is_a_sheet(workbooks_in_this_process, content):
    book = read_workbook(content)
    [sheet] = book.sheets
    assert sheet.rows == [
        ["Census of 2005"],
        [],
        ["Area", "People"],
        [None, "Men", "Women"],
        ["Łódź & co", 1234, "5"],
        ["  Alba Sur", None, "007"],
        ["Source: fictional"],
    ]
    assert sheet.merged == [Span(2, 0, 3, 0), Span(2, 1, 2, 2)]
    assert (sheet.look(4, 0).bold, sheet.look(5, 0).bold, book.guessed_encoding) == (True, False, None)


def test_an_xml_spreadsheet_keeps_its_places_types_and_looks():
    book = read_workbook(XML.encode("cp1252"))
    [sheet] = book.sheets
    assert book.sheet_names == ["Año", "Old"]
    assert sheet.rows == [[], ["Peña", None, 12, None, dt.date(2005, 6, 30)], [Fault("#N/A")]]
    assert (sheet.merged, sheet.looks) == ([Span(1, 0, 1, 1)], {(1, 0): Look(2, True)})


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("<html><frameset><frame src='sheet001.htm'></frameset></html>", "no table in it"),
        (PAGE[: PAGE.index("07</td>")], "incomplete"),
        (XML[:-200], "incomplete"),
        (XML.replace("<Workbook", '<!DOCTYPE x [<!ENTITY a "aaaa">]><Workbook'), "damaged"),
        ("<table><tr><td colspan=99999>a<td>b</table>", "beyond the limit"),
    ],
    ids=range(5),
)
def test_markup_with_no_whole_table_is_refused(text, cause):
    with pytest.raises(Refusal, match=cause):
        read_workbook(text.encode())
