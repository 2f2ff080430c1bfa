from django.urls import path

from popweb.registry import views

urlpatterns = [
    path("new-dataset/", views.new_dataset, name="new-dataset"),
]
