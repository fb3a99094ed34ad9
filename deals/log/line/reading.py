from deals.messages.line.names import Register
from deals.messages.reader.shorthand import LONGEST_LINE, LONGEST_NAME, Line, read_line
from deals.messages.reader.shorthand import Names as Vocabulary

__all__ = ["LONGEST_LINE", "LONGEST_NAME", "Line", "Register", "Vocabulary", "read_line"]
