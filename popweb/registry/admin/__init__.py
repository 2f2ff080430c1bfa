from django.contrib import admin

from popweb.registry.models import Dataset

admin.site.register(Dataset)
