from django.urls import path

from publishing.subscribers.accounts import api as accounts_api
from publishing.subscribers.accounts import views as accounts
from publishing.subscribers.feeds import api as feeds_api
from publishing.subscribers.feeds import views as feeds
from publishing.subscribers.portal import api as portal_api
from publishing.subscribers.portal import views as portal
from publishing.subscribers.push import api as push_api
from publishing.subscribers.push import views as push
from publishing.subscribers.reports import api as reports_api
from publishing.subscribers.reports import views as reports
from publishing.subscribers.ticker import api as ticker_api
from publishing.subscribers.ticker import views as ticker

urlpatterns = [
    path("subscribers/", accounts.organisations, name="organisations"),
    path("subscribers/<int:pk>/", accounts.organisation, name="organisation"),
    path("subscribers/<int:pk>/people/new/", accounts.add_member, name="add-member"),
    path("subscribers/<int:pk>/people/<int:person>/remove/", accounts.remove_member, name="remove-member"),
    path("subscribers/<int:pk>/reports/<str:code>/remove/", accounts.end_entitlement, name="end-entitlement"),
    path("agency/", accounts.agency, name="agency"),
    path("agency/logo.png", accounts.logo, name="logo"),
    path("my-prices/", portal.portal, name="portal"),
    path("my-prices/<str:symbol>/", portal.watch, name="watch"),
    path("compare/", portal.compare, name="compare"),
    path("spreads/", portal.spread_map, name="spreads"),
    path("forward-curves/<str:code>/", portal.forward_curve, name="forward-curve"),
    path("daily/", reports.reports, name="daily-reports"),
    path("daily/files/<int:pk>/<str:kind>/", reports.download, name="issued-file"),
    path("daily/<str:code>/", reports.latest, name="latest-report"),
    path("daily/<str:code>/<day:day>/", reports.daily, name="daily-report"),
    path("data/", feeds.data, name="data"),
    path("data/prices.csv", feeds.download, name="export-prices"),
    path("delivery/", push.delivery, name="delivery"),
    path("delivery/webhooks/<int:pk>/remove/", push.remove_webhook, name="remove-webhook"),
    path("delivery/webhooks/<int:pk>/test/", push.try_webhook, name="try-webhook"),
    path("deliveries/", push.deliveries, name="deliveries"),
    path("deliveries/<int:pk>/again/", push.send_again, name="send-again"),
    path("ticker/", ticker.ticker, name="ticker"),
    path("ticker/<str:code>/", ticker.showing, name="showing"),
]
api = [
    path("organisations/", accounts_api.Organisations.as_view(), name="organisations"),
    path("organisations/<int:pk>/", accounts_api.OneOrganisation.as_view(), name="organisation"),
    path("organisations/<int:pk>/reports/<str:code>/", accounts_api.Entitlements.as_view(), name="entitlement"),
    path("organisations/<int:pk>/people/<int:person>/", accounts_api.Members.as_view(), name="member"),
    path("agency/", accounts_api.TheAgency.as_view(), name="agency"),
    path("watch-list/", portal_api.WatchList.as_view(), name="watch-list"),
    path("watch-list/<str:symbol>/", portal_api.Watched.as_view(), name="watched"),
    path("comparison/", portal_api.Comparison.as_view(), name="comparison"),
    path("spreads/", portal_api.Spreads.as_view(), name="spreads"),
    path("forward-curves/<str:code>/", portal_api.ForwardCurve.as_view(), name="forward-curve"),
    path("issues/", reports_api.Issues.as_view(), name="issues"),
    path("issues/<int:pk>/<str:kind>/", reports_api.IssuedFile.as_view(), name="issued-file"),
    path("prices.csv", feeds_api.PricesCsv.as_view(), name="csv"),
    path("notices.atom", feeds_api.NoticesAtom.as_view(), name="atom"),
    path("mail/", push_api.Mail.as_view(), name="mail"),
    path("webhooks/", push_api.Webhooks.as_view(), name="webhooks"),
    path("webhooks/<int:pk>/", push_api.OneWebhook.as_view(), name="webhook"),
    path("webhooks/<int:pk>/test/", push_api.TryWebhook.as_view(), name="webhook-test"),
    path("deliveries/", push_api.Deliveries.as_view(), name="deliveries"),
    path("deliveries/<int:pk>/again/", push_api.SendAgain.as_view(), name="delivery-again"),
    path("ticker/", ticker_api.Ticker.as_view(), name="ticker"),
    path("ticker/ticks/", ticker_api.Ticks.as_view(), name="ticks"),
    path("ticker/markets/<str:code>/", ticker_api.MarketShowing.as_view(), name="showing"),
]
