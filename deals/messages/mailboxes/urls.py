from django.urls import path

from deals.messages.mailboxes import api as routes
from deals.messages.mailboxes import views

urlpatterns = [
    path("inbox/mailboxes/", views.mailboxes, name="mailboxes"),
    path("inbox/mailboxes/<int:pk>/password/", views.change_password, name="mailbox-password"),
    path("inbox/mailboxes/<int:pk>/remove/", views.remove, name="remove-mailbox"),
]

api = [
    path("mailboxes/", routes.Mailboxes.as_view(), name="mailboxes"),
    path("mailboxes/<int:pk>/", routes.OneMailbox.as_view(), name="mailbox"),
    path("mailboxes/<int:pk>/password/", routes.MailboxPassword.as_view(), name="mailbox-password"),
]
