"""Fills a new data folder, and makes its backup."""

import json
import re
from pathlib import Path

from django.apps import apps
from django.contrib.auth.models import User

from compatibility.driving.driver import Driver
from compatibility.steps import Command, Post
from compatibility.stored_data import IMPORTS, MEMBERS, RELEASES

#: The releases' keys and the token, which are random.
NAMES = Path("names.json")


def store(data: str) -> None:
    driver = Driver({})
    for step in IMPORTS[data]:
        driver.require(step)
    _add_users()
    page = driver.require(Post("/api/tokens/", {"name": "Trial"}, user="viewer")).content.decode()
    driver.names["token"] = re.findall(r"Bearer ([\w-]+)", page)[0]
    for step in RELEASES[data]:
        driver.require(step)
    driver.require(Command("backup backup.zip"))
    NAMES.write_text(json.dumps(driver.names), "utf-8")


def _add_users() -> None:
    User.objects.create_superuser("administrator")
    User.objects.create_user("outsider")
    for name, role in MEMBERS.items():
        user = User.objects.create_user(name)
        for dataset in apps.get_model("registry", "Dataset").objects.all():
            apps.get_model("registry", "Membership").objects.create(dataset=dataset, user=user, role=role)
