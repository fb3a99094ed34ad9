from django.urls import path, register_converter
from django.urls.converters import StringConverter

from assessor.people.api import account as account_routes
from assessor.people.api import people as people_routes
from assessor.people.views import account, door, people, session


class TokenHandle(StringConverter):
    regex = "[0-9a-f]{16}"


register_converter(TokenHandle, "handle")

urlpatterns = [
    path("", door.home, name="home"),
    path("sign-in/", door.sign_in, name="sign-in"),
    path("sign-in/code/", door.code, name="sign-in-code"),
    path("sign-in/forgotten/", door.forgotten, name="forgotten-password"),
    path("sign-in/reset/<int:pk>/<token>/", door.reset, name="reset-password"),
    path("sign-out/", door.sign_out, name="sign-out"),
    path("setup/<token>/", door.setup, name="setup"),
    path("session/", session.session, name="session"),
    path("session/unlock/", session.unlock, name="unlock"),
    path("account/", account.account, name="account"),
    path("account/password/", account.change_password, name="change-password"),
    path("account/second-factor/", account.set_up_second_factor, name="second-factor"),
    path("account/second-factor/remove/", account.give_up_second_factor, name="give-up-second-factor"),
    path("account/recovery-codes/", account.renew_recovery_codes, name="recovery-codes"),
    path("account/tokens/<handle:handle>/revoke/", account.revoke_token, name="revoke-own-token"),
    path("people/", people.people, name="people"),
    path("people/new/", people.add, name="new-person"),
    path("people/policy/", people.policy, name="access-policy"),
    path("people/<int:pk>/", people.person, name="person"),
    path("people/<int:pk>/change/", people.change, name="change-person"),
    path("people/<int:pk>/password/", people.set_password, name="set-password"),
    path("people/<int:pk>/lockout/lift/", people.lift_lockout, name="lift-lockout"),
    path("people/<int:pk>/second-factor/remove/", people.remove_second_factor, name="remove-second-factor"),
    path("people/<int:pk>/tokens/<handle:handle>/revoke/", people.revoke_token, name="revoke-token"),
]

api = [
    path("account/", account_routes.Account.as_view(), name="account"),
    path("account/password/", account_routes.Password.as_view(), name="account-password"),
    path("account/tokens/", account_routes.Tokens.as_view(), name="account-tokens"),
    path("account/tokens/<handle:handle>/", account_routes.Token.as_view(), name="account-token"),
    path("account/second-factor/", account_routes.SecondFactor.as_view(), name="account-second-factor"),
    path("account/second-factor/remove/", account_routes.GiveUpSecondFactor.as_view(), name="give-up-second-factor"),
    path("account/recovery-codes/", account_routes.RecoveryCodes.as_view(), name="account-recovery-codes"),
    path("people/", people_routes.People.as_view(), name="people"),
    path("people/<int:pk>/", people_routes.Person.as_view(), name="person"),
    path("people/<int:pk>/password/", people_routes.Password.as_view(), name="person-password"),
    path("people/<int:pk>/lockout/", people_routes.Lockout.as_view(), name="person-lockout"),
    path("people/<int:pk>/second-factor/", people_routes.SecondFactor.as_view(), name="person-second-factor"),
    path("people/<int:pk>/tokens/", people_routes.Tokens.as_view(), name="person-tokens"),
    path("people/<int:pk>/tokens/<handle:handle>/", people_routes.Token.as_view(), name="person-token"),
    path("access-policy/", people_routes.AccessPolicy.as_view(), name="access-policy"),
]
