from assessor.web.charts import Frame, Mark, date_ticks
from publishing.compliance.influence.queries import Influence, Line

MOST_LINES = 4


def movers(found: Influence) -> list[Line]:
    """Those without whom the average moves most."""
    differing = [each for each in found.lines if each.means and each.means != found.means]
    return sorted(differing, key=lambda each: -abs(each.change) if each.change else 0)[:MOST_LINES]


def by_day(found: Influence, lines: list[Line]) -> Frame | None:
    """The released mean, and then the mean without each of these."""
    if not found.means:
        return None
    series = [found.means, *(each.means for each in lines)]
    days = sorted({day for means in series for day in means})
    prices = (mean for means in series for mean in means.values())
    frame = Frame(prices, days[0].toordinal(), days[-1].toordinal(), width=1100, height=280)
    frame.times = date_ticks(frame, days)
    frame.marks = [Mark(frame.x(day.toordinal()), frame.y(it), f"{day}: {it:f}") for day, it in found.means.items()]
    for line in lines:
        if len(line.means) == 1:  # too few for a line
            [(day, mean)] = line.means.items()
            frame.marks.append(Mark(frame.x(day.toordinal()), frame.y(mean), f"Without {line}: {mean:f}", "hollow"))
    for means in series:
        frame.draw_series((day.toordinal(), mean) for day, mean in means.items())
    return frame
