from django.core.files.uploadedfile import SimpleUploadedFile

from popweb.office.models import Office
from tests.helpers import submit

PNG = b"\x89PNG\r\n\x1a\n fictional"


def test_the_name_and_the_logo_head_every_page(admin_client, client):
    submit(
        admin_client, "/office/", {"name": "Ficticia <Stat>", "new_logo": SimpleUploadedFile("a.png", PNG)}
    )
    submit(admin_client, "/office/", {"name": "Ficticia <Stats>"})
    page, address = client.get("/calculator/").text, Office.current().logo_url
    assert "Ficticia &lt;Stats&gt;" in page
    assert address in page
    assert (client.get(address).content, client.get(address)["Content-Type"]) == (PNG, "image/png")
    submit(admin_client, "/office/", {"no_logo": "on"})
    assert client.get(address).status_code == 404


def test_a_file_that_is_no_small_image_saves_nothing(admin_client):
    for content in (b"<svg/>", PNG + bytes(500_000)):
        page = submit(
            admin_client, "/office/", {"name": "A", "new_logo": SimpleUploadedFile("a.png", content)}
        )
        assert "a.png is not a PNG or JPEG" in page.text
    assert not Office.objects.exists()
