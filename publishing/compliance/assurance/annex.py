"""Annex II of Regulation (EU) 2016/1011 in our own words, with Spotdesk's control for each paragraph."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from django.http import Http404

from publishing.compliance.assurance.counting import Count, Scope
from publishing.compliance.assurance.counts import (
    access,
    assessors,
    complaints,
    confidence,
    conflicts,
    influence,
    journal,
    methodology,
    quality,
    records,
    reporting,
)

DISCLAIMER = (
    "This report certifies nothing. It is not an audit, an assurance opinion or legal advice, and it does not say that "
    "the agency complies. It counts what is recorded in Spotdesk, and cannot see what was done elsewhere. The agency's "
    "statements are its own, and nothing here has tested them."
)
NUMBERING = (
    "Paragraphs are those of Annex II of Regulation (EU) 2016/1011, and principles those of IOSCO's Principles for Oil "
    "Price Reporting Agencies (2012). Duties are summaries, not the law's words. The numbers of paragraphs 1 to 7 and "
    "10 to 12 were checked against published excerpts. Those marked * were not checked against the text: the other "
    "paragraphs, and every IOSCO principle."
)
_CHECKED = {1, 2, 3, 4, 5, 6, 7, 10, 11, 12}


@dataclass(frozen=True)
class Paragraph:
    number: int
    title: str
    iosco: str
    duty: str
    control: str
    left_to_agency: str = ""  # what its statement should cover; blank where none is needed
    counters: tuple[Callable[[Scope], Iterable[Count]], ...] = ()

    @property
    def is_checked(self) -> bool:
        return self.number in _CHECKED

    @property
    def cited(self) -> str:
        return f"{self.number}" if self.is_checked else f"{self.number}*"

    @property
    def principle(self) -> str:
        return f"{self.iosco}*"


PARAGRAPHS = (
    Paragraph(
        1,
        "A written methodology",
        "1.1 to 1.3",
        "Write each methodology down and publish it: which data counts and in what order, how judgement is kept "
        "consistent, what happens when data is thin, and when data may be left out.",
        "A market's rules are dated data, and each price names the version that made it. Each method takes kinds of "
        "input in a fixed order, and each price names its basis. Judgement takes a reason from a list, a note and a "
        "supervisor.",
        "its guidance on judgement, and what it asks of those who submit data.",
        (methodology.documented,),
    ),
    Paragraph(
        2,
        "Publishing its key elements",
        "1.1",
        "Make the main elements of the methodology available for each benchmark, or each family of them.",
        "Each market's public page is generated from the version in force, with its history.",
        "where the public finds those pages.",
        (methodology.published,),
    ),
    Paragraph(
        3,
        "Rationale, review and approval",
        "1.4",
        "Publish why the methodology was chosen, and how it is reviewed and approved, inside the agency and outside.",
        "A version has a reason, needs a second person, and never changes afterwards. It can first be back-tested on "
        "stored days.",
        "why its methodologies suit their markets, and how they are reviewed from outside.",
        (methodology.approved,),
    ),
    Paragraph(
        4,
        "Changes to a methodology",
        "1.5",
        "Give notice of a material change with its reasons, leave time for comments, and publish them with the answers "
        "unless they are confidential.",
        "A change marked as material, or a cessation, goes through a public consultation. Comments and their answers "
        "are public unless marked confidential.",
        "how it decides that a change is material.",
        (methodology.changed,),
    ),
    Paragraph(
        5,
        "Regular review",
        "1.6",
        "Check regularly that each methodology still reflects its physical market, and hear its users.",
        "Quarterly and annual reviews of each report fall due, and a supervisor records their findings. The journal "
        "keeps feedback, and who was polled.",
        "",
        (methodology.reviewed, journal.listened),
    ),
    Paragraph(
        6,
        "Quality of the calculation",
        "2.1 and 2.2",
        "Define the commodity, put concluded deals first, and use only real deals at arm's length. Find anomalies, "
        "record why data was left out, and encourage sources to report all that they trade.",
        "Screening accounts for every input as used, outranked or excluded, and a supervisor reviews each exclusion. "
        "Deals between affiliates are left out. Alerts point to outliers, round trips, selective reporting and one "
        "dominant source, and need an answer before approval unless the market's rules say that they only inform. "
        "Compliance is told when one company or group is behind more than half of a month.",
        "how it encourages sources to report everything, and how it checks that they do.",
        (quality.screened, influence.alerted),
    ),
    Paragraph(
        7,
        "Explaining each price",
        "2.3",
        "Publish with each price a short account of the data behind it, and of any judgement.",
        "A generated statement goes out with each price: the number, volume and range of deals, the share of each kind "
        "of input, and any judgement with its reason.",
        "",
        (quality.explained,),
    ),
    Paragraph(
        8,
        "Integrity of reporting",
        "2.4",
        "Say who may submit data and check who they are. Seek back offices' confirmation. Watch what sources and "
        "assessors say to each other, and escalate attempts to influence a price.",
        "Only vetted sources count, and a source can be barred. A back-office sheet is reconciled with the log. An "
        "input can be held and escalated for compliance's finding. Each message with a price ends as logged or "
        "dismissed, and one with a keyword is reviewed by somebody who neither wrote nor received it.",
        "how it vets a source, whether every chat, mailbox and call is captured, and when it tells an authority.",
        (reporting.sources, reporting.messages),
    ),
    Paragraph(
        9,
        "Assessors and their supervision",
        "2.5 to 2.8",
        "Select, train and review assessors. Publish regularly, and plan for absence and succession. Have a supervisor "
        "sign each price before it goes out.",
        "Nobody approves a version that they had a hand in, and PostgreSQL refuses a price without its approval. Rules "
        "on training, exams, apprenticeship, alternates and rotation warn or block at each signing. A late release is "
        "recorded, and a released price changes only by a correction that two people sign.",
        "how it selects assessors, and its plans for continuity and succession.",
        (assessors.signed_off, assessors.regular, assessors.fit, journal.organised),
    ),
    Paragraph(
        10,
        "The audit trail",
        "2.9",
        "Record, as they happen, all inputs, judgements and exclusions, and who was behind each.",
        "The trail is written in the same transaction as each change, chained and signed. Every night the desk checks "
        "the chain and the records' seals, and recomputes every price.",
        "how it guards the server, the signing key and the backups.",
        (records.recorded,),
    ),
    Paragraph(
        11,
        "Keeping records",
        "2.10",
        "Keep the trail for at least five years.",
        "Records only grow. A disposal takes two people, cannot come before five years or under a legal hold, and "
        "never takes a price.",
        "",
        (records.kept,),
    ),
    Paragraph(
        12,
        "Conflicts of interest",
        "2.11 and 2.12",
        "Have policies that find, disclose and manage conflicts. Keep business and personal interests, and pay, from "
        "bearing on prices. Protect confidential information.",
        "Staff declare their conduct yearly, and any conflict, job offer or gift, for compliance to review. A person "
        "can be recused from a market. Access is granted by report, and subscribers get listed fields with no names. "
        "Text that leaves the desk is checked for names, and only a second person can pass one.",
        "its policy on conflicts, how assessors are paid, and what they may trade.",
        (conflicts.declared, journal.advertisers, confidence.kept),
    ),
    Paragraph(
        13,
        "The agency's other business",
        "2.13",
        "Keep the agency's other business from affecting its prices.",
        "Spotdesk cannot see the agency's other business.",
        "what other business it has, and how that is kept apart from price reporting.",
    ),
    Paragraph(
        14,
        "Separate reporting lines",
        "2.14",
        "Keep the reporting lines of managers, assessors and other staff apart, with clear duties, up to the board.",
        "Each person has one role. Administrators see no source or price, and compliance changes none. Compliance is "
        "told of each new right to sign and each reset of a signer's credentials, and the agency can choose that "
        "these need a second person. A price is flagged if one person had just set up or reset its signers.",
        "who reports to whom, and how it makes sure that one account is one person.",
        (access.changed, access.signers),
    ),
    Paragraph(
        15,
        "Conflicts from ownership",
        "2.15",
        "Tell users at once of a conflict that comes from who owns the agency.",
        "Spotdesk cannot see who owns the agency. A notice can tell subscribers.",
        "who owns it, and any such conflict that it disclosed.",
    ),
    Paragraph(
        16,
        "Complaints",
        "2.16 to 2.18",
        "Publish a complaints policy. Investigate fairly, in time and independently, answer in writing, offer an "
        "independent third party, and keep the file for five years.",
        "Anybody can complain on a public form. The register sets due dates, refuses an investigator who had a part in "
        "the price, has steps for escalation and a third party, and is kept for good.",
        "where its policy is published, and who its independent third party is.",
        (complaints.complaints,),
    ),
    Paragraph(
        17,
        "Disputes about a day's price",
        "2.19",
        "Settle disputes that are not formal complaints by the usual procedures, and tell the market promptly when a "
        "price changes.",
        "Queries are in the same register, with a due date. A correction goes out with a notice, and as a new revision "
        "in the feed.",
        "",
        (complaints.disputes,),
    ),
    Paragraph(
        18,
        "External audit",
        "2.20 and 2.21",
        "Have an independent auditor review each year whether the agency keeps to its methodologies and these duties, "
        "and publish the result. IOSCO adds that records be ready for market authorities.",
        "An auditor has a read-only account that expires. Samples are drawn from a recorded seed, and evidence packs "
        "verify without access to the desk.",
        "who its auditor is, when the last audit was, and where its result is published.",
        (records.audited,),
    ),
)


def paragraph(number: int) -> Paragraph:
    if not 1 <= number <= len(PARAGRAPHS):
        raise Http404
    return PARAGRAPHS[number - 1]
