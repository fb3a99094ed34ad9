"""Reads the inputs in what the trade writes. It is a grammar over the desk's vocabulary: no Django, clock or I/O."""

from deals.messages.reader.found import Answers, Choice, Found, Question
from deals.messages.reader.reading import read
from deals.messages.reader.vocabulary import Vocabulary

__all__ = ["Answers", "Choice", "Found", "Question", "Vocabulary", "read"]
