HEADER = "MOD,DATE_EFF,TYPE_AV,CODE_AV,NOM_AV,TYPE_AP,CODE_AP,NOM_AP\n"


def test_parts_of_areas_are_left_out_though_they_share_their_codes(count, changes):
    count(y2000="0101 0102 0103", y2010="0101 0103")
    rows = """\
32,2005-01-01,COM,0101,Alder,COM,0101,Alder
32,2005-01-01,COM,0101,Alder,PART,0101,Alder
32,2005-01-01,COM,0102,Birch,PART,0102,Birch
32,2005-01-01,COM,0102,Birch,COM,0101,Alder
35,2007-01-01,PART,0102,Birch,COM,0101,Alder
35,2007-01-01,PART,0101,Alder,COM,0101,Alder
20,2008-01-01,,,,COM,0103,Cedar
"""
    assert changes(HEADER + rows) == ["2005-01-01 merger 0102 0101"]
    notes = [note.text for note in changes.report.notes()]
    assert "Rows left out because they are about another level: 4." in notes
    assert "Rows left out because they have no code on one side: 1." in notes


def test_towns_and_villages_are_one_level_when_the_dataset_counts_both(count, changes):
    count(y2000="0101 0102 0103 0104 0105", y2010="0101 0104 0105")
    rows = """\
1,2005-01-01,village,0102,Birch,town,0101,Alder
1,2005-01-01,village,0103,Cedar,village,0104,Damson
1,2015-01-01,village,0104,Damson,city,0110,Oak
1,2015-01-01,town,0105,Elm,city,0110,Oak
"""
    assert len(changes(HEADER + rows)) == 4


def test_a_district_with_the_code_of_an_area_is_left_out(count, changes):
    count(y2000="0101 0102 0103", y2010="0101 0103")
    table = """
        date,level,old code,old name,new code,new name
        2005-01-01,municipality,0102,Birch,0101,Alder
        2015-01-01,district,0103,Upland,0101,Lowland
        2015-01-01,province,01,North,02,South
    """
    assert changes(table) == ["2005-01-01 merger 0102 0101"]
