from django.urls import include, path

from popweb.pages.imports import downloads, history, preview, together, upload

_in_dataset = [
    path("upload/", upload.upload, name="upload"),
    path("upload/<int:pk>/", preview.preview, name="upload-preview"),
    path("upload/<int:pk>/together/", together.together, name="upload-together"),
    path("upload/<int:pk>/layout/", downloads.draft_layout, name="upload-layout"),
    path("imports/<int:pk>/file/", downloads.original, name="import-file"),
    path("imports/<int:pk>/layout/", downloads.import_layout, name="import-layout"),
    path("imports/<int:pk>/undo/", history.undo, name="import-undo"),
    path("template/<slug:kind>/", downloads.template, name="template"),
    path("export/<slug:kind>/", downloads.export, name="export"),
]
urlpatterns = [path("datasets/<slug:slug>/", include(_in_dataset))]
