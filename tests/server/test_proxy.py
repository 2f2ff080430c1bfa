import pytest
from django.test import RequestFactory
from django.urls import reverse

from popweb.server.proxy import forwarded

PROXY = "127.0.0.1"


def seen(**headers):
    return forwarded(lambda request: request)(RequestFactory().get("/", headers=headers))


@pytest.mark.parametrize(
    ("proxies", "header", "address"),
    [
        (0, "192.0.2.1", PROXY),
        (1, "192.0.2.1", "192.0.2.1"),
        (1, "198.51.100.9, 192.0.2.1", "192.0.2.1"),
        (2, "198.51.100.9, 192.0.2.1, 192.0.2.200", "192.0.2.1"),
        (2, "192.0.2.1", PROXY),
        (1, "192.0.2.1:50123", "192.0.2.1"),
        (1, "[2001:db8::1]:50123", "2001:db8::1"),
        (1, "2001:db8::1", "2001:db8::1"),
        (1, "unknown", PROXY),
        (1, "", PROXY),
    ],
)
def test_only_the_proxies_own_entries_are_believed(settings, proxies, header, address):
    settings.PROXIES = proxies
    assert seen(x_forwarded_for=header).META["REMOTE_ADDR"] == address


@pytest.mark.parametrize(
    ("proxies", "url", "said", "scheme"),
    [
        (0, "", "https", "http"),
        (1, "", "https", "https"),
        (1, "https://example.org", "http", "http"),
        # A proxy that does not say would otherwise be redirected for ever.
        (1, "https://example.org", "", "https"),
        (0, "https://example.org", "http", "https"),
    ],
)
def test_the_scheme(settings, proxies, url, said, scheme):
    settings.PROXIES, settings.HTTPS_URL = proxies, url
    assert seen(x_forwarded_proto=said).scheme == scheme


def test_one_client_behind_a_proxy_cannot_lock_out_another(settings, client, owner):
    settings.PROXIES = 1

    def mistype(address):
        form = {"username": "owner", "password": "wrong"}
        return client.post(reverse("sign-in"), form, headers={"X-Forwarded-For": address}).status_code

    assert [mistype("192.0.2.1") for _attempt in range(5)] == [200, 200, 200, 200, 429]
    assert mistype("192.0.2.2") == 200
