"""From a formula's text to its tree."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache

from analysis.errors import InputError, nearest

DECIMAL_COMMA = "write decimals with a point, and a space after any other comma."
LONGEST, DEEPEST = 4000, 25
COMPARISONS = ("<", "<=", ">", ">=", "==", "!=")
# Each with its fewest and most arguments.
FUNCTIONS = {
    **dict.fromkeys(("abs", "sqrt", "log", "count", "sd", "share", "unserved"), (1, 1)),
    **dict.fromkeys(("min", "max", "sum", "mean"), (1, LONGEST)),
    "percentile": (2, 2),
}
_SPELLINGS = {
    "**": "^",
    "×": "*",
    "÷": "/",
    "−": "-",
    "≤": "<=",
    "≥": ">=",
    "≠": "!=",
    "=": "==",
    "<>": "!=",
}
_PLAIN_NAME = r"[^\W\d][\w.]*"
_TOKEN = re.compile(
    rf"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?)|(?P<name>{_PLAIN_NAME})"
    r"|(?P<quoted>`(?:[^`]|``)*`)|(?P<sign>\*\*|[<>=!]=|<>|[-+*/^(),<>=×÷−≤≥≠])|(?P<other>\S)"
)
_UNIT = re.compile(r"\s\[([^\[\]`]{0,40})\]\s*$")


@dataclass(frozen=True, eq=False)
class Node:
    """A number or a name has `word` alone, and a call has `parts` too.

    A chain joins its parts by `signs`, from the left. A long sum is one chain, and so not deep.
    """

    kind: str  # "number", "name", "call" or "chain"
    word: str
    at: int
    parts: tuple["Node", ...] = ()
    signs: tuple[str, ...] = ()

    @property
    def summarises(self) -> bool:
        """Whether it is a call over a replication's observations."""
        plain = self.word in ("abs", "sqrt", "log") or (
            len(self.parts) > 1 and self.word != "percentile"
        )
        return self.kind == "call" and not plain

    @property
    def compares(self) -> bool:
        return any(sign in COMPARISONS for sign in self.signs)

    @cached_property
    def leaves(self) -> tuple["Node", ...]:
        """The names and the summaries that it is made of, without what is inside a summary."""
        return tuple(n for n in self.walk(False) if n.kind == "name" or n.summarises)

    @cached_property
    def _walks(self) -> tuple[tuple["Node", ...], tuple["Node", ...]]:
        """Kept, since each of thousands of scenarios asks for them."""
        outer = (n for part in self.parts if not self.summarises for n in part.walk(False))
        return (self, *outer), (self, *(node for part in self.parts for node in part.walk()))

    def walk(self, into_summaries: bool = True) -> tuple["Node", ...]:
        return self._walks[into_summaries]

    def names(self, into_summaries: bool = True) -> list[str]:
        return list(dict.fromkeys(n.word for n in self.walk(into_summaries) if n.kind == "name"))


def quoted(name: str) -> str:
    """The name as a formula must spell it."""
    return name if re.fullmatch(_PLAIN_NAME, name) else "`" + name.replace("`", "``") + "`"


def renamed(formula: str, old: str, new: str) -> str:
    """With every use of one name changed. A function or a unit that is spelt alike stays."""
    if old not in names_in(formula):
        return formula
    places = {n.at for n in parse(formula).walk() if n.kind == "name" and n.word == old}
    for token in reversed([t for t in _TOKEN.finditer(formula) if t.start() in places]):
        formula = formula[: token.start()] + quoted(new) + formula[token.end() :]
    return formula


def split_unit(formula: str) -> tuple[str, str]:
    """A formula may end with its unit in square brackets, which so goes wherever it goes."""
    stated = _UNIT.search(formula)
    return (formula[: stated.start()], stated[1].strip()) if stated else (formula, "")


def with_unit(formula: str, unit: str) -> str:
    unit = unit.translate(str.maketrans("[]`", "()'")).strip()
    return f"{split_unit(formula)[0]} [{unit}]" if unit else formula


def mistake(formula: str, at: int, problem: str) -> InputError:
    rest = " ".join(formula[at:].split())
    where = (
        f"At “{rest[:20]}{'…' * (len(rest) > 20)}” (character {at + 1})" if rest else "At the end"
    )
    return InputError(f"{where}: {problem}".strip())


def parse(formula: str) -> Node:
    if not isinstance(formula, str) or not formula.strip():
        raise InputError("The formula is empty. Write one such as Wait + Service.")
    if len(formula) > LONGEST:
        raise InputError(f"A formula may have {LONGEST:,} characters. Make it in several measures.")
    return _Parser(split_unit(formula)[0]).whole()


@lru_cache(1024)
def names_in(formula: str) -> frozenset[str]:
    """Empty if it cannot be parsed."""
    try:
        return frozenset(parse(formula).names())
    except InputError:
        return frozenset()


class _Parser:
    def __init__(self, formula: str) -> None:
        self._formula, self._depth, self._place = formula, 0, 0
        self._tokens = [
            (str(found.lastgroup), _SPELLINGS.get(found[0], found[0]), found.start())
            for found in _TOKEN.finditer(formula)
        ]
        self._tokens.append(("end", "", len(formula)))

    def whole(self) -> Node:
        self._take("==")  # as a spreadsheet's formula starts
        tree = self._comparison()
        if self._tokens[self._place][0] != "end":
            raise self._unexpected("a sign such as + or *")
        return tree

    def _mistake(self, problem: str) -> InputError:
        return mistake(self._formula, self._tokens[self._place][2], problem)

    def _unexpected(self, wanted: str) -> InputError:
        kind, word, _ = self._tokens[self._place]
        if word == "`":
            return self._mistake("this backtick is never closed.")
        if word == ",":
            return self._mistake(DECIMAL_COMMA)
        odd = kind in ("name", "number", "other")
        hint = " A name with spaces or signs goes in backticks, as in `Wait time`." * odd
        return self._mistake(f"expected {wanted}.{hint}")

    def _take(self, *signs: str) -> str:
        kind, word, _ = self._tokens[self._place]
        if kind != "sign" or word not in signs:
            return ""
        self._place += 1
        return word

    def _chain(self, part: Callable[[], Node], *signs: str) -> Node:
        parts, used = [part()], []
        while sign := self._take(*signs):
            used.append(sign)
            parts.append(part())
        return Node("chain", "", parts[0].at, tuple(parts), tuple(used)) if used else parts[0]

    def _comparison(self) -> Node:
        found = self._chain(self._sum, *COMPARISONS)
        if found.compares and len(found.signs) > 1:
            problem = "compare two things at a time. For both, multiply: (2 < x) * (x < 5)."
            raise mistake(self._formula, found.at, problem)
        return found

    def _sum(self) -> Node:
        return self._chain(lambda: self._chain(self._power, "*", "/"), "+", "-")

    def _power(self) -> Node:
        """As in print, -x^2 is -(x^2), and a^b^c is a^(b^c)."""
        self._depth += 1
        if self._depth > DEEPEST:
            raise self._mistake(f"it is nested over {DEEPEST} deep. Make it in several measures.")
        at = self._tokens[self._place][2]
        if sign := self._take("-", "+"):
            found = Node("chain", "", at, (Node("number", "0", at), self._power()), (sign,))
        else:
            found = self._atom()
            if self._take("^"):
                found = Node("chain", "", at, (found, self._power()), ("^",))
        self._depth -= 1
        return found

    def _atom(self) -> Node:
        if self._take("("):
            return self._closed(self._comparison())
        kind, word, at = self._tokens[self._place]
        if kind not in ("number", "name", "quoted"):
            raise self._unexpected("a number or a name")
        if kind == "number" and not math.isfinite(float(word)):
            raise self._mistake("this number is too large.")
        self._place += 1
        if kind == "quoted":
            return Node("name", word[1:-1].replace("``", "`"), at)
        return self._call(word, at) if kind == "name" and self._take("(") else Node(kind, word, at)

    def _closed(self, inside: Node) -> Node:
        if not self._take(")"):
            raise self._unexpected("a closing bracket")
        return inside

    def _call(self, word: str, at: int) -> Node:
        if (name := word.lower()) not in FUNCTIONS:
            hint = nearest(name, FUNCTIONS) or f"There are {', '.join(sorted(FUNCTIONS))}."
            raise mistake(self._formula, at, f"there is no function “{word[:40]}”. {hint}")
        parts = [self._comparison()]
        while self._take(","):
            parts.append(self._comparison())
        call, (fewest, most) = self._closed(Node("call", name, at, tuple(parts))), FUNCTIONS[name]
        problem = ""
        before = (self._formula[max(part.at - 2, 0) : part.at + 1] for part in parts[1:])
        if len(parts) > 2 and any(re.fullmatch("[0-9],[0-9]", each) for each in before):
            problem = DECIMAL_COMMA
        elif name == "percentile":
            if len(parts) != 2 or parts[1].kind != "number" or float(parts[1].word) > 100:
                problem = "write it as percentile(Wait, 90), with a number from 0 to 100."
            elif 0 < float(parts[1].word) < 1:
                problem = "a percentile is out of 100, as in percentile(Wait, 90)."
        elif not fewest <= len(parts) <= most:
            problem = f"{name} takes one thing in its brackets."
        elif name == "unserved" and parts[0].kind != "name":
            problem = "write it as unserved(Wait), with a measure's name alone."
        elif name == "share" and not any(node.compares for node in parts[0].walk(False)):
            problem = "share needs a condition, as in share(Wait <= 4)."
        if problem:
            raise mistake(self._formula, at, problem)
        return call
