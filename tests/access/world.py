"""A desk with one of everything, each in the state that its line of the table needs.

`editor2` and `supervisor2` do the work, so that four eyes stands in the way of nobody who walks the routes.
"""

import io
import json
from datetime import UTC, datetime, timedelta
from ipaddress import ip_network

from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image

from assessor import clock
from assessor.audit.outbox.models import Message
from assessor.audit.trail import action
from assessor.markets.models import Report
from assessor.people import first_start, passwords, second_factor
from assessor.people.actions import issue_token
from assessor.people.models import Role, User
from assessor.people.policy import lift_second_person, set_policy
from deals.log.attachments.models import Attachment
from deals.messages.intake import receive
from deals.postings.models import Listing
from deals.sheets.models import SavedMapping
from deals.sources.models import Affiliation, Alias, Company, Source
from publishing.assessments.alerts.models import Alert
from publishing.compliance.influence import alerts as influence
from publishing.compliance.influence.parties import Party
from publishing.compliance.models import Verification
from publishing.compliance.packs.actions import make_next
from publishing.releases.deadlines.models import LateRelease
from publishing.releases.models import Price
from publishing.reviews.models import Comment
from publishing.subscribers.accounts.agency import set_agency
from tests.desk import NOON, TODAY, new_york
from tests.messages.archived import store, with_sheet
from tests.people.door import ANOTHER, PASSWORD, try_password, with_password
from tests.people.test_second_factor import SECRET, shown
from tests.postings import making
from tests.subscribers.reading import issue_all
from tests.uploads.sending import HEADER, Sent, deal

RELEASED, UNRELEASED, COMPLAINANT, INTEREST = "181.81", "242.42", "Hazel Quill", "Rowan Holdings"
PEOPLE = {"assessor": "editor", "administrator": "admin"}  # the rest are named after their roles
ROWS = HEADER + deal("A1", "11:00", "80") + deal("A2", "11:01", "81")
PRICE_ROWS = "symbol,date,low,high\nPRACTICE,2026-02-27,70,71\n"
POSTING_ROWS = f"{making.HEADINGS}\n{making.row('Fir', '242.00')}"
TOML = """format = 1
code = "NEW"
name = "New"
unit = "$/bbl"
volume_unit = "bbl"
zone = "UTC"
calendar = "EVERY-DAY"
method.name = "range"
"""
WORDS = {
    "today": TODAY,
    "password": PASSWORD,
    "new_password": ANOTHER,
    "secret": SECRET,
    "toml": json.dumps(TOML),
    "rows": json.dumps(ROWS + deal("A3", "11:02", "82")),
    "price_rows": json.dumps(PRICE_ROWS),
    "posting_rows": json.dumps(POSTING_ROWS),
    "effective": "2026-03-02T23:00Z",
    "receiver": "http://127.0.0.1/hook",  # no worker runs here, so nothing is sent to it
    "line": "80 1000bbl",
    "cycle": "name: C14, start: 2026-03-08, end: 2026-03-12, last_trading_day: 2026-03-05",
    "report_fields": 'name: New, calendar: EVERY-DAY, zone: UTC, deadline: "23:00"',
    "deal_fields": "price: 243, volume: 2000, source: Demo Broker, buyer: Alder Energy, seller: Birch Trading",
    "complaint_fields": "kind: complaint, topic: other, name: A reader, email: reader@example.test, text: Too high",
    "correction_fields": f"date: {TODAY}, category: clerical, reason: So, periods: [{{low: 182}}]",
}


def build(desk, travel, settings):
    """For each role: the person, their token, and the values of the table's $names."""
    settings.WEBHOOK_NETWORKS = settings.MAILBOX_NETWORKS = [ip_network("127.0.0.1/32")]
    world = World(desk, travel)
    for part in (world.postings, world.people, world.days, world.log, world.sheets, world.reviews, world.fitness):
        part()
    for part in (world.complaints, world.subscribers, world.compliance):
        part()
    world.access()
    callers = {"anonymous": (None, None, world.names)}
    for role in Role.values:
        person = desk.people[PEOPLE.get(role, role)]
        token, secret = issue_token("walk", by=person)
        callers[role] = (
            person,
            secret,
            world.names | world.own.get(role, {}) | {"self": person.pk, "own_token": token.handle},
        )
    return callers


class World:
    def __init__(self, desk, travel):
        self.walkers, self.travel, self.names, self.own = desk, travel, dict(WORDS), {}
        self.desk = type(desk)(desk.people | {"editor": desk.editor2, "supervisor": desk.supervisor2})
        self._clients = {}

    def post(self, path, by="editor2", method="post", **body):
        client = self._clients.get(by) or self._clients.setdefault(by, self.walkers.api(by))
        answer = getattr(client, method)(f"/api/v1/{path}", body, format="multipart" if "file" in body else "json")
        assert answer.status_code < 300, (path, answer.text)
        return answer.json() if answer.content else None

    def make(self, name, path, by="editor2", /, **body):
        self.names[name] = self.post(path, by, **body)["id"]
        return self.names[name]

    def postings(self):
        desk, yesterday = self.desk, TODAY - timedelta(days=1)
        self.travel.move_to(new_york(7, day=yesterday))
        self.walkers.switch_on("RACKS-MORNING")
        making.load(desk, *(making.row(name, "240.00", "2026-03-02 06:00") for name in ("Elm", "Oak", "Yew")))
        self.travel.move_to(new_york(23, day=yesterday))  # after the report's deadline
        desk.publish(desk.day("RACK-CONTRACT", yesterday))
        self.travel.move_to(NOON)
        making.load(desk, making.row("Elm", "241.50"))
        self.travel.move_to(new_york(10, 5))
        self.make("freeze", "assessments/", market="RACK-CONTRACT", date=TODAY)
        self.names |= {
            "batch": making.load(desk, making.row("Ash", "240.50")).pk,
            "listing": Listing.objects.get(party="Elm").pk,
        }

    def people(self):
        people = self.walkers.people
        people["auditor"] = User.objects.create(username="auditor", role=Role.AUDITOR, access_until=TODAY)
        for name, person in people.items():
            person.email = f"{name}@example.test"
            with_password(person)
            if not name.endswith("2"):
                second_factor.enrol(secret=SECRET, code=shown(), password=PASSWORD, by=person)
        for _ in range(5):
            try_password("outsider", "wrong")
        self.names |= {
            "self": people["editor"].pk,
            "person": people["editor2"].pk,
            "mentor": people["supervisor2"].pk,
            "locked_out": people["outsider"].pk,
            "reset_link": passwords.reset_path(people["editor2"]),
            "setup_link": first_start.setup_path(),
            "code": shown(seconds_ago=-30),
            **dict.fromkeys(("token", "own_token"), issue_token("theirs", by=people["editor2"])[0].handle),
        }

    def access(self):
        """A proposal outlasts the rule that made it, and the other lines need that rule off."""
        other = User.objects.create(username="admin2", name="Another", role=Role.ADMINISTRATOR)
        set_policy(second_person=True, by=other)
        self.names["access"] = passwords.set_password(self.walkers.editor2, ANOTHER, by=other).pk
        lift_second_person(reason="For the other lines")

    def days(self):
        desk = self.desk
        for code in ("DRAFT", "SUBMITTED", "APPROVED", "CORRECTED", "SIGNED", "LATER"):
            desk.add_market(code)
        month = {"kind": "month", "roll": {"rule": "day-of-month", "day": 5}}
        window = {"opens": "14:00:00", "closes": "16:00:00"}
        desk.add_market(
            "ROLLING", periods=[month], hours=window, method={"name": "time-weighted", "reference_value": "PRACTICE"}
        )
        desk.add_market("CURVE", method={"name": "curve"}, periods=[{"code": "M", "kind": "month", "count": 2}])
        desk.add_market("PIPE", periods=[{"kind": "cycle", "schedule": "LINE"}])
        self.post("fitness/apprenticeships/", "compliance", person="editor2", mentor="editor", first=TODAY)
        self.make("practice", "fitness/practice/", market="PRACTICE", date=TODAY, low="1", reasoning="A guess")
        for code in ("PRACTICE", "CORRECTED", "SIGNED"):
            desk.log(RELEASED, market=code)
            desk.log(RELEASED, "1", market=code)  # too small, so excluded
            desk.publish(desk.day(code))
        for code in ("SUBMITTED", "APPROVED", "ROLLING"):
            desk.log(UNRELEASED, market=code, time=clock.now() - timedelta(minutes=5))
            self.make(code.lower(), "assessments/", market=code, date=TODAY)
        desk.log("243", market="ROLLING")
        for price in ("242.50", "300"):  # the stray one raises an alert
            desk.log(price, market="SUBMITTED")
        adjustment = {"periods": [{"low": UNRELEASED, "high": "243"}], "reason": "thin", "note": "Thin"}
        self.post(f"assessments/{self.names['submitted']}/adjust/", **adjustment)
        for code in ("SUBMITTED", "APPROVED"):
            version = desk.submit(desk.day(code)).current
            self.names |= {f"{code.lower()}_digest": version.digest, "version": version.pk}
        desk.approve(desk.day("APPROVED"))

        wanted = {"date": TODAY, "category": "clerical", "reason": "So", "periods": [{"low": "182"}]}
        proposed, signed = (self.post("corrections/", market=code, **wanted) for code in ("CORRECTED", "SIGNED"))
        self.post(f"corrections/{signed['id']}/approve/", "supervisor2", digest=signed["digest"])
        for role in ("assessor", "supervisor"):
            impact = self.post("corrections/preview/", PEOPLE.get(role, role), market="PRACTICE", **wanted)["digest"]
            self.own[role] = {"impact": impact}
        self.names |= {
            "impact": impact,
            "late_release": LateRelease.objects.first().pk,
            "correction": proposed["id"],
            "correction_digest": proposed["digest"],
            "signed_correction": signed["id"],
            "price": Price.objects.get(symbol="PRACTICE").pk,
            "report": Report.objects.get(code="PRACTICE").pk,
            "alert": Alert.objects.filter(version__assessment=self.names["submitted"]).first().key,
        }
        self.make("commentary", "commentaries/", report="PRACTICE", date=TODAY, text="Steady")
        self.make("notice", "notices/", kind="holiday", title="Closed", body="We close.", reports=["PRACTICE"])
        self.make("clearance", "clearances/", "editor", text="Birch shut a unit.", ground="public-news", reason="News")
        self.make("roll", "rolls/", markets=["ROLLING"], usual="2026-04-05", moved_to="2026-04-03", reason="Easter")

    def log(self):
        desk, names = self.desk, self.names
        names["deal"] = desk.log(UNRELEASED, market="DRAFT").key
        names["bid"] = desk.log("80", market="PIPE", kind="bid", flags=["unconfirmed"]).key
        names["held"], excluded = (desk.log(price, market="PIPE").key for price in ("81", "82"))
        names["late"] = desk.log(market="PIPE", time=NOON - timedelta(days=1)).key
        self.make("escalation", f"deals/{names['held']}/escalate/", reason="Odd")
        self.make("ruling", f"deals/{excluded}/exclude/", reason="out-of-market", note="Far off")
        self.post(f"deals/{names['deal']}/attachments/", text="From Demo Broker")
        names["attachment"] = Attachment.objects.get().pk
        self.post("notes/", market="DRAFT", date=TODAY, text="Heard from Demo Broker")
        draft = self.post("assessments/", market="DRAFT", date=TODAY)
        names |= {"draft": draft["id"], "draft_digest": draft["digest"]}

        desk.settle("2.50")
        desk.settle("1.10", "FX-EURUSD")
        product = {"exchange": "CME", "code": "BH", "unit": "$/gal", "family": "NYMEX-HO", "expiry": "NYMEX-HO"}
        self.make("exchange_product", "references/products/", **product)
        self.make("substitute", "references/substitutes/", symbol="NYMEX-HO.M1", date=TODAY, value="2.5", reason="None")
        names |= {
            "source": Source.objects.get(name="Demo Broker").pk,
            "company": Company.objects.get(name="Cedar Refining").pk,
        }
        child = self.post("companies/", name="Larch Shipping")["id"]
        self.post(f"companies/{child}/affiliations/", "supervisor2", parent="Alder Energy")
        self.post(f"companies/{child}/aliases/", alias="Larch")
        names |= {"affiliation": Affiliation.objects.get().pk, "alias": Alias.objects.latest("pk").pk}

    def sheets(self):
        desk = self.walkers
        for role in ("supervisor", "assessor"):
            by = PEOPLE.get(role, role)
            sheet = Sent(desk, ROWS, by=by)
            sheet.post("mend", set_aside=[3], reason="A repeat")
            self.own[role] |= {
                "sheet": sheet.id,
                "sheet_digest": sheet.preview["digest"],
                "reference_sheet": Sent(desk, PRICE_ROWS, by=by, purpose="references").id,
                "posting_sheet": Sent(desk, POSTING_ROWS, by=by, purpose="racks").id,
            }
        office = self.post("sources/", name="Alder Office", role="back-office", company="Alder Energy")["id"]
        self.post(f"sources/{office}/vet/", "supervisor2", vetting="approved", reason="Known")
        past = HEADER + deal("B1", "11:00", "80", day="2026-03-01")
        backfill = Sent(desk, past, by="editor2", market="PIPE", source="Alder Office")
        backfill.commit()
        history = Sent(desk, PRICE_ROWS, by="editor2", purpose="history")
        history.commit(reason="The old spreadsheet")
        self.make("product", "products/", name="Sour", symbol="PRACTICE")
        self.names |= self.own["assessor"] | {
            "others_sheet": Sent(desk, ROWS, by="editor2").id,
            "backfill": backfill.id,
            "history": history.id,
            "mapping": SavedMapping.objects.first().pk,
        }

    def reviews(self):
        change = self.walkers.propose_change("DRAFT", effective=TODAY + timedelta(days=90), specification="Other")
        self.names["change"] = change.pk
        self.make("backtest", f"methodologies/{change.pk}/backtests/", first_day=TODAY, last_day=TODAY)
        self.make("contract", "contracts/", market="PRACTICE", name="A swap", holder="An exchange")
        for code in ("APPROVED", "PIPE"):
            cessation = self.make("cessation", "cessations/", market=code, last_day="2026-09-01", reason="No trade")
            if code == "APPROVED":
                opened = self.make("consultation", "consultations/", "supervisor2", cessation=cessation, text="Say")
        self.post(f"consultations/{opened}/comments/", name="A trader", text="Keep it")
        self.names["comment"] = Comment.objects.get().pk

    def fitness(self):
        for person in ("editor", "supervisor"):
            self.post(
                "fitness/apprenticeships/", "compliance", person=person, mentor="editor2", first=TODAY, market="ROLLING"
            )
        minutes = self.make("minutes", "journal/", kind="minutes", title="Weekly", attendees=["editor"], text=RELEASED)
        self.make("action", "journal/", kind="action", minutes=minutes, title="Call", person="editor2")
        self.make("declaration", "fitness/declarations/", kind="job-offer", date=TODAY, party=INTEREST, text="A job")
        self.make("waiver", "fitness/waivers/", "compliance", person="editor2", rule="exam", last=TODAY, reason="Ill")

    def complaints(self):
        def step(name, move, by="compliance", **body):
            return self.post(f"complaints/{self.names[name]}/{move}/", by, **body)

        sent = {"topic": "other", "email": "hazel@example.test", "text": "Why?", "channel": "e-mail"}
        self.make("query", "complaints/", kind="query", name="A reader", **sent)
        for name in ("complaint", "investigated", "decided", "referred"):
            self.make(name, "complaints/", kind="complaint", name=COMPLAINANT, **sent)
            if name != "complaint":
                step(name, "acknowledge")
                step(name, "assign", investigator="supervisor")
        for name in ("decided", "referred"):
            step(name, "decide", "supervisor", outcome="rejected", text="No")
        step("referred", "refer", third_party="Arbiter", date=TODAY)
        noted = step("complaint", "note", file=SimpleUploadedFile("letter.txt", COMPLAINANT.encode()))
        self.names["document"] = noted["steps"][0]["id"]

    def subscribers(self):
        desk, logo = self.walkers, io.BytesIO()
        Image.new("RGB", (8, 8)).save(logo, "PNG")
        set_agency(name="An agency", small_print="", logo=logo.getvalue(), by=desk.admin)
        self.post("issues/", "supervisor2", report="PRACTICE", date=TODAY)
        self.names["issue"] = issue_all()[-1].pk
        self.desk.log(RELEASED, market="LATER")
        self.desk.publish(self.desk.day("LATER"))  # so that there is something for another issue
        for name in ("editor", "supervisor", "compliance", "auditor", "subscriber"):
            self.post("watch-list/PRACTICE/", name, "put")
        for name in ("editor", "supervisor"):
            self.post("own-markets/PRACTICE/", name, "put")
        hook = self.make("webhook", "webhooks/", "subscriber", url=WORDS["receiver"])
        self.post(f"webhooks/{hook}/test/", "subscriber")
        self.make("mailbox", "mailboxes/", "admin", host="127.0.0.1", username="a", password="b", reports=["PRACTICE"])
        Message.objects.update(due_at=None)  # given up
        self.make("other_organisation", "organisations/", "admin", name="Another Company")
        self.names |= {
            "organisation": desk.subscriber.organisation_id,
            "member": desk.subscriber.pk,
            "delivery": Message.objects.filter(topic__startswith="test:").latest("pk").pk,
        }

    def compliance(self):
        with clock.stopped_at(datetime(2020, 3, 3, 12, tzinfo=UTC)):
            self.desk.log(market="PIPE")  # old enough to be disposed of
        self.post("assurance/statements/15/", "compliance", since=TODAY, text="Its staff own it.")
        self.make("pack", "packs/", "compliance", **{"from": TODAY, "to": TODAY, "symbols": ["PRACTICE"]})
        make_next()
        Verification.objects.create(at=clock.now(), finished_at=clock.now())
        self.make("keyword", "keywords/", "compliance", text="favour")
        self.names["keyword_hit"] = store(self.desk, "Do Demo Broker a favour").hit.pk
        mail = with_sheet("traded 181.80 1000 bbl", f"{HEADER}\n")
        known = {"source": Source.objects.get(name="Demo Broker"), "market": self.desk.day().market}
        (message,) = receive(mail, way="upload", by=self.desk.editor, **known).new
        self.names |= {"message": message.pk, "enclosure": message.enclosures.get().pk}
        self.make("word", "message-words/", "editor", words="the usual", market="PRACTICE")
        self.post("message-senders/", "editor", sender="Quentin", source="Demo Broker")
        alder = Party(Company.objects.get(name="Alder Energy").pk)
        action(influence._tell)(self.desk.day().market, TODAY.replace(day=1), [("PRACTICE", alder, "60% of the lows")])
        self.make("hold", "legal-holds/", "compliance", market="DRAFT", reason="A lawsuit")
        self.make("disposal", "disposals/", "compliance", before="2021-01-01", reason="Due")
