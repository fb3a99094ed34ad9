"""Every kind of thing that waits. A new one is a subclass of `Kind`, listed here."""

from typing import Any

from publishing.work.queue.kind import Kind
from publishing.work.queue.kinds import inputs, oversight, prices, rules, words

KINDS: tuple[type[Kind[Any]], ...] = (
    prices.Prices,
    prices.PastPrices,
    prices.Freezes,
    prices.Corrections,
    prices.OpeningHistory,
    prices.LateReleases,
    inputs.Rulings,
    inputs.LateInputs,
    inputs.HeldInputs,
    inputs.BackFills,
    inputs.Substitutes,
    inputs.Postings,
    inputs.Sources,
    words.Commentaries,
    words.Notices,
    words.Clearances,
    rules.Methodologies,
    rules.Catalogue,
    rules.Rolls,
    rules.Cessations,
    rules.Consultations,
    rules.Consents,
    rules.Reviews,
    oversight.KeywordHits,
    oversight.Complaints,
    oversight.Practices,
    oversight.Disposals,
    oversight.AccessChanges,
    oversight.Escalations,
    oversight.Declarations,
)
