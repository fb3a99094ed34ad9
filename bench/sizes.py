from dataclasses import dataclass, replace

DEALS_A_MARKET = 50


@dataclass(frozen=True, kw_only=True)
class Size:
    name: str
    markets: int
    report: int  # markets in each
    days: int  # of history, on weekdays
    editors: int
    subscribers: int
    crowd_seconds: int
    samples: int  # of each page
    cities: int  # with rack postings
    loads: int  # of their file
    with_demo: bool

    @property
    def prices(self) -> int:
        return self.markets * self.days

    @property
    def inputs(self) -> int:
        """Those of earlier days."""
        return self.prices * 2 // 5

    @property
    def messages(self) -> int:
        """In the archive."""
        return self.inputs

    @property
    def deals(self) -> int:
        """Today's."""
        return self.markets * DEALS_A_MARKET

    @property
    def exported_days(self) -> int:
        return self.days * 2 // 5

    def tenth(self) -> "Size":
        """A tenth of the markets, and so of the prices, inputs, messages and trail. Each page shows as much."""
        return replace(self, markets=self.markets // 10)


SIZES = {
    size.name: size
    for size in (
        Size(
            name="small",
            markets=30,
            report=3,
            days=100,
            editors=3,
            subscribers=20,
            crowd_seconds=3,
            samples=3,
            cities=5,
            loads=1,
            with_demo=False,
        ),
        Size(
            name="full",
            markets=2000,
            report=200,
            days=1250,
            editors=30,
            subscribers=200,
            crowd_seconds=60,
            samples=40,
            cities=400,
            loads=7,
            with_demo=True,
        ),
    )
}
