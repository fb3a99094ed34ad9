"""Distinctive names go in at every door, and come out of none."""

from datetime import timedelta

from assessor.audit.outbox.mail import as_email
from assessor.audit.outbox.models import Message
from deals.log import actions as log
from deals.log import rulings
from deals.log.models import ExclusionReason
from deals.sources.actions import register_company, register_source, vet_source
from publishing.assessments.judgement import Departure, adjust
from publishing.assessments.models import AdjustmentReason
from publishing.notices import actions as notices
from publishing.releases.corrections import actions as corrections
from publishing.releases.corrections.changes import Changes
from publishing.releases.models import Price
from publishing.subscribers.models import Webhook
from publishing.subscribers.portal.watching import watch
from publishing.subscribers.push.actions import choose_mail
from publishing.subscribers.push.releases import post_new
from publishing.subscribers.ticker.actions import show
from tests.desk import TODAY, refused
from tests.subscribers.reading import body, issue_all, text_of

PARTIES = {"source": "Quillfeather Broking", "buyer": "Zanzibar Bunkers", "seller": "Xylophone Oil"}
SAID = "Quillfeather says that Zanzibar bought from Xylophone"
PAGES = (
    *("my-prices/", "prices/", "prices/PRACTICE/", "compare/", "spreads/", "forward-curves/PRACTICE/", "daily/"),
    *(f"daily/PRACTICE/{TODAY}/", "ticker/", "notices/", "data/prices.csv?statements=on", "deliveries/"),
    *("methodology/PRACTICE/", "search/?q=zanzibar"),
)
ROUTES = ("prices/", "changes/", "prices.csv?statements=true", "notices/", "notices.atom", "ticker/", "watch-list/")


def test_no_subscriber_output_names_a_source_or_counterparty(desk, signed_in, travel):
    day, editor, supervisor, reader = desk.day(), desk.editor, desk.supervisor, desk.subscriber
    reader.email = "reader@example.test"
    reader.save()
    choose_mail(prices=["PRACTICE"], files=["PRACTICE"], by=reader)
    Webhook.objects.create(owner=reader, url="https://example.test/", secret="", at="2026-03-01T00:00Z")
    watch("PRACTICE", by=reader)
    show(day.market, ticker=True, deal_table=True, by=supervisor)
    vet_source(register_source(PARTIES["source"], role="broker", by=editor), "approved", reason=SAID, by=supervisor)
    for name in (PARTIES["buyer"], PARTIES["seller"]):
        register_company(name, by=editor)
    kept, _, stray = (desk.log(price, reference=f"Quillfeather-{price}", **PARTIES) for price in ("80", "81", "95"))
    ruling = rulings.propose_exclusion(stray, reason=ExclusionReason.OUT_OF_MARKET, note=SAID, by=editor)
    rulings.decide(ruling, upheld=True, note=SAID, by=supervisor)
    adjust(
        day,
        [Departure(period="", low=kept.price, high=kept.price + 2)],
        reason=AdjustmentReason.SURVEY,
        note=SAID,
        by=editor,
    )
    desk.publish()
    issue_all()
    travel.shift(timedelta(minutes=5))
    amended = desk.reported("80", "3000", time=kept.time, reference=kept.reference, **PARTIES)
    changes = Changes(inputs=(log.amend(kept, amended, reason=SAID, by=editor).key,))
    wanted = {"day": day, "category": "misreported", "reason": SAID, "changes": changes}
    with refused("invalid"):
        corrections.request(corrections.Request(**wanted, public_note="Xylophone Oil erred."), by=editor)
    with refused("invalid"):
        notices.propose("general", "A warning", "Zanzibar bunkers is barred.", reports=[], by=editor)
    correction = corrections.request(corrections.Request(**wanted), by=editor)
    corrections.approve(correction, digest=correction.digest, by=supervisor)
    corrections.release(correction, by=supervisor)
    post_new()

    browser, api = signed_in("subscriber"), desk.api("subscriber")
    files = [f"daily/files/{issue.pk}/{kind}/" for issue in issue_all() for kind in issue.files]
    prices = [f"prices/revisions/{price.pk}/" for price in Price.objects.all()]
    outputs = {page: text_of(body(browser.get(f"/{page}"))) for page in (*PAGES, *files, *prices)}
    outputs |= {f"api {route}": text_of(body(api.get(f"/api/v1/{route}"))) for route in ROUTES}
    outputs |= {each.topic: each.subject + as_email(each).body for each in Message.objects.all()}

    assert (len(files), len(prices), Message.objects.count()) == (6, 2, 7)
    assert "81" in outputs["api ticker/"]
    for place, output in outputs.items():
        output = output.lower().replace("zanzibar", "") if place.startswith("search") else output.lower()
        assert not [name for name in ("quillfeather", "zanzibar", "xylophone") if name in output], place
