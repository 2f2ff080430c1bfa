def test_a_private_dataset_is_for_its_members(client, dataset, viewer, outsider):
    address = dataset.get_absolute_url()
    assert client.get(address).url.startswith("/sign-in/")
    client.force_login(outsider)
    assert client.get(address).status_code == 404
    assert dataset.name not in client.get("/").text
    client.force_login(viewer)
    assert dataset.name in client.get(address).text
