"""The one check that keeps the register's names out of typed text that leaves the desk."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from datetime import timedelta
from urllib.parse import quote

from django.urls import reverse

from assessor import clock
from assessor.audit.models import Payload
from assessor.engine.wording import listed
from assessor.refusals import Invalid
from deals.sources.clearances.models import Clearance
from deals.sources.mentions import Mention, Names, key_of
from deals.sources.models import Alias, Company, Source

CLEARANCE_LASTS = timedelta(days=30)
_ENDED_A_NAME = ("company.renamed", "source.renamed", "alias.forgotten")


def require_nameless(**fields: str) -> None:
    require_nameless_to((), fields)


def require_nameless_to(reader: Collection[str], fields: Mapping[str, str]) -> None:
    """`reader` has the name and organisation of the one person who gets the text, which are no news to them."""
    if found := {field: own for field, own in uncleared(fields, reader).items() if own}:
        refusal = Invalid(**{field: _advice(own) for field, own in found.items()})
        # After the #, so that the words reach no server's log.
        refusal.remedies = {
            field: ("Ask for a clearance", f"{reverse('ask-clearance')}#text={quote(passage(own))}")
            for field, own in found.items()
        }
        raise refusal


def uncleared(fields: Mapping[str, str], reader: Collection[str] = ()) -> dict[str, list[Mention]]:
    if not any(fields.values()):
        return {}
    parties, theirs = _names_by_party(), {key_of(name) for name in reader} - {""}
    own = (name for names in parties if not theirs.isdisjoint(map(key_of, names)) for name in names)
    register = Names(name for names in parties for name in names)
    known = [Names(own), Names(reader, shortened=False)]
    found = {field: register.mentions(text, but=known) for field, text in fields.items()}
    marks = [each.mark for mentions in found.values() for each in mentions]
    standing = Clearance.objects.filter(decision__approved=True, decision__at__gt=clock.now() - CLEARANCE_LASTS)
    cleared = {mark for row in standing.filter(marks__overlap=marks) for mark in row.marks} if marks else set()
    return {field: [each for each in mentions if each.mark not in cleared] for field, mentions in found.items()}


def passage(mentions: Collection[Mention]) -> str:
    return "\n\n".join(dict.fromkeys(each.sentence for each in mentions))


def _advice(mentions: Collection[Mention]) -> str:
    names = list(dict.fromkeys(f'"{each.written}"' for each in mentions))
    return (
        f"{listed(names)} {'is' if len(names) == 1 else 'are'} in the register, whole or shortened, and this text "
        "leaves the desk. Say it without the name. If it is an ordinary word or public news, a second person can "
        "clear it, under Clearances."
    )


def _names_by_party() -> list[list[str]]:
    """Every name that each company and source has or had. The trail keeps those that the register has dropped."""
    names = defaultdict(list)
    for kind, model in (("company", Company), ("source", Source)):
        for pk, name in model.objects.values_list("pk", "name"):
            names[f"{kind}:{pk}"].append(name)
    for company, source, name in Alias.objects.values_list("company", "source", "name"):
        names[f"company:{company}" if company else f"source:{source}"].append(name)
    ended = Payload.objects.filter(entry__action__in=_ENDED_A_NAME)
    for subjects, before in ended.values_list("entry__subjects", "before"):
        party = next((each for each in subjects if each in names), subjects[0])
        names[party] += filter(None, [before.get("name")])
    return list(names.values())
