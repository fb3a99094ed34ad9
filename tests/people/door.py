"""Going in as a person does: through the sign-in form."""

from django.test import Client

from assessor.audit.models import Entry

PASSWORD = "plover marsh at dusk"
ANOTHER = "nine barges on the Rhine"


def with_password(person):
    person.set_password(PASSWORD)
    person.save()
    return person


def try_password(username, password=PASSWORD, client=None, next=""):
    return (client or Client()).post(f"/sign-in/?next={next}", {"username": username, "password": password})


def enter(person):
    response = try_password(with_password(person).username)
    assert response.status_code == 302
    return response.client


def is_in(client):
    return client.get("/account/").status_code == 200


def on_trail(person):
    entries = Entry.objects.filter(subjects__contains=[f"user:{person.pk}"], action__startswith="person.")
    return [name.removeprefix("person.") for name in entries.order_by("position").values_list("action", flat=True)]
