from django.urls import path

from popweb.pages.help import manual, views

urlpatterns = [
    path("help/", views.index, name="help-index"),
    path("help/<slug:topic>/", views.topic, name="help"),
    path("manual/<path:name>", manual.page, name="manual"),
]
