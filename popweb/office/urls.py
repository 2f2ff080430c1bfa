from django.urls import path

from popweb.office import views

urlpatterns = [
    path("office/", views.edit, name="office"),
    path("office/logo/", views.logo, name="office-logo"),
]
