DOLLAR = "USD"


def rates_from(base, day):
    return []
