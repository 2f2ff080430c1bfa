from django.urls import include, path

from popweb.releases.views import comparing, finding, managing, place, reading

_of_release = [
    path("", reading.whole, name="release"),
    path("areas/<path:code>/", place.place, name="release-area"),
    path("compare/", comparing.compare, name="compare-release"),
    path("verify/", comparing.verify, name="verify-release"),
    path("publish/", managing.publish, name="publish-release"),
    path("cancel/", managing.cancel, name="cancel-publication"),
    path("withdraw/", managing.withdraw, name="withdraw-release"),
    path("delete/", managing.discard, name="delete-release"),
]
urlpatterns = [
    path("", finding.home, name="home"),
    path("datasets/<slug:slug>/releases/", managing.releases, name="releases"),
    path("releases/<slug:key>/", include(_of_release)),
    path("look-up/", finding.look_up, name="look-up"),
]
