from django.urls import include, path

from popweb.pages.maps import views

_in_dataset = [
    path("", views.map_page, name="map"),
    path("preview/", views.preview, name="map-preview"),
    path("files/<int:pk>/remove/", views.remove, name="map-remove"),
    path("outlines.geojson", views.outlines, name="map-outlines"),
]
urlpatterns = [path("datasets/<slug:slug>/map/", include(_in_dataset))]
