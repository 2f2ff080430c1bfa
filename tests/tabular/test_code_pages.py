import pytest

from popweb.lib.errors import Refusal
from popweb.surveys.reading import read_survey
from popweb.tabular.readers import read_workbook

WESTERN = ["Bogotá Nariño Itagüí", "São_João População Poá", "ÁREA Nº_1 ¿Año?"]
OTHERS = [
    ("gb18030", "北京 上海 广州 深圳"),
    ("gb18030", "是"),
    ("gb18030", "男 女"),
    ("big5", "臺北 高雄 新竹"),
    ("cp932", "東京 大阪 さいたま"),
    ("euc_jp", "東京 大阪 さいたま"),
    ("cp949", "서울 부산 대구"),
    ("cp874", "กรุงเทพ เชียงใหม่"),
    ("cp1255", "ירושלים חיפה"),
    ("koi8_r", "Москва Казань Тверь"),
    ("cp866", "Москва Казань Тверь"),
    ("cp1251", "Москва Казань Тверь"),
    ("cp1253", "Αθήνα Πάτρα"),
    ("cp1256", "القاهرة دمشق"),
    ("cp1250", "Łódź Kraków Poznań"),
    ("cp1250", "Plzeň Třebíč Kolín Písek Tábor"),
    ("cp1250", "Čakovec Poreč"),
    ("iso8859_2", "Košice Žilina"),
    ("cp852", "Łódź Kraków Poznań"),
    ("cp1254", "İzmir Muğla Eskişehir"),
    ("cp1257", "Rīga Liepāja Cēsis"),
    ("cp1252", "Köln Gießen München"),
]


def table(names, code_page):
    lines = (f"0{code},{name},5\n" for code, name in enumerate(names.split(), 1))
    return ("code,name,2005-06-30\n" + "".join(lines)).encode(code_page)


def names_in(survey):
    return " ".join(row[1] for row in survey.rows())


@pytest.mark.parametrize("code_page", ["cp1252", "cp850", "mac_roman"])
@pytest.mark.parametrize("names", WESTERN)
def test_spanish_and_portuguese_need_no_answer(names, code_page):
    assert names_in(read_survey("s.csv", table(names, code_page))) == names


@pytest.mark.parametrize(("code_page", "names"), OTHERS)
def test_a_survey_is_read_rightly_or_refused_until_its_encoding_is_given(code_page, names):
    content = table(names, code_page)
    try:
        read = names_in(read_survey("s.csv", content))
    except Refusal:
        read = names_in(read_survey("s.csv", content, code_page))
    assert read == names


def test_an_import_in_gbk_waits_for_its_encoding(load, dataset):
    content = table("北京 上海", "gbk")
    with pytest.raises(Refusal, match=r"--encoding: .*北京, 上海 \(gb18030\)"):
        load(content)
    assert not dataset.areas.exists()
    load(content, encoding="gb18030")
    assert dataset.areas.get(code="01").name == "北京"


def test_an_encoding_that_cannot_read_a_line_is_refused():
    with pytest.raises(Refusal, match="Line 3"):
        read_workbook(b"code,name\n01,A\n02,\x81\n", encoding="cp1252")


def test_chinese_that_reads_as_lone_accented_letters_is_in_doubt():
    guess = read_workbook("code,name\n01,抠猾环挥抠猾环挥抠\n".encode("gbk")).guessed_encoding
    assert "gb18030" in dict(guess.choices)
