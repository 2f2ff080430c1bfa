HEADER = (
    "Anno;Tipo variazione;Codice Provincia;Codice Comune formato alfanumerico;Denominazione Comune;"
    "Codice Provincia associato;Codice del Comune associato o nuovo codice;Denominazione Comune associata;"
    "Provvedimento;Data decorrenza\n"
)


def test_a_change_listed_from_both_sides_is_one_change(count, changes):
    count(y2000="0101 0102 0103 0104 0201 0202", y2010="0109 0103 0201 0202")
    rows = """\
2005;ES;01;0101;Alder;01;0109;Ivy;Legge 1;14/03/2005
2005;ES;01;0102;Birch;01;0109;Ivy;Legge 1;14/03/2005
2005;CS;01;0109;Ivy;01;0101;Alder;Legge 1;14/03/2005
2005;CS;01;0109;Ivy;01;0102;Birch;Legge 1;14/03/2005
2006;AQES;01;0103;Cedar;01;0104;Damson;Legge 2;01/01/2006
2006;ES;01;0104;Damson;01;0103;Cedar;Legge 2;01/01/2006
2015;AQES;02;0201;Fir;02;0202;Gorse;Legge 3;01/01/2015
2015;ES;02;0202;Gorse;02;0201;Fir;Legge 3;01/01/2015
2016;CD;02;0201;Fir;;;Firwood;Legge 4;01/01/2016
"""
    assert changes(HEADER + rows) == [
        "2005-03-14 merger 0101 0109",
        "2005-03-14 merger 0102 0109",
        "2006-01-01 merger 0104 0103",
        "2015-01-01 merger 0202 0201",
    ]
