"""The words that mean the same in every market. Each list is divided by commas."""

from collections.abc import Iterator

from assessor.engine.inputs import Channel, Flag, Kind, Pricing
from deals.messages.reader.tokens import Role

# How a deal's verb places the parties: the one named before it sold, or bought.
SOLD, BOUGHT, HIT, LIFTED = "sold", "bought", "hit", "lifted"
TWO_WAY, UNCLEAR = "two-way", "unclear"
KINDS = {**dict.fromkeys((SOLD, BOUGHT, HIT, LIFTED), Kind.DEAL), **{kind.value: kind for kind in Kind}}

NEGATED, PAST, SUPPOSED = "negated", "past", "supposed"
CANCELLED, CORRECTED, SPREAD = "cancelled", "corrected", "spread"

_WORDS: dict[Role, dict[str, str]] = {
    Role.KIND: {
        Kind.DEAL: """deal, deals, done, dn, trade, traded, trades, trd, trdd, tdd, dealt, did, printed, prints, print,
            fixed, fixture, booked, concluded, transacted, changed hands, changes hands, went through, goes through,
            went thru, stemmed, crossed, cleared, executed, repeated, reported done, retraded, retrades, went at,
            closed a deal, closed the deal, deal closed, awarded, given""",
        SOLD: "sold, sells, gave, gives",
        BOUGHT: "bought, buys, bot, paid, purchased, took, takes, picked up",
        HIT: "hit, hits",
        LIFTED: "lifted, lifts",
        Kind.BID: """bid, bids, bidding, bidder, buyer, buyers, to buy, paying, will pay, would pay, can pay, i pay,
            we pay, would buy, will buy, can buy, buying interest, buying idea, buying ideas, rebid, rebids,
            want to buy, wants to buy, need to buy, needs to buy, trying to buy""",
        Kind.OFFER: """offer, offers, offered, offering, ofr, ofrd, offr, offd, ofd, ask, asks, asked, asking, seller,
            sellers, to sell, would sell, will sell, can sell, for sale, selling interest, selling idea, selling ideas,
            reoffered, re offered, reoffers, want to sell, wants to sell, need to sell, needs to sell,
            trying to sell""",
        Kind.INDICATION: """indication, indications, indicated, indicating, indicative, indic, ind, indi, talked, talk,
            talking, notional, notionally, value, valued, values, pegged, peg, call it, calling it, mark, marks,
            marked, assessed, discussed, workable, fair value, not firm, doable, can be done, can get""",
        UNCLEAR: "pays, last at, last seen, get done",
        TWO_WAY: "bid/offer, bid/ask, bid offer, bid ask, b/o, b/a, two way, 2 way, bids/offers, bid/ofr",
    },
    Role.PRICING: {
        Pricing.FIXED: "outright, flat price, fixed price, flat priced, fixed priced",
        Pricing.DIFFERENTIAL: "diff, diffs, differential, differentials, cash diff, cash differential",
    },
    Role.FLAG: {
        Flag.UNCONFIRMED: """unconfirmed, unconf, uncfmd, not confirmed, not yet confirmed, not been confirmed,
            no confirmation, can't confirm, cant confirm, cannot confirm, couldn't confirm, could not confirm,
            haven't confirmed, unable to confirm, yet to confirm, to be confirmed, awaiting confirmation,
            pending confirmation, needs confirming, trying to confirm, tbc, unverified, not verified, rumour, rumor,
            rumoured, rumored, rumours, rumors, supposedly, allegedly, apparently, second hand, 2nd hand, secondhand,
            hearsay, on subs, on subjects, not sure, subject to confirmation, subject to credit, not yet verified,
            not been verified, can't verify, cannot verify, unable to verify, not able to verify,
            haven't been able to confirm, not been able to confirm,
            not able to confirm, side to confirm, one side only, maybe, possibly, may have, might have, i think,
            i believe""",
        Flag.CONFIDENTIAL: """confidential, confidentially, in confidence, p&c, p & c, p and c, pnc, p+c, p/c, private,
            private and confidential, off the record, off record, keep it quiet, keep quiet, keep this quiet,
            between us, between you and me, no names, anonymous, anonymously, don't quote me, do not quote,
            do not attribute, don't attribute, not for attribution, your eyes only, keep it to yourself,
            keep this to yourself, don't publish names, do not publish names, don't print names, do not print names""",
        Flag.NOT_FOR_PUBLICATION: """not for publication, nfp, do not publish, don't publish, dont publish,
            not for print, do not print, don't print, not to be published, not for pub""",
        Flag.AFFILIATE: "affiliate, affiliates, affiliated, intercompany, inter company, related party, intra group",
        Flag.OFF_SPEC: "off spec, offspec",
        Flag.RESTRICTIVE: "restrictive, restrictive terms",
        Flag.SWAP_LEG: "swap leg",
    },
    Role.SIGN: {
        "-": "minus, less, neg, negative, discount of, disc of, discount at",
        "+": "plus, positive, premium of, prem of",
    },
    Role.SIDE: {"-": "under, below, back, back of, discount, disc, und", "+": "over, above, ovr"},
    Role.FLAT: {"": "flat, even, parity, par"},
    Role.DELIVERY: {
        "PROMPT": "prompt, ppt, prmt, prompt cycle, prompts, front cycle",
        "ANY": "any, anys, any month, any current month",
        "RATABLE": "ratable, rateable, ratables, ratably",
        "OUT": "out month",
        "FORWARD": "forward, fwd, forward month",
        "BALMO": "balmo, bal month, balance of month, balance month, balance of the month",
        "C2": "second cycle",
        "C3": "third cycle",
        "C4": "fourth cycle",
    },
    Role.REPEAT: {"": "twice, same again, two times, three times, several times, a few times, total, in total"},
    Role.EACH: {"": "each, ea, apiece, both, all"},
    Role.LINK: {
        "at": "at, @",
        "to": "to, ->, >",
        "from": "from, frm",
        "by": "by",
        "via": "via, thru, through",
        "vs": "vs, v, versus, against, basis, bss",
        "for": "for",
        "x": "x",
        "/": "/",
        "-": "-",
        "in": "in, into, ex, out of",
    },
    Role.BREAK: {"and": "and, &, then, also, followed by", "but": "but, while, whereas, though, although"},
    Role.VETO: {
        NEGATED: """no, not, never, nothing, none, nobody, no one, noone, didn't, didnt, hasn't, hasnt, haven't,
            havent, wasn't, wasnt, isn't, isnt, won't, wont, wouldn't, wouldnt, can't, cant, cannot, couldn't, couldnt,
            don't, dont, doesn't, doesnt, without, denied, denies, deny, refused, rejected, passed on, turned down,
            missed, almost, nearly, failed, untraded, unsold""",
        PAST: """yesterday, yesterday's, yday, y'day, yest, ystd, yesterdays, last week, last week's, last month,
            last year, last night, ago, previous session, prior session, previous day, settled, settle, settles,
            settlement, closed, average, averaged, avg, ytd, record, invoice, invoiced""",
        SUPPOSED: """if, unless, suppose, assume, assuming, imagine, could, should, might, expect, expects, expected,
            expecting, forecast, predict, target, targeting, hope, hoping, wish, bet, reckon, will, would, going to,
            gonna, wonder, wondering, whether, example, e g, anyone, anybody, did you, have you, do you, can you,
            are you, is it, was it, is that, was that, what, where, who, why, how, need, needs, want, wants, trying,
            about to, likely to, unlikely to, yet to trade, looking to trade, may trade""",
    },
    Role.WARNING: {
        CANCELLED: """cancel, cancels, cancelled, canceled, cancellation, cxl, cxld, bust, busted, void, voided,
            scratch, scratched, disregard, ignore, withdrawn, withdraws, withdrew, withdraw, pulled, pulls, pull,
            fell through, fell over, fell apart, unwound, retract, retracted, is off, deal off, deal's off, now off,
            no longer, gone, expired, lapsed, not true, never happened, didn't happen, did not happen, didn't trade,
            did not trade, not done, not a deal, not a trade, kidding, false, wrong, error, mistake, failed subs""",
        CORRECTED: """correction, corrected, amend, amended, amendment, typo, should be, should read, meant, revised,
            make that, i mean, sorry that's, sorry that was, sorry that is""",
        SPREAD: """spread, spreads, sprd, roll, rolls, rolled, arb, crack, cracks, box, fly, switch, contango,
            backwardation, backwardated, e/w, east/west, hi5, hi 5, n/s, north/south""",
    },
    Role.FILLER: {
        "": """a, an, the, this, that, these, those, it, it's, its, is, are, was, were, be, been, being, has, have,
            had, having, i, i'm, im, i've, i'd, we, we're, we've, you, u, your, ur, our, my, me, us, they, them, their,
            he, she, his, her, there, there's, here, here's, of, on, with, w, w/, as, so, or, up, down, off, out,
            about, around, round, approx, approximately, circa, abt, near, roughly, just, now, still, again, already,
            currently, today, today's, tdy, earlier, early, late, later, latest, last, lastly, first, finally,
            recently, morning, afternoon, am, pm, this morning, this afternoon, midday, noon, open, opened, opening,
            close, window, moc, session, day, so far, yet, heard, hear, hears, hearing, hrd, seen, see, seeing, saw,
            sees, shown, show, showing, shows, reported, reportedly, report, reports, said, says, say, told, word, got,
            get, gets, getting, confirmed, confirm, confirms, confirming, cfmd, verified, both sides, fyi, btw, pls,
            please, plz, thanks, thx, tks, ty, cheers, regards, hi, hey, hello, good, gm, ok, okay, yes, yep, yeah,
            sure, sorry, mate, guys, folks, team, sir, buddy, update, updates, recap, summary, wrap, rundown, run, re,
            fw, note, new, fresh, best, top, firm, firmer, firmly, soft, softer, strong, stronger, weak, weaker,
            steady, quiet, active, busy, thin, tight, wide, higher, lower, better, well, very, really, pretty, quite,
            bit, little, slightly, only, more, another, other, some, same, one, few, couple, market, markets, mkt,
            price, prices, priced, pricing, level, levels, lvl, number, numbers, spot, cash, physical, phys, wet,
            volume, vol, size, qty, quantity, lot, clip, piece, parcel, barrels, bbls, bbl, tons, tonnes, grade, spec,
            fuel, fuel oil, marine fuel, oil, product, products, material, delivery, del, deliver, loading, load,
            loader, lifting, laycan, arrival, arriving, timing, dates, shipment, transfer, month, cycle, vintage, year,
            contract, live, working, works, work, looking, looks, look, think, interest, quoted, quote, quotes,
            trading, stands, standing, sits, holding, holds, remains, left, available, improved, improves, raised,
            raises, lowered, lowers, moved, moves, moving, comes, came, coming, went, goes, min, max, minimum, maximum,
            full, small, big, usual, standard, terms, side, between, per, rate, unchanged, unch, on the day,
            flat on the day, ish, refiner, trader, major, blender, producer, supplier, customer, client, owner, owners,
            someone, somebody, broker, counterparty, platform, bilateral, otc, direct, after, before, since, when,
            which, too, like, can, do, does, go, let, know, time, right, back in, ngl, ngls, aromatics, olefins,
            renewables, refined, buying, selling, summer, winter, fell, rose, eased, firmed, slipped, rallied, rvp,
            octane, sulfur, sulphur, for the record, for your records, for your information, for info, given the,
            given that, tender, lc, l/c, at sight, to arrive, eventually, subsequently, initially, quickly, promptly,
            immediately, definitely, actually, previously, mostly, mainly, repeatedly""",
    },
}

# Beside one of these, a number that is not called a deal, a bid or an offer is a statistic.
NEWS = frozenset(
    {"inventories", "inventory", "stocks", "exports", "imports", "production", "output", "demand", "assessment"}
    | {"utilization", "utilisation", "capacity", "draw", "drew", "build", "built", "doe", "eia"}
)

_SHORTHAND: dict[Role, dict[str, str]] = {
    Role.PRICING: {Pricing.FIXED: "fixed"},
    Role.FLAG: {Flag.PAPER: "paper"},
    Role.CHANNEL: {Channel.PHONE: "phone", Channel.CHAT: "chat", Channel.EMAIL: "e-mail, email"},
}

Entry = tuple[str, Role, str]


def common_words() -> Iterator[Entry]:
    return _entries(_WORDS)


def shorthand_words() -> Iterator[Entry]:
    """Those that mean something else, or only mean something, on an editor's own entry line."""
    return _entries(_SHORTHAND)


def _entries(table: dict[Role, dict[str, str]]) -> Iterator[Entry]:
    for role, meanings in table.items():
        for value, phrases in meanings.items():
            for phrase in phrases.split(","):
                yield " ".join(phrase.split()), role, str(value)
