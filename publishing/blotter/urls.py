from django.urls import path

from publishing.blotter import api as routes
from publishing.blotter.inbox import api as messages
from publishing.blotter.inbox import views as inbox
from publishing.blotter.views import pages, steps

urlpatterns = [
    path("inbox/", inbox.inbox, name="inbox"),
    path("inbox/<int:pk>/", inbox.message, name="message"),
    path("desk/", pages.desk, name="desk"),
    path("blotter/rows/", pages.rows, name="blotter-rows"),
    path("blotter/reports/", pages.reports, name="blotter-reports"),
    path("blotter/edits/", steps.save, name="blotter-edits"),
    path("blotter/mine/", steps.mine, name="blotter-mine"),
    path("sign-off/", pages.sign_off, name="sign-off"),
    path("sign-off/news/", pages.rows, name="sign-off-news"),
    path("sign-off/sign/", steps.sign, name="sign"),
    path("span/", pages.span, name="span"),
]

api = [
    path("messages/", messages.Messages.as_view(), name="messages"),
    path("messages/<int:pk>/", messages.OneMessage.as_view(), name="message"),
    path("messages/<int:pk>/reading/", messages.ReadMessage.as_view(), name="message-reading"),
    path("messages/<int:pk>/confirm/", messages.ConfirmMessage.as_view(), name="message-confirm"),
    path("messages/<int:pk>/dismiss/", messages.DismissMessage.as_view(), name="message-dismiss"),
    path("blotter/", routes.Blotter.as_view(), name="blotter"),
    path("adjustments/", routes.Adjustments.as_view(), name="adjustments"),
    path("returns/", routes.Returns.as_view(), name="returns"),
    path("own-markets/", routes.OwnMarkets.as_view(), name="own-markets"),
    path("own-markets/<str:code>/", routes.OwnMarket.as_view(), name="own-market"),
]
