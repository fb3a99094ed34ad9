from deals.messages.reader.shorthand_words import FILLERS, FLAGS, KEYWORDS, Words, sort_words

__all__ = ["FILLERS", "FLAGS", "KEYWORDS", "Words", "sort_words"]
