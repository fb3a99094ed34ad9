"""Reading a formula. Symbols stand in square brackets, since their hyphens would otherwise subtract."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from functools import lru_cache

from assessor.engine.calendars import CALENDARS
from assessor.engine.errors import EngineError
from assessor.engine.formulas.syntax import Conversion, Name, Node, Number, Operation, Price
from assessor.engine.prices import FIGURES
from assessor.engine.schema.fields import SYMBOL
from assessor.engine.units import PriceUnit
from assessor.engine.wording import listed

_MOST_TOKENS = 300
_DEEPEST = 30
FURTHEST_BACK = 366

_TOKEN = re.compile(
    r"""(?P<number>[0-9]+(?:\.[0-9]+)?)|(?P<word>[a-z][a-z0-9_]*)|(?P<symbol>\[[^\]]*\])|(?P<text>"[^"]*"|'[^']*')"""
    r"|(?P<sign><=|>=|==|!=|[-+*/^(),.<>])|(?P<stray>\S)"
)
_COMPARISONS = ("<", "<=", ">", ">=", "==", "!=")

# The least and most operands of each plain function.
_FUNCTIONS = {
    "min": (2, _MOST_TOKENS),
    "max": (2, _MOST_TOKENS),
    "mean": (1, _MOST_TOKENS),
    "abs": (1, 1),
    "round": (2, 2),
    "if": (3, 3),
    "day": (0, 0),
    "weekday": (0, 0),
    "month": (0, 0),
    "days_in_month": (0, 0),
    "days_within": (3, 3),
}


class FormulaError(EngineError, ValueError):
    """A formula that cannot be read."""


@dataclass(frozen=True, slots=True)
class _Token:
    kind: str
    text: str
    column: int


@lru_cache(maxsize=4096)
def parse_formula(text: str) -> Node:
    tokens = [_Token(found.lastgroup or "", found[0], found.start() + 1) for found in _TOKEN.finditer(text)]
    if len(tokens) > _MOST_TOKENS:
        raise FormulaError("the formula is too long: split it into workings")
    return _Parser([*tokens, _Token("end", "", len(text) + 1)]).whole()


class _Parser:
    def __init__(self, tokens: list[_Token]) -> None:
        self._tokens = tokens
        self._place = 0
        self._depth = 0

    def whole(self) -> Node:
        node = self._comparison()
        self._expect("end", "an operator")
        return node

    def _comparison(self) -> Node:
        node = self._sum()
        sign = self._take(*_COMPARISONS)
        return Operation(sign, (node, self._sum())) if sign else node

    def _sum(self) -> Node:
        return self._chain(self._product, "+", "-")

    def _product(self) -> Node:
        return self._chain(self._signed, "*", "/")

    def _chain(self, operand: Callable[[], Node], *signs: str) -> Node:
        node = operand()
        while sign := self._take(*signs):
            node = Operation(sign, (node, operand()))
        return node

    def _signed(self) -> Node:
        self._depth += 1
        if self._depth > _DEEPEST:
            raise FormulaError("the formula is nested too deeply: split it into workings")
        node: Node
        if self._take("-"):
            node = Operation("-", (Number(Decimal(0)), self._signed()))
        else:
            node = self._term()
            if self._take("^"):
                node = Operation("^", (node, self._signed()))
        self._depth -= 1
        return node

    def _term(self) -> Node:
        kind = self._tokens[self._place].kind
        if self._take("("):
            node = self._comparison()
            self._need(")")
            return node
        if kind == "symbol":
            return self._price()
        if kind == "word":
            word = self._expect("word", "a name")
            return self._call(word) if self._take("(") else Name(word)
        return Number(Decimal(self._expect("number", "a number, a name or a [SYMBOL]")))

    def _price(self) -> Price:
        symbol = self._expect("symbol", "a [SYMBOL]")[1:-1]
        if not SYMBOL.fullmatch(symbol):
            raise FormulaError(f"[{symbol}] is not a symbol such as [NYMEX-RB.M1]")
        figure = self._expect("word", "a figure such as low") if self._take(".") else "mean"
        if figure not in FIGURES:
            raise FormulaError(f"a price has no figure '{figure}': use {listed(FIGURES, 'or')}")
        return Price(symbol, figure)

    def _call(self, function: str) -> Node:
        node: Node
        match function:
            case "previous":
                node = replace(self._price(), days_back=self._days_back())
                if self._take(","):
                    node = replace(node, calendar=self._calendar())
            case "latest":
                node = self._latest(self._price())
            case "ago":
                price = replace(self._price(), days_back=1)  # marks it as a price of an earlier day
                self._need(",")
                node = Operation("ago", (price, self._comparison()))
            case "on":
                node = replace(self._price(), on=self._date())
            case "convert":
                node = Conversion(self._comparison(), self._unit(), self._unit())
            case _:
                node = self._plain_call(function)
        self._need(")")
        return node

    def _latest(self, price: Price) -> Node:
        if not self._take(","):
            return replace(price, or_latest=True)
        if self._tokens[self._place].kind == "text":
            return replace(price, calendar=self._calendar())
        return Operation("latest", (replace(price, or_latest=True), self._comparison()))

    def _calendar(self) -> str:
        code = self._expect("text", "a calendar in quotes")[1:-1]
        if code not in CALENDARS:
            raise FormulaError(f"'{code}' is not one of the calendars {', '.join(CALENDARS)}")
        return code

    def _plain_call(self, function: str) -> Operation:
        if function not in _FUNCTIONS:
            raise FormulaError(f"there is no function '{function}'")
        least, most = _FUNCTIONS[function]
        operands = [self._price() if function == "days_within" else self._comparison()] if most else []
        while self._take(","):
            operands.append(self._comparison())
        if not least <= len(operands) <= most:
            raise FormulaError(f"{function}() takes {least if least == most else f'at least {least}'} values")
        return Operation(function, tuple(operands))

    def _days_back(self) -> int:
        days = self._expect("number", "a number of publishing days") if self._take(",") else "1"
        if not days.isdigit() or not 1 <= int(days) <= FURTHEST_BACK:
            raise FormulaError(f"previous() goes back 1 to {FURTHEST_BACK} whole days")
        return int(days)

    def _date(self) -> date:
        text = self._quoted("a date in quotes")
        try:
            return date.fromisoformat(text)
        except ValueError:
            raise FormulaError(f"'{text}' is not a date such as 2026-03-31") from None

    def _unit(self) -> str:
        unit = self._quoted("a unit in quotes")
        try:
            PriceUnit.parse(unit)
        except EngineError as error:
            raise FormulaError(str(error)) from None
        return unit

    def _quoted(self, wanted: str) -> str:
        self._need(",")
        return self._expect("text", wanted)[1:-1]

    def _take(self, *signs: str) -> str:
        token = self._tokens[self._place]
        if token.kind != "sign" or token.text not in signs:
            return ""
        self._place += 1
        return token.text

    def _need(self, sign: str) -> None:
        if not self._take(sign):
            raise self._unexpected(f"'{sign}'")

    def _expect(self, kind: str, wanted: str) -> str:
        token = self._tokens[self._place]
        if token.kind != kind:
            raise self._unexpected(wanted)
        self._place += 1
        return token.text

    def _unexpected(self, wanted: str) -> FormulaError:
        token = self._tokens[self._place]
        found = f"'{token.text}'" if token.text else "the end"
        return FormulaError(f"expected {wanted} at character {token.column}, but found {found}")
