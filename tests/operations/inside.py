"""What the tests do inside an installation. Its dataset is the fictional one of released.sql."""

from concurrent.futures import ThreadPoolExecutor
from unittest.mock import patch

import pytest
from django.apps import apps
from django.contrib.auth.models import Group, Permission, User
from django.core.management import CommandError, call_command
from django.http import QueryDict

from popweb.api.models import create_token
from popweb.backup import saving
from popweb.imports.undo import undo_import
from popweb.maps.models import MapFile, Outline
from popweb.registry.models import Dataset, Membership, Upload
from popweb.releases.actions import publish, save_release
from popweb.server.database import prepare_database
from tests.helpers import figures, run


def everything():
    """Every row, through today's models."""
    return {
        model._meta.label: list(model._base_manager.order_by("pk").values())
        for model in apps.get_models(include_auto_created=True)
    }


def enrich():
    prepare_database()
    owner, dataset = User.objects.get(username="owner"), Dataset.objects.get()
    assert dataset.events.update(inferred=True, accepted_by="owner", reason="It is short of its trend.")
    release = save_release(
        user=owner, dataset=dataset, kind="series", query=QueryDict(), name='Tab\t"\\N"\n😀'
    )
    publish(user=owner, release=release)
    create_token(user=owner, name="Script")
    file = MapFile.objects.create(dataset=dataset, file_name="map.geojson", strays=["009", 0.1, None])
    Outline.objects.create(dataset=dataset, file=file, code="001", polygons="[[[[0,0],[0,1],[1,0],[0,0]]]]")
    Upload.objects.create(dataset=dataset, file_name="", content=bytes(range(256)))
    owner.groups.create(name="Staff").permissions.add(Permission.objects.get(codename="view_area"))
    Group.objects.create(name="Deleted, so that its id is in no table").delete()


def back_up_while_others_write(path):
    """What there was at the start. A member is added, from another connection, before each table is read."""
    before, write_rows = everything(), saving.write_rows

    def add_member(name):
        Membership.objects.create(dataset=Dataset.objects.get(), user=User.objects.create(username=name))

    def interrupted(archive, table, rows):
        others.submit(add_member, table.name).result(timeout=30)
        write_rows(archive, table, rows)

    with ThreadPoolExecutor(1) as others, patch.object(saving, "write_rows", interrupted):
        call_command("backup", path)
    return before


def enrich_and_back_up(path):
    enrich()
    return back_up_while_others_write(path)


def restore_and_take_an_id(path):
    call_command("restore", path, "--replace")
    return everything(), Group.objects.create(name="Next").pk


def fail_to_restore(sound, broken):
    """Every row, the two refusals, and every row again."""
    call_command("restore", sound, "--replace")
    return everything(), _refusal("restore", sound), _refusal("restore", broken, "--replace"), everything()


def _refusal(*arguments):
    with pytest.raises(CommandError) as refusal:
        call_command(*arguments)
    return str(refusal.value)


def use_released_data(backup=None):
    if backup:
        call_command("restore", backup)
    prepare_database()
    rows, series = everything(), figures(run("series", "--dates", "2010-01-01")[0])
    undo_import(upload=Upload.objects.get(file_name="revised.csv"), user=None)
    undone = figures(run("series", "--dates", "2010-01-01")[0])
    return rows, series, undone, User.objects.get(username="owner").check_password("fictional")
